"""A lattice of whole words, from a confusion network of letters and the odds of each space."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pyasr._lattice.confusion_network import NOTHING, ConfusionNetwork
from pyasr._lattice.lattice import NO_WORD, Lattice

BEAM = 4.0  # of a word against the likeliest letters and spaces there
MOST_SPELLINGS = 4  # between two spaces

_Choices = list[tuple[float, str]]  # costs and letters, cheapest first


class WordLattice(NamedTuple):
    lattice: Lattice
    words: Sequence[str]


def word_lattice(
    confusion: ConfusionNetwork, letters: Sequence[str], space_odds: np.ndarray, cost_of: Callable[[str], float | None]
) -> tuple[WordLattice, np.ndarray]:
    """`cost_of` is None for letters that are no word. Also returns each node's place among the letters."""
    if not len(confusion.winners):
        return WordLattice(Lattice.empty(), []), np.zeros(1, int)
    parts, odds = _choices(confusion, letters), [np.inf, *space_odds.tolist(), np.inf]
    gaps = [gap for gap, own in enumerate(odds) if own > -BEAM]
    nodes = {gap: node for node, gap in enumerate(gaps)}
    into: list[list[tuple[float, int, str]]] = [[] for _ in gaps]
    for start in gaps[:-1]:
        spellings = [(0.0, "")]
        for end in range(start + 1, len(odds)):
            spellings = _followed(spellings, parts[end - 1])
            if end in nodes:
                into[nodes[end]] += [(cost, nodes[start], text) for cost, text in spellings]
            if odds[end] > 0 and not (spellings := _followed(spellings, [(odds[end], "")])):
                break
    numbers: dict[str, int] = {}
    arcs, costs, reached = [], [], [0.0]
    for node, own in enumerate(into[1:], 1):
        offers = []
        for cost, start, text in own:
            # A space that the odds are against is paid for by the words that begin there.
            if (paid := cost + max(-odds[gaps[start]], 0)) < BEAM:
                word = NO_WORD if (more := cost_of(text)) is None else numbers.setdefault(text, len(numbers))
                offers.append((reached[start] + paid + (more or 0), start, word))
        offers.sort()
        reached.append(offers[0][0])
        arcs += [(start, node, word) for _, start, word in offers]
        costs += [total - reached[node] for total, _, _ in offers]
    edges = np.append(0, confusion.frames[confusion.winners, 1])
    frames = np.maximum.accumulate(np.rint(edges[gaps])).astype(np.int32)
    lattice = Lattice(frames, np.array(arcs, np.int32), np.array(costs, np.float32))
    return WordLattice(lattice, list(numbers)), np.array(gaps)


def _choices(confusion: ConfusionNetwork, letters: Sequence[str]) -> list[_Choices]:
    """For each letter that leads its bin, with the bins beside it in which nothing leads."""
    costs = np.log(confusion.chances[confusion.starts[confusion.bins]] / confusion.chances)
    rows = np.flatnonzero(costs < BEAM)
    bins: dict[int, _Choices] = {}
    for place, symbol, cost in zip(
        *(each[rows].tolist() for each in (confusion.bins, confusion.symbols, costs)), strict=True
    ):
        bins.setdefault(place, []).append((cost, "" if symbol == NOTHING else letters[symbol]))
    opens_word = (
        np.add.reduceat(
            confusion.chances * (confusion.symbols != NOTHING) * (confusion.begins_word - 0.5), confusion.starts[:-1]
        )
        > 0
    )
    drafted, places = confusion.bins[confusion.winners], np.arange(len(opens_word))
    owners = np.where(opens_word, np.searchsorted(drafted, places), np.searchsorted(drafted, places, "right") - 1)
    owners = np.maximum.accumulate(owners.clip(0, len(drafted) - 1)).tolist()
    parts = [[(0.0, "")] for _ in drafted]
    for place, own in bins.items():
        if own != [(0.0, "")]:
            parts[owners[place]] = _followed(parts[owners[place]], own)
    return parts


def _followed(before: _Choices, after: _Choices) -> _Choices:
    both = [(cost + more, text + rest) for cost, text in before for more, rest in after if cost + more < BEAM]
    return both if len(after) == 1 else sorted(both, key=lambda choice: choice[0])[:MOST_SPELLINGS]
