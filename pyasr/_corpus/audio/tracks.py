"""A sound track as FFmpeg gives it, and the time at which each of its packets is heard."""

import threading
import zlib
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr._base.progress import check_cancelled
from pyasr._corpus.audio.parts import Window
from pyasr._corpus.sources import UnusableError

# Left to choose from all its formats, FFmpeg would also follow playlists to other files and to the network.
FORMATS = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dss,dv,eac3,flac,flv,g722,matroska,mp3,mp4,mpeg,mpegts,mxf,nistsphere,"
FORMATS += "ogg,w64,wav,wv"
_UNTIMED = ("mp3", "aac")  # their packets bear no times
_STREAMS = ("mpeg", "mpegts")  # their clock may start anew, and a seek by time may land anywhere
_FAR = {"probesize": str(1 << 30), "analyzeduration": str(600 * 10**6)}  # for sound that starts late
_JITTER = 0.1  # seconds by which a packet's time may stray
_NEW_CLOCK = 10.0  # seconds: FFmpeg's own bound between a gap and a join
_PADDING = 0.2  # seconds that an encoder may add to fill its last packets
_TAGS = (b"ID3", b"TAG", b"APETAGEX", b"LYRICS")
_ATTACHED_PICTURE = 0x400
_HIGHEST_RATE = 768000
_SEARCHED = 200  # packets after a seek, for one that is known
_surveying = threading.Lock()


@dataclass(frozen=True, slots=True)
class Part:
    """A file, or one of the recordings that were joined to make it."""

    name: str
    start: int  # bytes
    end: int
    format: str | None  # FFmpeg's name; None leaves it to find out
    changed: int  # the file's time, so that a new file is surveyed anew


@dataclass(slots=True)
class Timeline:
    rate: int = 0  # of the first sound
    channels: int = 0
    begins: float = 0.0  # later, where the picture comes first
    seconds: float = 0.0
    tracks: int = 1
    lost: list[tuple[float, float]] = field(default_factory=list)  # stretches that are missing or cannot be decoded
    # For each packet: when its sound is heard, what tells it from others, and what to seek for it (-1 for nothing).
    times: "array[float]" = field(default_factory=lambda: array("d"))
    marks: "array[int]" = field(default_factory=lambda: array("q"))
    places: "array[int]" = field(default_factory=lambda: array("q"))


class Track:
    """The first sound track of a part."""

    def __init__(self, part: Part) -> None:
        import av

        self._errors = (av.FFmpegError, OSError, ValueError, IndexError)
        self._file = Window(part.name, part.start, part.end)
        for options in ({}, _FAR):
            self._file.seek(0)
            try:
                self._container: Any = av.open(
                    self._file,
                    "r",
                    format=part.format,
                    container_options={"format_whitelist": FORMATS, **options},
                    metadata_errors="ignore",
                )
            except self._errors:
                self._file.close()
                cause = "cut short" if part.format else "is not audio of a known format"
                raise UnusableError(f"{part.name} is damaged or {cause}") from None
            self.format: str = self._container.format.name
            self._sounds = [each for each in self._container.streams.audio if each.codec_context is not None]
            if self._sounds:
                break
            self._container.close()
        else:
            self._file.close()
            raise UnusableError(f"{part.name} has no sound track that can be read")
        self._stream: Any = self._sounds[0]
        with suppress(AttributeError):  # older versions of av read the pictures too
            for other in self._container.streams:
                if other.index != self._stream.index:
                    other.discard = type(other.discard).all

    def close(self) -> None:
        self._container.close()
        self._file.close()

    def packets(self) -> Iterator[Any]:
        """The last is empty, and makes the decoder give what it has held back."""
        with suppress(*self._errors):
            for packet in self._container.demux(self._stream):
                check_cancelled()
                yield packet

    def decoded(self, packet: Any) -> list[Any] | None:
        """None for a damaged packet."""
        try:
            frames = packet.decode()
        except self._errors:
            return None
        return frames if all(0 < frame.rate <= _HIGHEST_RATE for frame in frames) else None

    def packets_from(self, timeline: Timeline, number: int) -> Iterator[tuple[int, Any]] | None:
        """Numbered packets from about this one on. They are known by their marks, as times after a seek may be off."""
        place = next((timeline.places[each] for each in range(number, -1, -1) if timeline.places[each] >= 0), None)
        if place is None:
            return None
        try:
            self._container.seek(place, stream=self._stream, unsupported_byte_offset=self._seeks_bytes)
        except self._errors:
            return None
        marks, packets = np.frombuffer(timeline.marks, np.int64), self.packets()
        for _, packet in zip(range(_SEARCHED), packets, strict=False):
            if packet.pos is not None and len(found := np.flatnonzero(marks == _mark(packet))) == 1:
                return enumerate(packets, int(found[0]) + 1)
        return None

    @property
    def _seeks_bytes(self) -> bool:
        return self.format in (*_UNTIMED, *_STREAMS)

    def survey(self) -> Timeline:
        """Sound follows sound, but waits for its time where the track starts late or has a gap."""
        line, seeks_bytes = Timeline(tracks=len(self._sounds)), self._seeks_bytes
        now, origin, damaged_since = 0.0, self._picture_start(), None
        for packet in self.packets():
            frames = self.decoded(packet)
            if frames is None and packet.size and not bytes(packet).startswith(_TAGS):
                damaged_since = now if damaged_since is None else damaged_since
                if self.format in _UNTIMED:
                    now += max(float((packet.duration or 0) * self._stream.time_base), 0.0)
            if frames:
                if self.format not in _UNTIMED and frames[0].pts is not None:
                    stamp = float(frames[0].pts * self._stream.time_base)
                    late = 0.0 if origin is None else stamp - origin - now
                    if not line.rate:
                        now += max(late, 0.0)
                        origin, line.begins = stamp - now, now
                    elif origin is None or late < -_JITTER or (late > _NEW_CLOCK and self.format in _STREAMS):
                        origin = stamp - now
                    elif late > (_JITTER if damaged_since is None else 0):
                        damaged_since = now if damaged_since is None else damaged_since
                        now += late
                if damaged_since is not None:
                    line.lost.append((damaged_since, now))
                    damaged_since = None
                line.rate = line.rate or frames[0].rate
                line.channels = max(line.channels, len(frames[0].layout.channels))
            place = packet.pos if seeks_bytes else packet.pts
            line.times.append(now)
            line.marks.append(_mark(packet))
            line.places.append(-1 if place is None else place)
            now += sum(frame.samples / frame.rate for frame in frames or ())
        if damaged_since is not None:
            line.lost.append((damaged_since, now))
        line.seconds = self._without_padding(now, origin or 0.0)
        return line

    def _picture_start(self) -> float | None:
        videos = (each for each in self._container.streams.video if not _is_cover(each))
        return next((float(each.start_time * each.time_base) for each in videos if each.start_time is not None), None)

    def _without_padding(self, seconds: float, origin: float) -> float:
        """Only MP4 states its length exactly."""
        stream = self._stream
        if "mp4" not in self.format or not stream.duration:
            return seconds
        stated = float(((stream.start_time or 0) + stream.duration) * stream.time_base) - origin
        return stated if 0 < seconds - stated < _PADDING else seconds


def timeline_of(part: Part) -> Timeline:
    while not _surveying.acquire(timeout=0.2):  # or each thread would go through the same long recording
        check_cancelled()
    try:
        return _timeline(part)
    finally:
        _surveying.release()


@lru_cache(maxsize=4096)
def _timeline(part: Part) -> Timeline:
    track = Track(part)
    try:
        return track.survey()
    finally:
        track.close()


def samples_of(frame: Any) -> NDArray[np.float32]:
    """[sample, channel], with full scale at 1."""
    stored = frame.to_ndarray()
    block = stored.T if frame.format.is_planar else stored.reshape(frame.samples, -1)
    with np.errstate(over="ignore", invalid="ignore"):
        samples = block.astype(np.float32)
    if block.dtype.kind != "f":
        samples /= 2 ** (8 * block.itemsize - 1)
        samples -= block.dtype.kind == "u"
    return samples


def _is_cover(stream: Any) -> bool:
    disposition = getattr(stream, "disposition", 0)
    return bool(getattr(disposition, "value", disposition) & _ATTACHED_PICTURE)


def _mark(packet: Any) -> int:
    return hash((packet.pos or 0, zlib.crc32(packet) if packet.size else 0))
