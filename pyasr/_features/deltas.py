"""Derivatives as a linear map, so that they and LDA go through the same splice-and-project kernel."""

import numpy as np
from numpy.typing import NDArray

_WINDOW = 2  # frames on each side of a regression


def delta_matrix(dim: int, context: int = 4) -> NDArray[np.float32]:
    """[3 * dim, (2 * context + 1) * dim]: spliced frames, oldest first, to statics, first and second derivatives."""
    if context < 2 * _WINDOW:
        raise ValueError(f"second derivatives need a context of {2 * _WINDOW} frames")
    offsets = np.arange(-_WINDOW, _WINDOW + 1)
    slope = offsets / np.sum(offsets**2)
    filters = (np.ones(1), slope, np.convolve(slope, slope))
    taps = np.array([np.pad(weights, context - len(weights) // 2) for weights in filters])
    return np.kron(taps, np.eye(dim)).astype(np.float32)
