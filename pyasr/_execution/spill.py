"""Keeping what shards hold between passes in files, so that memory does not grow with the corpus."""

import tempfile
from collections.abc import Sequence

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.files import cache_folder

LEAST_BYTES = 100_000  # a file is not worth it for less


def file_backed(arrays: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Read-only copies in one nameless file, which goes when they do. Where none can be made, the arrays themselves."""
    words = starts_of([-(-array.nbytes // 8) for array in arrays]).tolist()
    if 8 * words[-1] < LEAST_BYTES:
        return list(arrays)
    try:
        with tempfile.TemporaryFile(dir=cache_folder()) as file:
            file.write(b"".join(array.tobytes() + bytes(-array.nbytes % 8) for array in arrays))
            file.flush()
            mapped = _core.features.map_frames(file.fileno(), words[-1], 2).reshape(-1).view(np.uint8)
    except OSError:
        return list(arrays)
    return [
        mapped[8 * first : 8 * first + array.nbytes].view(array.dtype).reshape(array.shape)
        for first, array in zip(words, arrays, strict=False)
    ]
