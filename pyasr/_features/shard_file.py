"""The files of the feature cache, and the bound on their total size.

A file is the frames of one shard as float32, an index in JSON, the index's length, and a CRC-32 of frames and index.
The index comes last so that frames can be written as they are computed.
"""

import json
import os
import struct
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path

SUFFIX = ".frames"
_FOOTER = struct.Struct("<QI")
_BUFFER = 1 << 20
_DEFAULT_GIGABYTES = "10"
_ABANDONED_AFTER = 24 * 3600  # seconds since a partial file last grew


class Index(NamedTuple):
    lengths: list[int]  # frames of each utterance
    reasons: list[str | None]  # why it has none, or else a warning about its audio


def write_shard(path: Path, utterances: Iterable[tuple[NDArray[np.float32] | None, str]]) -> Index:
    """Each utterance is its frames with any warning, or the reason for having none."""
    index = Index([], [])
    checksum = 0
    with atomic_path(path) as partial, partial.open("wb", buffering=_BUFFER) as file:
        for frames, reason in utterances:
            index.lengths.append(0 if frames is None else len(frames))
            index.reasons.append(reason or None)
            if frames is not None:
                file.write(frames.data)
                checksum = zlib.crc32(frames.data, checksum)
        encoded = json.dumps(index).encode()
        file.write(encoded + _FOOTER.pack(len(encoded), zlib.crc32(encoded, checksum)))
    return index


def read_index(path: Path) -> Index | None:
    """The index of a sound file, which is marked as used. None if the file is missing or damaged."""
    try:
        with path.open("rb") as file:
            size = file.seek(-_FOOTER.size, os.SEEK_END)
            index_size, expected = _FOOTER.unpack(file.read())
            file.seek(0)
            checksum = 0
            for start in range(0, size, _BUFFER):
                checksum = zlib.crc32(file.read(min(_BUFFER, size - start)), checksum)
            if checksum != expected or index_size > size:
                return None
            file.seek(size - index_size)
            index = Index(*json.loads(file.read(index_size)))
    except (OSError, TypeError, ValueError):
        return None
    with suppress(OSError):  # a read-only cache still serves
        os.utime(path)
    return index


def trim_cache(cache: Path) -> None:
    """Delete the least recently used shards beyond PYASR_CACHE_GB, and what killed runs left half written."""
    room = _size_limit()
    for path, status in sorted(_files(cache, f"*{SUFFIX}"), key=lambda file: -file[1].st_mtime_ns):
        room -= status.st_size
        if room < 0:
            _delete(path)
    for path, status in _files(cache, ".*.partial"):
        if time.time() - status.st_mtime > _ABANDONED_AFTER:
            _delete(path)


def _size_limit() -> float:
    setting = os.environ.get("PYASR_CACHE_GB") or _DEFAULT_GIGABYTES
    with suppress(ValueError):
        if float(setting) >= 0:
            return float(setting) * 1e9
    raise InputError(f'PYASR_CACHE_GB is "{setting}". Set it to a number of gigabytes, such as 10 or 0.5.')


def _files(folder: Path, pattern: str) -> list[tuple[Path, os.stat_result]]:
    found = []
    for path in folder.glob(pattern):
        with suppress(OSError):  # another run may be trimming too
            found.append((path, path.stat()))
    return found


def _delete(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
