"""A small network that tells speech from pauses and noise. utils/make_detector.py trains it."""

from functools import cache
from pathlib import Path

import numpy as np

from pyasr._core import neural

FILE = Path(__file__).parents[2] / "_seeds/detector.npz"
DILATIONS = (1, 2, 4, 8)
STRIDE = 2  # steps of 10 ms in one of its frames
CEPSTRA = 16
AROUND = (50, 300)  # steps. It hears only how a step differs from the means of these, so no channel or gain matters
_RANGE = 50  # decibels below a recording's loud parts, beyond which all is equally quiet
_BLOCK, _MARGIN = 6000, 300  # steps


def detector_inputs(levels: np.ndarray, cepstra: np.ndarray, loud: float) -> np.ndarray:
    """A row for each STRIDE steps, of which there must be some."""
    levels = np.maximum(levels - loud, -_RANGE) / 10
    steps = np.column_stack([levels, cepstra[:, :CEPSTRA] / 3])
    sums, places = np.vstack([0 * steps[0], steps.cumsum(axis=0)]), np.arange(len(steps))
    columns = [levels[:, None] / 2 + 1]
    for width in AROUND:
        first, end = (places - width // 2).clip(0), (places + width // 2).clip(max=len(steps))
        columns.append(steps - (sums[end] - sums[first]) / (end - first)[:, None])
    rows = np.pad(np.hstack(columns), ((0, -len(steps) % STRIDE), (0, 0)), "edge")
    return rows.reshape(-1, STRIDE, rows.shape[1]).mean(axis=1, dtype=np.float32)


def speech_odds(levels: np.ndarray, cepstra: np.ndarray) -> np.ndarray:
    """In logarithms, for each step."""
    odds, loud = np.zeros(len(levels), np.float32), float(np.quantile(levels, 0.98)) if len(levels) else 0
    for first in range(0, len(levels), _BLOCK):
        heard = slice(max(first - _MARGIN, 0), first + _BLOCK + _MARGIN)
        own = _network().apply(detector_inputs(levels[heard], cepstra[heard], loud))[:, 0].repeat(STRIDE)
        odds[first : first + _BLOCK] = own[first - heard.start :][: min(_BLOCK, len(levels) - first)]
    return odds


@cache
def _network() -> neural.Tdnn:
    with np.load(FILE) as file:
        return neural.Tdnn(tuple(file.values()), np.array(DILATIONS, np.int32))
