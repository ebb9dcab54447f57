"""How an encoder hears audio of any length: in windows on the grid of its frames, which fade into each other."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

WINDOW = 750  # frames; attention costs the square of this
OVERLAP = 100


class Window(NamedTuple):
    first: int
    end: int
    fade: np.ndarray  # [end - first, 1]: its share in each frame


def windows(frames: int) -> Iterator[Window]:
    count = max(math.ceil((frames - OVERLAP) / (WINDOW - OVERLAP)), 1)
    firsts = np.linspace(0, frames - OVERLAP, count + 1).astype(int)
    rise = (np.arange(OVERLAP, dtype=np.float32)[:, None] + 0.5) / OVERLAP
    for first, end in zip(firsts[:-1].tolist(), (firsts[1:] + OVERLAP).tolist(), strict=True):
        fade = np.ones((end - first, 1), np.float32)
        if first > 0:
            fade[:OVERLAP] = rise
        if end < frames:
            fade[-OVERLAP:] = 1 - rise
        yield Window(first, end, fade)
