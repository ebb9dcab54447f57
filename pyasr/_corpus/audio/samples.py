"""Audio that a program passes as an array."""

import hashlib
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyasr._base.errors import InputError
from pyasr._corpus.audio.channels import are_opposed
from pyasr._corpus.corpus import Utterance
from pyasr._corpus.sources import AudioSource, InMemory

_LOWEST_RATE, _HIGHEST_RATE = 1000, 768000
_MOST_CHANNELS = 8


def whole_rate(rate: float) -> int:
    if not isinstance(rate, Real) or not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        raise InputError(f"the rate cannot be {rate!r}: give the samples a second, such as 16000.")
    return round(rate)


def one_channel(samples: ArrayLike) -> NDArray[np.float32]:
    """The mean of the channels, which may be rows or columns, with full scale at 1."""
    given = np.asarray(samples)
    if given.dtype.kind not in "iuf" or given.ndim not in (1, 2):
        raise InputError(
            f"the samples must be numbers in one or two dimensions, and are {given.dtype} of shape {given.shape}. "
            "Read a file with soundfile.read, and bytes with numpy.frombuffer."
        )
    if given.ndim == 2 and min(given.shape) > _MOST_CHANNELS:
        raise InputError(f"samples of shape {given.shape} have over {_MOST_CHANNELS} channels: give one recording.")
    if not given.size:
        return np.zeros(0, np.float32)
    with np.errstate(invalid="ignore", over="ignore"):
        mono = given.astype(np.float32) if given.ndim == 1 else given.mean(int(np.argmin(given.shape)), np.float32)
        if given.ndim == 2 and are_opposed(columns := np.moveaxis(given, int(np.argmin(given.shape)), 1)):
            middle = 2 ** (8 * given.itemsize - 1) if given.dtype.kind == "u" and given.itemsize <= 4 else 0
            mono = np.subtract(*columns.T, dtype=np.float32) / 2 + middle
    if not np.isfinite(mono).all():
        raise InputError("some samples are NaN or infinite.")
    if given.dtype.kind != "f":
        # Python's integers, and NumPy's widest, tell nothing of the recording's width.
        bits = 8 * given.itemsize if given.itemsize <= 4 else 16 if np.abs(mono).max() <= 2**15 else 32
        mono /= 2 ** (bits - 1)
        mono -= given.dtype.kind == "u"
    return mono


def in_memory(
    samples: NDArray[np.float32], rate: int, *, name: str, speaker: str, text: str | None = None
) -> Utterance:
    """A recording with its own copy of one channel's samples. It is read, cut and resampled as a file is."""
    content = np.asarray(samples, np.float32).tobytes()
    location = InMemory(name, rate=rate, content=content, digest=hashlib.sha256(content).hexdigest())
    return Utterance(name, speaker, name, AudioSource(location), 0.0, len(samples) / rate, rate, text)
