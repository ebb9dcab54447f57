"""A lattice as a row of bins, in each of which symbols compete. The likeliest of each give the fewest errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._lattice.lattice import Lattice

NOTHING = -1  # as a symbol


@dataclass(frozen=True, eq=False)
class Spellings:
    """Each of a lattice's words as symbols: its letters, or itself."""

    starts: np.ndarray
    symbols: np.ndarray
    begins_word: np.ndarray  # a piece may go on with one

    @staticmethod
    def of(words: Sequence[Sequence[str]], names: Sequence[str], begins_word: np.ndarray) -> "Spellings":
        numbers = {name: number for number, name in enumerate(names)}
        return Spellings(
            starts_of(list(map(len, words)), np.int32),
            np.array([numbers[name] for word in words for name in word], np.int32),
            begins_word.astype(np.uint8),
        )

    @staticmethod
    def whole(words: int) -> "Spellings":
        numbers = np.arange(words + 1, dtype=np.int32)
        return Spellings(numbers, numbers[:-1], np.ones(words, np.uint8))


@dataclass(frozen=True, eq=False)
class ConfusionNetwork:
    """A row is one symbol in one bin. Rows go by bin, and within it the likeliest comes first."""

    bins: np.ndarray
    symbols: np.ndarray
    chances: np.ndarray
    frames: np.ndarray  # the first and the end; like the next, a mean over the paths that have the symbol there
    begins_word: np.ndarray

    @staticmethod
    def of(lattice: Lattice, spellings: Spellings, scale: float, rounds: int) -> "ConfusionNetwork":
        """A path's chance is proportional to exp(-scale * cost). After one round, the odd bins are the best path's."""
        parts = spellings.starts, spellings.symbols, spellings.begins_word
        places, figures = _core.lattice.confusion_network(*lattice, *parts, scale, rounds)
        return ConfusionNetwork(places[:, 0], places[:, 1], figures[:, 0], figures[:, 1:3], figures[:, 3])

    @cached_property
    def starts(self) -> np.ndarray:
        """Each bin's first row, and the end."""
        return np.searchsorted(self.bins, np.arange(self.bins[-1] + 2))

    @cached_property
    def winners(self) -> np.ndarray:
        """The rows of the symbols that lead their bins."""
        firsts = self.starts[:-1]
        return firsts[self.symbols[firsts] != NOTHING]

    def chances_of(self, best: np.ndarray) -> np.ndarray:
        """Of the best path's symbols, after one round."""
        wanted = np.full(2 * len(best) + 1, NOTHING - 1)
        wanted[1::2] = best
        return np.bincount(self.bins, self.chances * (self.symbols == wanted[self.bins]))[1::2]
