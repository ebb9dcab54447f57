"""The bins of a draft's confusion network as the index keeps them, so that words can be found. See spotting.h."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyasr._lattice.confusion_network import NOTHING, ConfusionNetwork

FLATTENING = 0.5  # the power of each chance: the search is too sure of itself
LEAST_CHANCE = 0.01  # after that
_LEVELS_A_NAT = 24
SURE = 255
LEVELS = np.append(0, np.exp(np.arange(-254, 1) / _LEVELS_A_NAT)).astype(np.float32)  # what each byte stands for


class Bins(NamedTuple):
    table: np.ndarray  # a row is its number of alternatives, and the chances of a space before and after it
    times: np.ndarray  # each one's start and end
    symbols: np.ndarray  # each one's alternatives in turn, from 1; 0 is nothing
    chances: np.ndarray

    @staticmethod
    def of(confusion: ConfusionNetwork, spaces: np.ndarray) -> "Bins":
        """In frames. `spaces` has the chance of one before, between and after the letters that lead their bins."""
        firsts, drafted = confusion.starts[:-1], confusion.bins[confusion.winners]
        chances = confusion.chances**FLATTENING
        chances /= np.add.reduceat(chances, firsts)[confusion.bins]
        kept = chances >= LEAST_CHANCE
        kept[firsts] = True
        real = np.flatnonzero(kept & (confusion.symbols != NOTHING))
        used, leaders = np.unique(confusion.bins[real], return_index=True)
        kept &= np.isin(confusion.bins, used)
        before, after = (_as_bytes(spaces[np.searchsorted(drafted, used, side)]) for side in ("left", "right"))
        columns = [np.bincount(confusion.bins[kept])[used], before, after]
        symbols = (confusion.symbols[kept] + 1).astype(np.uint16)
        return Bins(
            np.column_stack(columns).astype(np.uint8),
            confusion.frames[real[leaders]],
            symbols,
            _as_bytes(chances[kept]),
        )

    @staticmethod
    def joined(parts: Sequence["Bins"]) -> "Bins":
        return Bins(*map(np.concatenate, zip(*parts or [Bins(*(each[:0] for each in BREAK))], strict=True)))


# No hit goes on over an empty bin.
BREAK = Bins(np.zeros((1, 3), np.uint8), np.zeros((1, 2), np.float32), np.zeros(0, np.uint16), np.zeros(0, np.uint8))


def _as_bytes(chances: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(255 + _LEVELS_A_NAT * np.log(np.maximum(chances, 1e-30))), 0, 255).astype(np.uint8)
