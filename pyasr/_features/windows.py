"""How an encoder hears audio of any length: in windows on the grid of its frames, which fade into each other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyasr import _core
from pyasr._base.progress import check_cancelled


class Window(NamedTuple):
    first: int
    end: int
    fade: np.ndarray  # [end - first, 1]: its share in each frame


def windows(frames: int) -> Iterator[Window]:
    for window in _core.encoders.windows(frames):
        check_cancelled()
        yield Window(*window)
