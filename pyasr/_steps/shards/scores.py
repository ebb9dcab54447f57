"""Every leaf's score for many frames, in bounded memory."""

from collections.abc import Iterator

import numpy as np

from pyasr._base.progress import check_cancelled
from pyasr._model.scorer import Scorer

BLOCK_SCORES = 1 << 19  # worked on at a time


def scores_in_blocks(scorer: Scorer, frames: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    step = max(BLOCK_SCORES // scorer.distributions, 1)
    for first in range(0, len(frames), step):
        check_cancelled()
        rows = slice(first, first + step)
        yield rows, scorer.scores(frames[rows])
