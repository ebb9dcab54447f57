"""Pruning a tree by counts from text alone, after Stüker, Modified polyphone decision tree specialization."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._lexicon import Word
from pyasr._model.questions import UNKNOWN
from pyasr._model.tree import LEAF, Tree
from pyasr._model.vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class TextCounts:
    """How often a text has each polyphone state."""

    events: np.ndarray
    counts: np.ndarray

    @staticmethod
    def of(sentences: Sequence[Sequence[Word]], units: Sequence[str], context: int) -> "TextCounts":
        """Words take their first pronunciation, with pauses only between sentences."""
        numbers: dict[Word, int] = {}
        words = [numbers.setdefault(word, len(numbers)) for sentence in sentences for word in sentence]
        vocabulary = Vocabulary.of(list(numbers), units)
        phones, positions, edges = vocabulary.spell(vocabulary.word_starts[words])
        starts = edges[starts_of([len(sentence) for sentence in sentences])]
        languages = np.full(len(sentences), UNKNOWN, np.int32)
        events, rows = _core.tree.distinct(_core.tree.state_events(phones, positions, starts, languages, context))
        return TextCounts(events, np.bincount(rows))


def prune(tree: Tree, text: TextCounts, least: float) -> Tree:
    """Remove the rarest leaf and hand its polyphones to its sibling's branch, until every leaf has `least`."""
    nodes, events, counts = tree.nodes.tolist(), text.events.tolist(), text.counts.tolist()
    gains = tree.gains.copy()
    parents = {child: node for node, row in enumerate(nodes) if row[0] != LEAF for child in row[1:]}
    members: dict[int, list[int]] = defaultdict(list)
    for event, leaf in enumerate(tree.core.leaves(text.events).tolist()):
        members[leaf].append(event)

    def count(leaf: int) -> int:
        return sum(counts[event] for event in members[leaf])

    def descend(node: int, event: int) -> int:
        while nodes[node][0] != LEAF:
            question = tree.questions[nodes[node][0]]
            node = nodes[node][1 if events[event][question.key] in question.values else 2]
        return node

    queue = [(count(leaf), leaf) for leaf in tree.leaves.tolist()]
    heapq.heapify(queue)
    while queue and queue[0][0] < least:
        known, leaf = heapq.heappop(queue)
        if leaf not in parents:  # a root, or gone
            continue
        if known != count(leaf):
            heapq.heappush(queue, (count(leaf), leaf))
            continue
        # The sibling moves up into the parent's place.
        parent = parents.pop(leaf)
        (sibling,) = set(nodes[parent][1:]) - {leaf}
        del parents[sibling]
        nodes[parent], gains[parent], members[parent] = nodes[sibling], gains[sibling], members.pop(sibling, [])
        for event in members.pop(leaf):
            members[descend(parent, event)].append(event)
        if nodes[parent][0] == LEAF:
            heapq.heappush(queue, (count(parent), parent))
        else:
            parents.update(dict.fromkeys(nodes[parent][1:], parent))
    return replace(tree, nodes=np.array(nodes, np.int32), gains=gains).compacted()
