"""What the paths that leave the best one for a while say in place of its words."""

import math
from collections.abc import Iterator
from itertools import accumulate

from pyasr._lattice.lattice import NO_WORD, Lattice
from pyasr._lattice.words import WordLattice

Words = tuple[int, ...]


def runners_up(lattice: WordLattice, most: int, beam: float) -> list[list[str]]:
    """For each word of the best path, the cheapest first. One may stand for the word's neighbours too.

    Each has other letters than the rest, and the draft's own letters with other spaces come once, and last.
    """
    walk = _Walk(lattice.lattice)
    best = [lattice.words[word] for word in walk.best]
    found: list[dict[str, str]] = [{} for _ in best]  # by the letters of the whole path
    letters, edges = "".join(best), [0, *accumulate(map(len, best))]
    for first, end, words in walk.detours(beam):
        while words and first < end and words[0] == walk.best[first]:
            first, words = first + 1, words[1:]
        while words and first < end and words[-1] == walk.best[end - 1]:
            end, words = end - 1, words[:-1]
        said = [lattice.words[word] for word in words]
        for own in found[first:end]:
            if len(own) <= most and (text := " ".join(said)) not in own.values():
                own.setdefault(letters[: edges[first]] + "".join(said) + letters[edges[end] :], text)
    return [[own[each] for each in sorted(own, key=letters.__eq__)][:most] for own in found]


class _Walk:
    def __init__(self, lattice: Lattice) -> None:
        self._arcs, self._costs, self._into = (
            lattice.arcs.tolist(),
            lattice.costs.tolist(),
            lattice.first_arcs().tolist(),
        )
        nodes = len(lattice.frames)
        self._to_end, self._onward = [math.inf] * (nodes - 1) + [0.0], [-1] * nodes
        for arc in reversed(range(len(self._arcs))):
            start, end, _ = self._arcs[arc]
            if (cost := self._costs[arc] + self._to_end[end]) <= self._to_end[start]:
                self._to_end[start], self._onward[start] = cost, arc
        self.best: list[int] = []
        self._passed = {0: 0}  # for each node of the best path, the words before it
        for _, end, word in lattice.best_path().tolist():
            self.best += [word] * (word != NO_WORD)
            self._passed[end] = len(self.best)

    def detours(self, beam: float) -> Iterator[tuple[int, int, Words]]:
        """The best one through each arc, cheapest first: which words of the best path it replaces, and by what."""
        costs = ((cost + self._to_end[self._arcs[arc][1]], arc) for arc, cost in enumerate(self._costs))
        for _, arc in sorted(each for each in costs if each[0] < beam):
            start, end, word = self._arcs[arc]
            if arc == self._into[end]:  # it lies on the best path, or on the detour of a later arc
                continue
            words = [word]
            while start not in self._passed:
                start, _, word = self._arcs[self._into[start]]
                words.insert(0, word)
            while end not in self._passed:
                _, end, word = self._arcs[self._onward[end]]
                words.append(word)
            yield self._passed[start], self._passed[end], tuple(each for each in words if each != NO_WORD)
