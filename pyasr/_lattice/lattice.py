"""The paths that came near the best one, as a graph."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

NO_WORD = -1
FROM, TO, WORD = range(3)
_ROUNDING = 1e-4


class Lattice(NamedTuple):
    """Node 0 is the beginning and the last node the end. Arcs lead to higher nodes, and are sorted by where they lead.

    The first arc into each node is that of the best path to it, and costs nothing.
    """

    frames: np.ndarray  # by node
    arcs: np.ndarray  # a row is FROM, TO and WORD
    costs: np.ndarray  # by arc, in the LM's units; those of a path add up to how far it is behind the best

    @staticmethod
    def empty() -> "Lattice":
        return Lattice(np.zeros(1, np.int32), np.zeros((0, 3), np.int32), np.zeros(0, np.float32))

    def first_arcs(self) -> np.ndarray:
        """Into each node, and the end of the last one's."""
        return np.searchsorted(self.arcs[:, TO], np.arange(len(self.frames) + 1))

    def best_path(self) -> np.ndarray:
        """Its arcs."""
        firsts, starts, path = self.first_arcs().tolist(), self.arcs[:, FROM].tolist(), []
        node = len(self.frames) - 1
        while node:
            path.append(firsts[node])
            node = starts[path[-1]]
        return self.arcs[path[::-1]]

    def best_costs(self) -> np.ndarray:
        """Of the best path through each arc."""
        onward = [math.inf] * (len(self.frames) - 1) + [0.0]
        for (start, end, _), cost in zip(self.arcs[::-1].tolist(), self.costs[::-1].tolist(), strict=True):
            onward[start] = min(onward[start], cost + onward[end])
        return self.costs + np.array(onward)[self.arcs[:, TO]]

    def pruned(self, beam: float) -> "Lattice":
        """With the paths that are at most so far behind the best."""
        kept = self.best_costs() <= beam + _ROUNDING
        nodes = np.union1d(0, self.arcs[kept, TO])
        arcs = self.arcs[kept]
        arcs[:, :WORD] = np.searchsorted(nodes, arcs[:, :WORD])
        return Lattice(self.frames[nodes], arcs, self.costs[kept])


class Path(NamedTuple):
    cost: float
    words: tuple[int, ...]


def n_best(lattice: Lattice, count: int) -> list[Path]:
    """The cheapest paths that differ in their words, best first."""
    firsts, rows, costs = lattice.first_arcs().tolist(), lattice.arcs.tolist(), lattice.costs.tolist()
    # Every node can be reached at no cost, so a way back from the end already has its path's whole cost.
    waiting: list[tuple[float, int, int, tuple[int, ...]]] = [(0.0, 0, len(lattice.frames) - 1, ())]
    found: list[Path] = []
    met, turns = set(), itertools.count(-1, -1)
    while waiting and len(found) < count:
        cost, _, node, words = heapq.heappop(waiting)
        if (node, words) in met:
            continue
        met.add((node, words))
        if node == 0:
            found.append(Path(cost, words))
        for arc in reversed(range(firsts[node], firsts[node + 1])):
            before, _, word = rows[arc]
            heapq.heappush(
                waiting, (cost + costs[arc], next(turns), before, words if word == NO_WORD else (word, *words))
            )
    return found
