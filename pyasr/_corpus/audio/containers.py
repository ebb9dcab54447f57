"""Videos, M4A and other audio that libsndfile lacks or cuts short, through the optional package av."""

import importlib.util
import mmap
import os
from bisect import bisect_right
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from functools import lru_cache
from itertools import accumulate, chain, groupby, pairwise
from types import TracebackType
from typing import Any

import numpy as np
import soxr
from numpy.typing import NDArray

from pyasr._corpus.audio.parts import part_starts
from pyasr._corpus.audio.tracks import FORMATS, Part, Timeline, Track, samples_of, timeline_of
from pyasr._corpus.sources import UnusableError

_BY_MARK = (
    (4, (b"ftyp", b"moov", b"mdat", b"wide"), "mp4"),
    (0, (b"\x1a\x45\xdf\xa3",), "matroska"),
    (0, (b"\x30\x26\xb2\x75",), "asf"),
    (0, (b"#!AMR",), "amr"),
    (0, (b"\x00\x00\x01\xba",), "mpeg"),
    (8, (b"AVI ",), "avi"),
    (0, (b"FLV\x01",), "flv"),
    (0, (b"\x06\x0e\x2b\x34",), "mxf"),
)
_BY_SUFFIX = {".g722": "g722", ".aac": "aac"}
_TRANSPORT_PACKETS = ((0, 188), (4, 192))  # where the sync byte is, and the size: camcorders put a time before it
_SILENCE = 1 << 16  # samples made at once
RUN_UP = 0.5  # seconds that a decoder needs to settle after a seek

_Block = NDArray[np.float32]


def container_format(name: str, head: bytes) -> str | None:
    """FFmpeg's name for the format of a file that begins with `head`, if it is one of these."""
    for offset, marks, found in _BY_MARK:
        if head.startswith(marks, offset):
            return found
    if not head.startswith(b"RIFF") and any(head[at::size][:4] == b"GGGG" for at, size in _TRANSPORT_PACKETS):
        return "mpegts"
    return _BY_SUFFIX.get(name[name.rfind(".") :].lower())


def has_av() -> bool:
    return importlib.util.find_spec("av") is not None


def has_picture(path: os.PathLike[str]) -> bool | None:
    """None if that cannot be told."""
    with suppress(Exception):  # no av, or any of its errors
        import av

        with open(path, "rb") as file, av.open(file, "r", container_options={"format_whitelist": FORMATS}) as opened:  # noqa: PTH123
            return bool(opened.streams.video)
    return None


def parts_of(name: str, format_name: str | None) -> list[Part]:
    status = os.stat(name)  # noqa: PTH116
    bounds = (*_part_starts(name, status.st_size, status.st_mtime_ns), status.st_size)
    return [Part(name, start, end, format_name, status.st_mtime_ns) for start, end in pairwise(bounds)]


@lru_cache(maxsize=4096)
def _part_starts(name: str, size: int, changed: int) -> list[int]:
    with open(name, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:  # noqa: PTH123
        return part_starts(content)


class Container:
    """The first sound track, with the interface of the files that soundfile reads. Its times are the video's."""

    subtype = "FLOAT"

    def __init__(self, name: str, format_name: str | None, without_av: str = "can be read only") -> None:
        if not has_av():
            raise UnusableError(f"{name} {without_av} with the package av: run `pip install av`, or convert it to WAV")
        self._parts = [(part, timeline_of(part)) for part in parts_of(name, format_name)]
        lines = [line for _, line in self._parts]
        self.samplerate = max(line.rate for line in lines)
        if not self.samplerate:
            raise UnusableError(f"{name} is damaged or cut short: none of its sound can be decoded")
        self.channels = max(line.channels for line in lines)
        self.tracks = max(line.tracks for line in lines)
        self.begins = lines[0].begins
        self._starts = [0.0, *accumulate(line.seconds for line in lines)]
        self.frames = round(self._starts[-1] * self.samplerate)
        self.lost = [(at + a, at + b) for at, line in zip(self._starts, lines, strict=False) for a, b in line.lost]
        self._blocks = self._decode(0)
        self._pending = np.empty((0, self.channels), np.float32)

    def skip_to(self, first: int) -> None:
        self._blocks = self._decode(first)

    def read(self, count: int, dtype: str) -> _Block:
        parts, length = [self._pending], len(self._pending)
        while length < count and (block := next(self._blocks, None)) is not None:
            parts.append(block)
            length += len(block)
        samples, self._pending = np.split(np.concatenate(parts, dtype=dtype), [count])
        return samples

    def _decode(self, first: int) -> Generator[_Block, None, None]:
        """Blocks of [sample, channel] from sample `first` on, with silence where there is no sound."""
        rate, position = self.samplerate, first
        for (part, line), (start, end) in zip(self._parts, pairwise(self._starts), strict=True):
            if (last := round(end * rate)) <= position:
                continue
            with closing(_frames(part, line, position / rate - start)) as frames:
                for place, block in chain(self._placed(frames, start), [(last, self._pending[:0])]):
                    while position < min(place, last):
                        length = min(min(place, last) - position, _SILENCE)
                        yield np.zeros((length, self.channels), np.float32)
                        position += length
                    if len(block := block[max(position - place, 0) : max(last - place, 0)]):
                        yield block
                        position += len(block)

    def _placed(self, frames: Iterator[tuple[float, Any]], start: float) -> Iterator[tuple[int, _Block]]:
        """Each block with its first sample. Joined recordings may differ in rate and channels."""
        for rate, run in groupby(frames, key=lambda timed: timed[1].rate):
            blocks = ((start + time, self._widened(samples_of(frame))) for time, frame in run)
            if rate == self.samplerate:
                yield from ((round(time * rate), block) for time, block in blocks)
                continue
            resampler = soxr.ResampleStream(rate, self.samplerate, self.channels, dtype="float32")
            place, due = 0, -np.inf
            for time, block in blocks:
                if time > due + 1 / rate:
                    place = round(time * self.samplerate)
                    resampler.clear()
                due = time + len(block) / rate
                yield place, (converted := resampler.resample_chunk(np.ascontiguousarray(block)))
                place += len(converted)
            yield place, resampler.resample_chunk(np.empty((0, self.channels), np.float32), last=True)

    def _widened(self, block: _Block) -> _Block:
        return block if block.shape[1] == self.channels else block[:, np.arange(self.channels) % block.shape[1]]

    def close(self) -> None:
        self._blocks.close()

    def __enter__(self) -> "Container":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()


def _frames(part: Part, line: Timeline, start: float) -> Generator[tuple[float, Any], None, None]:
    """Frames with their times, from before `start`. Where no seek lands early enough, packets are counted from 0."""
    wanted = bisect_right(line.times, start - RUN_UP) - 2
    for margin in (1.0, 15.0, np.inf):
        sought = min(bisect_right(line.times, start - RUN_UP - margin), wanted) - 4
        with closing(Track(part)) as track:
            packets = track.packets_from(line, sought) if sought > 0 else enumerate(track.packets())
            if packets is None or (first := next(packets, None)) is None or first[0] > max(wanted, 0):
                continue
            for number, packet in chain([first], packets):
                if wanted <= number < len(line.times):
                    time = line.times[number]
                    for frame in track.decoded(packet) or ():
                        yield time, frame
                        time += frame.samples / frame.rate
            return
