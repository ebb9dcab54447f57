"""Random changes to what an encoder hears while it is trained. None moves anything in time."""

import numpy as np

_WARP = 0.1  # of the frequency scale, either way
_BAND_MASKS = 2
_WIDEST_BAND_MASK = 0.125  # of the bands
_MASKED_TIME = 0.08  # of the frames
_LONGEST_TIME_MASK = 0.06  # seconds


def random_warp(random: np.random.Generator) -> float:
    return random.uniform(1 - _WARP, 1 + _WARP)


def masked_bands(bands: int, random: np.random.Generator) -> np.ndarray:
    masked = np.zeros(bands, bool)
    for width in random.integers(0, round(bands * _WIDEST_BAND_MASK), _BAND_MASKS, endpoint=True):
        masked[random.integers(bands - width, endpoint=True) :][:width] = True
    return masked


def masked_frames(frames: int, shift: float, random: np.random.Generator) -> np.ndarray:
    """Masks never touch, or together they could hide a whole phone."""
    longest = max(round(_LONGEST_TIME_MASK / shift), 1)
    widths = random.integers(1, longest, random.poisson(frames * _MASKED_TIME / ((1 + longest) / 2)), endpoint=True)
    masked = np.zeros(frames, bool)
    for first, width in zip(random.integers(0, frames, len(widths)), widths, strict=True):
        if not masked[max(first - 1, 0) : first + width + 1].any():
            masked[first : first + width] = True
    return masked
