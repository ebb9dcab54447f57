"""A file of the feature cache: the frames of some utterances, which can be mapped as one array or read one by one.

The frames are followed by an index in JSON, its length and its CRC-32.
The index comes last so that frames can be written as they are computed.
"""

import json
import os
import struct
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pyasr._base.files import atomic_path

SUFFIX = ".frames"
_FOOTER = struct.Struct("<QI")
_BUFFER = 1 << 20


class Entry(NamedTuple):
    """One utterance."""

    key: str
    frames: bytes | memoryview
    reason: str  # why it has no frames, or else any warning about its audio


class Index(NamedTuple):
    """Utterance i has the bytes `starts[i]:starts[i + 1]`, which take the CRC-32 from `checksums[i]` to the next."""

    keys: list[str]
    reasons: list[str]
    starts: list[int]
    checksums: list[int]


def write_shard(path: Path, entries: Iterable[Entry]) -> Index:
    index, is_written = Index([], [], [0], [0]), False
    try:
        with atomic_path(path) as partial:
            with partial.open("wb", buffering=_BUFFER) as file:
                for key, frames, reason in entries:
                    index.keys.append(key)
                    index.reasons.append(reason)
                    index.starts.append(index.starts[-1] + file.write(frames))
                    index.checksums.append(zlib.crc32(frames, index.checksums[-1]))
                encoded = json.dumps(index).encode()
                file.write(encoded + _FOOTER.pack(len(encoded), zlib.crc32(encoded)))
            is_written = True
    except PermissionError:  # another run was quicker, and Windows replaces no file that is mapped
        if is_written and (theirs := verified_index(path)):
            return theirs
        raise
    return index


def read_index(path: Path) -> Index | None:
    """None if the file is missing, of another layout, or its index damaged."""
    with suppress(OSError, TypeError, ValueError, struct.error), path.open("rb") as file:
        end = file.seek(-_FOOTER.size, os.SEEK_END)
        size, checksum = _FOOTER.unpack(file.read())
        file.seek(max(end - size, 0))
        if size <= end and zlib.crc32(encoded := file.read(size)) == checksum:
            return Index(*json.loads(encoded))
    return None


def verified_index(path: Path) -> Index | None:
    """The index of a file whose frames are sound too. The file is marked as used."""
    if (index := read_index(path)) is None:
        return None
    size, checksum = index.starts[-1], 0
    with suppress(OSError), path.open("rb") as file:
        for start in range(0, size, _BUFFER):
            checksum = zlib.crc32(file.read(min(_BUFFER, size - start)), checksum)
    if checksum != index.checksums[-1]:
        return None
    with suppress(OSError):  # a read-only cache still serves
        os.utime(path)
    return index


def read_entry(path: Path, index: Index, row: int) -> Entry | None:
    """None if its frames are damaged or gone."""
    with suppress(OSError), path.open("rb") as file:
        file.seek(index.starts[row])
        frames = file.read(index.starts[row + 1] - index.starts[row])
        if zlib.crc32(frames, index.checksums[row]) == index.checksums[row + 1]:
            return Entry(index.keys[row], frames, index.reasons[row])
    return None
