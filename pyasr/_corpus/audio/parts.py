"""What a file's first header does not tell: recordings joined end to end, and the true length of an MP3."""

import io
import mmap
import os
import re
from typing import Any, NamedTuple

from pyasr._base.progress import check_cancelled

Bytes = bytes | mmap.mmap

_OGG_FIRST_PAGE = b"OggS\0\2"
_MPEG_SYNC = re.compile(rb"\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff]|ID3[\2-\4]\0")
_MPEG_RATES = (44100, 48000, 32000)
# In kbit/s, by layer, for MPEG-1 and then for its successors.
_KILOBITS = {
    1: (range(32, 449, 32), (32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256)),
    2: ((32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384), (*range(8, 65, 8), *range(80, 161, 16))),
    3: ((32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320), (*range(8, 65, 8), *range(80, 161, 16))),
}
_LENGTH_HEADER = re.compile(rb"(?:Xing|Info)\0\0\0[\3\7\x0b\x0f].{4}(.{4})", re.DOTALL)  # frames, then bytes
_LAST_TAG = 128  # bytes of ID3v1


class Window(io.RawIOBase):
    """Some of a file's bytes, as a file."""

    def __init__(self, name: str, start: int, end: int) -> None:
        self._file, self._start, self._end = io.FileIO(name), start, end
        self._file.seek(start)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        place = (self._start, self._file.tell(), self._end)[whence] + offset
        return self._file.seek(min(max(place, self._start), self._end)) - self._start

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(memoryview(buffer)[: self._end - self._file.tell()]) or 0

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


class MpegAudio(NamedTuple):
    seconds: float
    is_joined: bool  # its rate or channels change, or frames follow those that its length header counts


class _Frame(NamedTuple):
    size: int
    samples: int
    rate: int
    is_mono: bool


def part_starts(content: Bytes) -> list[int]:
    """The byte at which each recording of a chained Ogg file, or of joined WAV files, begins."""
    starts = [0]
    if content[:4] == b"RIFF":
        while True:
            place = starts[-1] + 8 + int.from_bytes(content[starts[-1] + 4 : starts[-1] + 8], "little")
            if content[place : place + 4] != b"RIFF" or content[place + 8 : place + 12] != b"WAVE":
                return starts
            starts.append(place)
    place = 0 if content[:6] == _OGG_FIRST_PAGE else -1
    while place >= 0:
        count = sum(content[place + 26 : place + 27])
        end = place + 27 + count + sum(content[place + 27 : place + 27 + count])
        if (place := content.find(_OGG_FIRST_PAGE, end)) > end:  # the first pages of one video's tracks adjoin
            starts.append(place)
    return starts


def may_be_mpeg_audio(head: bytes) -> bool:
    return _MPEG_SYNC.match(head) is not None


def measure_mpeg_audio(content: Bytes) -> MpegAudio | None:
    """From the headers of all frames. None if the file's own length header covers it, as that is believed."""
    place = _after_tags(content, 0)
    stated = _LENGTH_HEADER.search(content[place : place + 64])
    stated_end = place + int.from_bytes(stated[1], "big") if stated else len(content)
    if (stated and len(content) <= stated_end + _LAST_TAG) or content[place : place + 4] == b"fLaC":
        return None
    seconds, forms, in_step, last = 0.0, set(), False, 0
    known: dict[bytes, _Frame | None] = {}
    while place < len(content):
        check_cancelled()
        if (header := content[place : place + 4]) not in known:
            known[header] = _frame(header)
        frame = known[header]
        # Among other bytes, such as a picture's, a frame is one only if two more follow.
        if frame and (in_step := in_step or _starts_run(content, place)):
            seconds += frame.samples / frame.rate
            forms.add((frame.rate, frame.is_mono))
            last, place = place, place + frame.size
        else:
            found = _MPEG_SYNC.search(content, max(_after_tags(content, place), place + 1))
            place, in_step = found.start() if found else len(content), False
    return MpegAudio(seconds, len(forms) > 1 or last > stated_end) if forms else None


def _after_tags(content: Bytes, place: int) -> int:
    while (tag := content[place : place + 10])[:3] == b"ID3" and len(tag) == 10 and max(tag[3:5] + tag[6:]) < 128:
        place += 10 + sum(byte << shift for byte, shift in zip(tag[6:], (21, 14, 7, 0), strict=True))
    return place


def _starts_run(content: Bytes, place: int) -> bool:
    for _ in range(3):
        if (frame := _frame(content[place : place + 4])) is None:
            return False
        place += frame.size
    return True


def _frame(header: bytes) -> _Frame | None:
    if len(header) < 4 or header[0] != 0xFF or header[1] < 0xE0:
        return None
    version, layer, speed, rate = header[1] >> 3 & 3, 4 - (header[1] >> 1 & 3), header[2] >> 4, header[2] >> 2 & 3
    if version == 1 or layer == 4 or speed in (0, 15) or rate == 3:
        return None
    is_later, rate = version != 3, _MPEG_RATES[rate] >> {3: 0, 2: 1, 0: 2}[version]
    samples, slot = (384, 4) if layer == 1 else (576 if layer == 3 and is_later else 1152, 1)
    slots = samples * 125 * _KILOBITS[layer][is_later][speed - 1] // (rate * slot) + (header[2] >> 1 & 1)
    return _Frame(slots * slot, samples, rate, header[3] >> 6 == 3)
