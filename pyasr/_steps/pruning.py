"""Cutting a source tree back to what a target language uses."""

import numpy as np

from pyasr._model.questions import CENTRE, STATE
from pyasr._model.tree import LEAF, Tree


def prune(tree: Tree, events: np.ndarray, counts: np.ndarray, least: float) -> Tree:
    """Give each state of each phone its own copy of the tree, without the branches that get less than `least`.

    Where a branch goes, its events join its sibling. Questions about the centre phone, the state and the language
    have one answer within a copy, so they always go.
    """
    nodes = tree.nodes.tolist()
    width = int(events.max(initial=0)) + 2
    answers = np.zeros((len(tree.questions), width), bool)
    for row, question in zip(answers, tree.questions, strict=True):
        row[[value for value in question.values if value < width - 1]] = True
    arrivals: dict[tuple[int, int, int], np.ndarray] = {}

    def settle(phone: int, state: int, node: int) -> int:
        here = arrivals.pop((phone, state, node), None)
        if here is None:
            here = np.flatnonzero((events[:, CENTRE] == phone) & (events[:, STATE] == state))
        while nodes[node][0] != LEAF:
            question, yes, no = nodes[node]
            said_yes = answers[question, events[here, tree.questions[question].key]]
            with_yes, with_no = counts[here[said_yes]].sum(), counts[here[~said_yes]].sum()
            if min(with_yes, with_no) > 0 and min(with_yes, with_no) >= least:
                arrivals[phone, state, yes], arrivals[phone, state, no] = here[said_yes], here[~said_yes]
                break
            node = yes if with_yes > with_no else no
        return node

    return tree.rebuilt(settle)
