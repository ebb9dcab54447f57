"""Feature matrices in Kaldi archives."""

import io
import re
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from pyasr._corpus.sources import FeatureSource, UnusableError

_NUMBER = r"\d{1,18}"
_RANGE = rf"(?:{_NUMBER}:{_NUMBER}|:?)"
_BINARY = re.compile(rb"\0B(FM|DM|CM[23]?) ")
_ENTRY = re.compile(rf"(.*?)(?::({_NUMBER}))?(?:\[({_RANGE}(?:,{_RANGE})?)\])?")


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
    except (AssertionError, ValueError, struct.error):  # kaldiio checks its input with assert
        matrix = None
    if matrix is None or matrix.ndim != 2:
        raise UnusableError(f"{location.name} has no Kaldi matrix at byte {source.offset}")
    matrix = matrix[tuple(slice(*bounds) for bounds in source.ranges)]
    if matrix.size == 0:
        raise UnusableError("the feature matrix is empty")
    with np.errstate(over="ignore", invalid="ignore"):  # what is not finite is refused with the other features
        return np.ascontiguousarray(matrix, np.float32)


def _parse(file: BinaryIO, offset: int) -> NDArray[np.floating] | None:
    file.seek(offset)
    head = file.read(16)
    file.seek(offset)
    if _BINARY.match(head):
        from kaldiio.matio import read_matrix_or_vector  # its general loader also runs commands and unpickles

        with np.errstate(all="ignore"):
            return read_matrix_or_vector(_Bounded(file))
    return _parse_text(file) if head.lstrip().startswith(b"[") else None


def _parse_text(file: BinaryIO) -> NDArray[np.floating] | None:
    """kaldiio takes a matrix for integers, or for a vector, unless a bare line feed follows the bracket."""
    rows = []
    for line in file:
        numbers, end, _ = line.lstrip().removeprefix(b"[").partition(b"]")
        if row := list(map(float, numbers.split())):
            rows.append(row)
        if end:
            return np.array(rows, ndmin=2)
    return None


class _Bounded:
    """kaldiio believes any size that a damaged header gives, and reads to the end of the archive for a negative one."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, start = file, file.tell()
        self._left = file.seek(0, io.SEEK_END) - start
        file.seek(start)

    def read(self, count: int) -> bytes:
        if not 0 <= count <= self._left:
            raise ValueError("the matrix reaches beyond its file")
        self._left -= count
        return self._file.read(count)
