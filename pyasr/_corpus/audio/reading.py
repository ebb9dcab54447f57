"""Audio of any format, rate and width as one channel of floats, read as far as the file is sound."""

import io
import logging
import mmap
import os
import re
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import AbstractContextManager, closing, suppress
from functools import lru_cache
from typing import Any, BinaryIO

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from pyasr._base.files import IS_WINDOWS
from pyasr._base.progress import check_cancelled
from pyasr._corpus.audio.channels import are_opposed, mixed
from pyasr._corpus.audio.containers import RUN_UP, Container, container_format, has_av, parts_of
from pyasr._corpus.audio.parts import MpegAudio, may_be_mpeg_audio, measure_mpeg_audio
from pyasr._corpus.sources import AudioSource, InMemory, Location, NoSoundError, NotFiniteError, UnusableError

_BLOCK = 1 << 20  # samples read at once: a whole utterance, yet a small part of a long recording
_CAREFUL_BLOCK = 1024  # a decoder that meets damage loses the block it was reading
_STEP_OF_16_BITS = 2.0**-15
_UNKNOWN_LENGTH = 1 << 40  # libsndfile gives a huge length to a stream whose header has none
_SLACK = 0.2  # seconds by which a length may be off, for an encoder's delay and padding
_TELLS_PHASE = 4096  # samples
_LISTED_STRETCHES = 5
_WHOLE_ONLY = "can be read whole only"
_CHUNK_NAME = re.compile(rb"[A-Za-z_][\w ]{3}|ID3.|TAG.", re.DOTALL)
_last_command = threading.local()
_log = logging.getLogger(__name__)


class _Sound(soundfile.SoundFile):
    def seekable(self) -> bool:
        """Keeps soundfile from seeking after each read, which costs time and fails in a damaged file."""
        return False

    def skip_to(self, first: int) -> None:
        """libsndfile cannot seek in GSM and some ADPCM, and after a seek in MP3 it garbles the first frames."""
        run_up = min(first, round(RUN_UP * self.samplerate)) if self.subtype.startswith("MPEG") else 0
        place = self.seek(first - run_up) if super().seekable() else 0
        while place < first and len(block := self.read(min(first - place, _BLOCK), dtype="int16")):
            check_cancelled()
            place += len(block)


class _Array(AbstractContextManager["_Array"]):
    """Samples in memory, which are read as a file's are."""

    channels, subtype = 1, "FLOAT"

    def __init__(self, location: InMemory) -> None:
        self._unread = np.frombuffer(location.content, np.float32)
        self.samplerate, self.frames = location.rate, len(self._unread)

    def skip_to(self, first: int) -> None:
        self._unread = self._unread[first:]

    def read(self, count: int, dtype: str) -> np.ndarray:
        block, self._unread = self._unread[:count], self._unread[count:]
        return block.astype(dtype)

    def close(self, *_: object) -> None:
        pass

    __exit__ = close


_Decoder = _Sound | _Array | Container


class _Mended(io.RawIOBase):
    """A file with other bytes at its start. It is no copy, since a long recording is opened for each of its pieces."""

    def __init__(self, file: io.FileIO | io.BytesIO, header: bytes) -> None:
        self._file, self._header = file, header

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        place, count = self._file.tell(), self._file.readinto(buffer) or 0
        own = self._header[place : place + count]
        buffer[: len(own)] = own
        return count

    def close(self) -> None:
        self._file.close()
        super().close()


def read_header(source: AudioSource) -> tuple[int, float]:
    """The sampling rate and the length in seconds."""
    rate, _, end = read_extent(source)
    return rate, end


def read_extent(source: AudioSource) -> tuple[int, float, float]:
    """The sampling rate, and when the sound begins and ends. Warns of what is known to be passed over."""
    with _open(source) as sound:
        rate, begins, length = sound.samplerate, 0.0, sound.frames
    if isinstance(sound, Container):
        begins = sound.begins
        if sound.tracks > 1:
            _log.warning("%s: only the first of its %d sound tracks is read.", source.location.name, sound.tracks)
        if sound.lost:
            _log.warning("%s", _lost(source, sound.lost))
    elif length >= _UNKNOWN_LENGTH:
        length = sum(len(block) for block in _sound_blocks(source, 0, length))
    if length == 0:
        raise UnusableError(f"{source.location.name} holds no samples")
    return rate, begins, length / rate


def read_samples(source: AudioSource, start: float, end: float, rate: int) -> NDArray[np.float32]:
    """The samples from `start` to `end` seconds, at `rate`, with full scale at 1."""
    return read_span(source, start, end, rate)[0]


def read_span(source: AudioSource, start: float, end: float, rate: int) -> tuple[NDArray[np.float32], str]:
    """The samples, and a warning if damage shows only now that they are read."""
    with _open(source) as sound:
        native_rate, warning = sound.samplerate, ""
        first = round(start * native_rate)
        count = round(end * native_rate) - first
        end = min(end, sound.frames / native_rate)
        try:
            samples = resampled(_blocks(sound, source.channel, first, count, _BLOCK), native_rate, rate)
        except soundfile.SoundFileError:
            samples = resampled(_sound_blocks(source, first, count), native_rate, rate)
    if start + len(samples) / rate < end - _SLACK or (len(samples) == 0 and start < end):
        samples, warning = _past_damage(source, start, end, rate, samples)
    _check_samples(source, start, samples)
    return samples, warning


def _past_damage(
    source: AudioSource, start: float, end: float, rate: int, samples: NDArray[np.float32]
) -> tuple[NDArray[np.float32], str]:
    """libsndfile stops at damage, where FFmpeg goes on."""
    name, lost = source.location.name, []
    if source.location.is_file:
        with suppress(UnusableError, OSError), Container(name, None) as sound:
            first, last = round(start * sound.samplerate), round(end * sound.samplerate)
            more = resampled(_blocks(sound, source.channel, first, last - first, _BLOCK), sound.samplerate, rate)
            if len(more) > len(samples):
                samples, lost = more, [(a, b) for a, b in sound.lost if a <= end and b >= start]
    warnings = [_lost(source, lost)] if lost else []
    if (reached := start + len(samples) / rate) < end - _SLACK:
        remedy = "" if has_av() else " The package av may read more: run `pip install av`."
        warnings.append(f"{name} is damaged or cut short: nothing is read from {reached:.2f} to {end:.2f} s.{remedy}")
    return samples, " ".join(warnings)


def _lost(source: AudioSource, stretches: list[tuple[float, float]]) -> str:
    listed = [f"from {a:.2f} to {b:.2f} s" if b > a else f"at {a:.2f} s" for a, b in stretches[:_LISTED_STRETCHES]]
    more = f" and in {len(stretches) - len(listed)} more places" if len(stretches) > len(listed) else ""
    return f"{source.location.name}: sound is damaged or missing {', '.join(listed)}{more}, and is read as silence."


def probe_audio(source: AudioSource, start: float, end: float) -> bool:
    """Raises as `read_samples` would, but reads little. False if the file stops before `end`."""
    with _open(source) as sound:
        rate, may_be_nan = sound.samplerate, not isinstance(sound, Container) and sound.subtype in ("FLOAT", "DOUBLE")
    first, last = round(start * rate), round(end * rate)
    extremes = np.empty(0, np.float32)
    with closing(_sound_blocks(source, first, last - first, _BLOCK if may_be_nan else _CAREFUL_BLOCK)) as blocks:
        for block in blocks:
            seen = np.concatenate([extremes, block])
            extremes = np.array([seen.min(), seen.max()])
            if not may_be_nan and extremes[0] != extremes[1]:
                break
    if len(extremes) == 0:
        return not read_span(source, start, end, rate)[1]
    _check_samples(source, start, extremes)
    with closing(_sound_blocks(source, max(first, last - rate // 4), 1)) as blocks:
        return next(blocks, None) is not None


def _check_samples(source: AudioSource, start: float, samples: NDArray[np.float32]) -> None:
    if len(samples) == 0:
        remedy = "" if has_av() else ". The package av may read more: run `pip install av`"
        raise UnusableError(f"{source.location.name} is damaged or cut short: no samples after {start:g} s{remedy}")
    lowest, highest = samples.min(), samples.max()
    if not np.isfinite(lowest) or not np.isfinite(highest):
        raise NotFiniteError("the audio has samples that are NaN or infinite")
    if lowest == highest:
        raise NoSoundError("the audio is all zeros" if lowest == 0 else "the audio is one constant value")


def _blocks(sound: _Decoder, channel: int | None, first: int, count: int, size: int) -> Iterator[NDArray[np.float32]]:
    if first:
        sound.skip_to(first)
    # libsndfile reads 16-bit samples in one go, but converts them to floats in small pieces.
    as_stored, opposed = sound.subtype == "PCM_16", None
    while count > 0 and len(block := sound.read(min(count, size), dtype="int16" if as_stored else "float32")):
        check_cancelled()
        count -= len(block)
        if as_stored:
            block = np.multiply(block, _STEP_OF_16_BITS, dtype=np.float32)
        if block.ndim == 1:
            yield block
        elif channel is not None:
            yield np.ascontiguousarray(block[:, channel - 1])
        else:
            if opposed is None or len(block) >= _TELLS_PHASE:
                opposed = are_opposed(block)
            yield mixed(block, opposed)


def _sound_blocks(
    source: AudioSource, first: int, count: int, size: int = _CAREFUL_BLOCK
) -> Generator[NDArray[np.float32], None, None]:
    """The blocks that come before any damage."""
    with _open(source) as sound:
        try:
            yield from _blocks(sound, source.channel, first, count, size)
        except soundfile.SoundFileError:
            return


def resampled(blocks: Iterable[NDArray[np.float32]], native_rate: int, rate: int) -> NDArray[np.float32]:
    nothing = np.empty(0, np.float32)
    if native_rate == rate:
        parts = list(blocks)
    else:
        resampler = soxr.ResampleStream(native_rate, rate, 1, dtype="float32")
        parts = [resampler.resample_chunk(block) for block in blocks]
        parts.append(resampler.resample_chunk(nothing, last=True))
    return parts[0] if len(parts) == 1 else np.concatenate([nothing, *parts])


def _open(source: AudioSource) -> _Decoder:
    name = source.location.name
    try:
        sound = _decoder(source.location)
    except OSError as error:
        raise UnusableError(f"cannot read {name}: {error.strerror}") from None
    except soundfile.SoundFileError:
        raise UnusableError(f"{name} is damaged, or is not WAV, FLAC, Ogg, Opus, MP3 or plain SPHERE audio") from None
    if source.channel is not None and source.channel > sound.channels:
        sound.close()
        raise UnusableError(f"{name} has no channel {source.channel}, only {sound.channels}")
    return sound


def _decoder(location: Location) -> _Decoder:
    """soundfile gets the path where that will do, since it then reads without the GIL."""
    if isinstance(location, InMemory):
        return _Array(location)
    if location.is_command:
        output = _command_output(location)
        return _Sound(_Mended(io.BytesIO(output), _true_header(io.BytesIO(output))))
    name = location.name
    with open(name, "rb") as file:  # noqa: PTH123 (a Path for each of thousands of files is slow)
        if not (head := file.peek(1)):
            raise UnusableError(f"{name} is empty")
        if format_name := container_format(name, head):
            return Container(name, format_name)
        header = _true_header(file)
        if _is_joined(name, head, file):
            return Container(name, None, f"is several recordings joined, and {_WHOLE_ONLY}")
    if may_be_mpeg_audio(head) and (true := _measured(name, *location.stamp())):
        return _mpeg_decoder(name, true)
    try:
        return _Sound(_Mended(io.FileIO(name), header) if header else _for_libsndfile(name))
    except (soundfile.SoundFileError, TypeError):  # the TypeError is for .raw, which has no header
        return Container(name, None, "is damaged, or is not audio, or can be read only")


def _for_libsndfile(name: str) -> str | bytes:
    """Windows would take bytes for its code page. Elsewhere a name need not be Unicode."""
    return name if IS_WINDOWS else os.fsencode(name)


def _is_joined(name: str, head: bytes, file: BinaryIO) -> bool:
    if head.startswith(b"RIFF"):
        file.seek(8 + int.from_bytes(head[4:8], "little"))
        return file.read(4) == b"RIFF" and len(parts_of(name, None)) > 1
    return head.startswith(b"OggS") and len(parts_of(name, None)) > 1


@lru_cache(maxsize=4096)
def _measured(name: str, stamp: object = None) -> MpegAudio | None:
    with open(name, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:  # noqa: PTH123
        return measure_mpeg_audio(content)


def _mpeg_decoder(name: str, true: MpegAudio) -> _Sound | Container:
    """libsndfile believes the first length header, or guesses from the first frame, and reads no further."""
    if not true.is_joined:
        with suppress(soundfile.SoundFileError):
            sound = _Sound(_for_libsndfile(name))
            excess = sound.frames / sound.samplerate - true.seconds
            if excess > -_SLACK and (excess < _SLACK or not has_av()):
                return sound
            sound.close()
    return Container(name, "mp3", f"is joined or does not state its length of {true.seconds:.0f} s, and {_WHOLE_ONLY}")


def _command_output(location: Location) -> bytes:
    """The segments of a recording follow each other, so a thread keeps the output of its last command."""
    identity = location, location.stamp()
    if getattr(_last_command, "identity", None) != identity:
        _last_command.output = location.run()
        _last_command.identity = identity
    return _last_command.output


def _true_header(file: BinaryIO) -> bytes:
    """For a WAV file whose own gives too few samples, as a recorder leaves it that was cut off. Else it is empty."""
    head = file.read(12)
    if head[:4] != b"RIFF" or head[8:] != b"WAVE":
        return b""
    while len(chunk := file.read(8)) == 8:
        size = int.from_bytes(chunk[4:], "little")
        start = file.tell()
        file.seek(start + size)
        if chunk[:4] == b"data":
            break
        file.seek(size % 2, os.SEEK_CUR)
    else:
        return b""
    following = file.read(9)
    if len(following) < 9 or _starts_chunk(following) or (size % 2 and _starts_chunk(following[1:])):
        return b""
    length = file.seek(0, os.SEEK_END)
    file.seek(0)
    header = bytearray(file.read(start))
    for place in (4, start - 4):
        header[place : place + 4] = min(length - place - 4, 0xFFFFFFFF).to_bytes(4, "little")
    return bytes(header)


def _starts_chunk(content: bytes) -> bool:
    return _CHUNK_NAME.match(content) is not None
