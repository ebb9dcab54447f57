"""Ragged data as flat arrays cut by offsets."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike


def starts_of(sizes: ArrayLike, dtype: DTypeLike = np.int64) -> np.ndarray:
    """Where each range begins, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(dtype)


def owners(starts: np.ndarray) -> np.ndarray:
    """For each item, the range that holds it."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def gather_ranges(starts: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """The items of the chosen ranges, one range after the other."""
    sizes = np.diff(starts)[chosen]
    return np.arange(sizes.sum()) + np.repeat(starts[chosen] - starts_of(sizes)[:-1], sizes)


def log_softmax(rows: np.ndarray) -> np.ndarray:
    rows = rows - rows.max(axis=-1, keepdims=True)
    return rows - np.log(np.exp(rows).sum(axis=-1, keepdims=True))


def interpolated(rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The rows at places between them. A place beyond either end has the row at that end."""
    places = np.clip(places, 0, len(rows) - 1)
    before, after = rows[places.astype(int)], rows[np.ceil(places).astype(int)]
    return before + (places % 1).astype(np.float32)[:, None] * (after - before)


def nearest_rows(rows: int, count: int, step: float) -> np.ndarray:
    """Those at the middles of `count` frames, of which each lasts `step` rows."""
    return np.minimum((np.arange(count) + 0.5) * step, rows - 1).astype(int)


def sigmoid(log_odds: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def logit(chances: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.log(chances) - np.log1p(-chances)


def read_only(array: np.ndarray) -> np.ndarray:
    """A view to hand out, through which the owner cannot be changed."""
    view = array.view()
    view.flags.writeable = False
    return view
