"""Feature matrices in Kaldi archives."""

import io
import re
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from pyasr._corpus.sources import FeatureSource, UnusableError

_RANGE = r"(?:\d+:\d+|:?)"
_ENTRY = re.compile(rf"(.*?)(?::(\d+))?(?:\[({_RANGE}(?:,{_RANGE})?)\])?")


def split_entry(entry: str) -> tuple[str, int, tuple[tuple[int, int | None], ...]]:
    """The file, offset and slice bounds of `feats.ark:12[0:99,0:12]`."""
    match = _ENTRY.fullmatch(entry)
    assert match is not None  # every part is optional
    name, offset, ranges = match.groups()
    ends = [part.partition(":")[::2] for part in ranges.split(",")] if ranges else []
    return name, int(offset or 0), tuple((int(first or 0), int(last) + 1 if last else None) for first, last in ends)


def read_matrix(source: FeatureSource) -> NDArray[np.float32]:
    location = source.location
    try:
        with io.BytesIO(location.run()) if location.is_command else Path(location.name).open("rb") as file:
            matrix = _parse(file, source.offset)
    except OSError as error:
        raise UnusableError(f"cannot read {location.name}: {error.strerror}") from None
    # kaldiio checks its input with assert, and believes any size that a damaged header gives.
    except (AssertionError, MemoryError, OverflowError, RuntimeError, ValueError, struct.error):
        matrix = None
    if matrix is None or matrix.ndim != 2:
        raise UnusableError(f"{location.name} has no Kaldi matrix at byte {source.offset}")
    matrix = matrix[tuple(slice(*bounds) for bounds in source.ranges)]
    if matrix.size == 0:
        raise UnusableError("the feature matrix is empty")
    return np.ascontiguousarray(matrix, np.float32)


def _parse(file: BinaryIO, offset: int) -> NDArray[np.floating] | None:
    # Only the two matrix parsers are used: kaldiio's general loader also runs commands and unpickles.
    from kaldiio import matio

    file.seek(offset)
    head = file.read(16)
    file.seek(offset)
    if head.startswith(b"\0B"):
        return matio.read_matrix_or_vector(file)
    return matio.read_ascii_mat(file) if head.lstrip().startswith(b"[") else None
