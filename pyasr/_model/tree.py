"""The polyphone decision tree, and the ways of making one tree from another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._model.compiled import Compiled
from pyasr._model.questions import STATES, Question, compile_questions

LEAF = -1


@dataclass(frozen=True, eq=False)
class Tree(Compiled):
    questions: tuple[Question, ...]
    roots: np.ndarray  # [phone, state]: a node
    nodes: np.ndarray  # a row is (question, yes, no), children after their parent, or (LEAF, distribution, -1)

    @staticmethod
    def of_leaves(roots: np.ndarray) -> "Tree":
        """A tree that asks nothing. `roots` gives each phone's state a distribution."""
        nodes = np.full((roots.max() + 1, 3), LEAF, np.int32)
        nodes[:, 1] = np.arange(len(nodes))
        return Tree((), roots.astype(np.int32), nodes)

    @staticmethod
    def monophones(phones: int) -> "Tree":
        return Tree.of_leaves(np.arange(phones * STATES).reshape(phones, STATES))

    @cached_property
    def core(self) -> _core.tree.Tree:
        return _core.tree.Tree(self.roots, self.nodes, compile_questions(self.questions))

    @property
    def context(self) -> int:
        return self.core.context

    @cached_property
    def leaves(self) -> np.ndarray:
        return np.flatnonzero(self.nodes[:, 0] == LEAF)

    def distributions(self, events: np.ndarray) -> np.ndarray:
        return self.nodes[self.core.leaves(events), 1]

    def for_units(self, units: Sequence[str], stand_ins: Sequence[int]) -> "Tree":
        """The same tree over another inventory, where phone i takes the root of stand_ins[i]."""
        questions = tuple(question.for_units(units, stand_ins) for question in self.questions)
        return Tree(questions, self.roots[list(stand_ins)], self.nodes)

    def split(self, splits: np.ndarray, questions: Sequence[Question]) -> "Tree":
        """Apply the grower's (node, question) rows. New leaves name their parent's distribution."""
        asked = {question: i for i, question in enumerate(self.questions)}
        nodes = self.nodes.tolist()
        for node, question in splits.tolist():
            nodes += [nodes[node], nodes[node]]
            nodes[node] = [asked.setdefault(questions[question], len(asked)), len(nodes) - 2, len(nodes) - 1]
        return Tree(tuple(asked), self.roots, np.array(nodes, np.int32))

    def untied(self) -> tuple["Tree", np.ndarray]:
        """A distribution for each leaf, and for each of these the one that the leaf named before."""
        nodes = self.nodes.copy()
        nodes[self.leaves, 1] = np.arange(len(self.leaves))
        return replace(self, nodes=nodes), self.nodes[self.leaves, 1]

    def leaf_roots(self) -> np.ndarray:
        """The root above each leaf."""
        roots = list(range(len(self.nodes)))
        for node, (question, yes, no) in enumerate(self.nodes.tolist()):
            if question != LEAF:
                roots[yes] = roots[no] = roots[node]
        return np.array(roots)[self.leaves]

    def unshared(self) -> "Tree":
        """A copy in which every state of every phone has nodes of its own, so that phones with one root can part."""
        old = self.nodes.tolist()
        waiting = self.roots.ravel().tolist()
        asked: dict[int, int] = {}
        nodes = []
        for node in waiting:
            question, yes, no = old[node]
            if question == LEAF:
                nodes.append(old[node])
            else:
                nodes.append([asked.setdefault(question, len(asked)), len(waiting), len(waiting) + 1])
                waiting += [yes, no]
        roots = np.arange(self.roots.size, dtype=np.int32).reshape(self.roots.shape)
        return Tree(tuple(self.questions[i] for i in asked), roots, np.array(nodes, np.int32))
