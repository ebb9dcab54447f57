"""Several channels as one."""

import numpy as np
from numpy.typing import NDArray

_COMPARED = 1024  # samples, spread over the block
_FEWEST = 100
_OPPOSED = -0.8  # correlation; microphones that merely stand apart stay well above it
_CANCELLED = 0.25  # of the channels' power is left in their mean


def are_opposed(block: np.ndarray) -> bool:
    """Whether the two channels of [sample, channel] would cancel, as after a cable that is wired the wrong way."""
    if block.ndim != 2 or block.shape[1] != 2 or len(block) < _FEWEST:
        return False
    some = block[:: len(block) // _COMPARED | 1].T.astype(np.float64, order="C")
    with np.errstate(invalid="ignore", over="ignore"):
        some -= some.sum(axis=1, keepdims=True) / some.shape[1]
        (left, both), (_, right) = (some @ some.T).tolist()
    return both < _OPPOSED * (left * right) ** 0.5 and left + right + 2 * both < 2 * _CANCELLED * (left + right)


def mixed(block: NDArray[np.float32], opposed: bool) -> NDArray[np.float32]:
    """The mean of the channels, with the second turned over if they are `opposed`."""
    if block.shape[1] == 1:
        return block[:, 0]
    with np.errstate(invalid="ignore", over="ignore"):
        total = block[:, 0] - block[:, 1] if opposed else sum(block.T[1:], block[:, 0])
        total /= np.float32(block.shape[1])
    return total
