"""Sound and its picture, as data: addresses."""

import base64
import io
from typing import Any

import numpy as np
import soundfile
from PIL import Image

from pyasr._corpus import AudioSource, FeatureSource, UnusableError, read_samples

RATE = 16000
_WINDOW, _HOP, _POINTS = 96, 64, 320  # samples: a wide-band picture, in which formants show
_RANGE_DB = 55


def sound(samples: np.ndarray) -> str:
    """MP3, which every browser plays, or FLAC where libsndfile was built without it."""
    kind, media = ("MP3", "audio/mpeg") if "MP3" in soundfile.available_formats() else ("FLAC", "audio/flac")
    file = io.BytesIO()
    soundfile.write(file, 0.8 * samples / np.abs(samples).max(), RATE, format=kind)
    return _address(media, file)


def clip(source: AudioSource | FeatureSource, start: float, end: float, pictured_rate: int = 0) -> dict[str, Any]:
    """Its `sound`, or why it is `silent`. Given the recording's rate, also its `picture`, up to so many `hertz`."""
    if not isinstance(source, AudioSource):
        return {"silent": "the corpus has only features"}
    try:
        samples = read_samples(source, start, end, RATE)
    except UnusableError as error:
        return {"silent": str(error)}
    highest = min(pictured_rate, RATE) / 2
    picture = {"picture": spectrogram(samples, highest), "hertz": highest} if highest else {}
    return {"silent": None, "sound": sound(samples), **picture}


def spectrogram(samples: np.ndarray, highest: float) -> str:
    """Dark on white, as phoneticians read it, up to `highest` hertz."""
    emphasized = np.pad(np.append(0, samples[1:] - 0.95 * samples[:-1]), _WINDOW // 2)
    frames = np.lib.stride_tricks.sliding_window_view(emphasized, _WINDOW)[::_HOP] * np.hanning(_WINDOW)
    magnitudes = np.abs(np.fft.rfft(frames, _POINTS))[:, : round(highest * _POINTS / RATE) + 1]
    levels = 20 * np.log10(magnitudes + 1e-10)
    lightness = np.clip((np.percentile(levels, 99.8) - levels) / _RANGE_DB, 0, 1) ** 0.8
    file = io.BytesIO()
    Image.fromarray((255 * lightness.T[::-1]).astype(np.uint8)).save(file, "JPEG", quality=65)
    return _address("image/jpeg", file)


def _address(media: str, file: io.BytesIO) -> str:
    return f"data:{media};base64,{base64.b64encode(file.getvalue()).decode()}"
