"""The loudness and timbre of a stretch of audio, before any front end has run."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyasr._base.progress import check_cancelled
from pyasr._corpus import AudioSource, NoSoundError, NotFiniteError, UnusableError, Utterance, read_samples
from pyasr._features.mfcc import Mfcc
from pyasr._steps.segment.detector import speech_odds

RATE, STEP = 16000, 0.01  # hertz and seconds
MUTE = -100.0  # decibels
SYLLABLE, PHRASE = 0.15, 1.5  # seconds
NEAR_PEAK = 25.0  # decibels below the peak of a phrase
_MFCC = Mfcc(RATE, cepstra=25, mel_bands=40, high_frequency=7400.0, lifter=0.0)
_BLOCK, _LEAST_BLOCK = 3000, 50  # steps read at once; fewer around a bad sample


class Sound(NamedTuple):
    levels: np.ndarray  # decibels; NaN where the audio is of no use, and the front end will say why
    cepstra: np.ndarray

    @staticmethod
    def of(utterance: Utterance, changed: Callable[[np.ndarray], np.ndarray] = np.asarray) -> "Sound":
        assert isinstance(utterance.source, AudioSource)
        steps, width = int(utterance.duration / STEP), round(RATE * STEP)
        levels, cepstra = np.full(steps, np.nan), np.zeros((steps, _MFCC.dim - 1), np.float32)
        blocks = [(first, min(first + _BLOCK, steps)) for first in range(0, steps, _BLOCK)][::-1]
        while blocks:
            check_cancelled()
            first, last = blocks.pop()
            start, end = (utterance.start + step * STEP for step in (first, last))
            try:
                samples = changed(read_samples(utterance.source, start, end, RATE))
            except NoSoundError:
                levels[first:last] = MUTE
                continue
            except NotFiniteError:
                middle = (first + last) // 2
                blocks += [(middle, last), (first, middle)] if last - first > _LEAST_BLOCK else []
                continue
            except UnusableError:
                continue
            emphasized = np.append(0, samples[1:] - 0.9 * samples[:-1])  # against hum and wind
            power = np.square(emphasized[: len(samples) // width * width]).reshape(-1, width).mean(axis=1)
            power = power[: last - first]
            levels[first : first + len(power)] = 10 * np.log10(power + 10 ** (MUTE / 10))
            frames = _MFCC.compute(samples)[: len(power), 1:]
            cepstra[first : first + len(frames)] = frames
        return Sound(levels, cepstra)

    @property
    def heard(self) -> np.ndarray:
        return np.nan_to_num(self.levels, nan=MUTE)

    def is_speech(self) -> np.ndarray:
        """Less its faintest parts, which tell little of a voice."""
        if not len(self.levels):
            return np.zeros(0, bool)
        peaks = _highest(smoothed(self.heard, SYLLABLE / 3), round(PHRASE / STEP))
        return (speech_odds(self.heard, self.cepstra) > 0) & (self.heard > peaks - NEAR_PEAK)


def smoothed(levels: np.ndarray, seconds: float) -> np.ndarray:
    width = round(seconds / STEP)
    return np.convolve(np.pad(levels, width // 2, "edge"), np.full(width, 1 / width), "valid")[: len(levels)]


def seconds_at(utterance: Utterance, step: int) -> float:
    """Of the recording. The last step takes what is left over."""
    return utterance.end if step >= int(utterance.duration / STEP) else utterance.start + step * STEP


def _highest(levels: np.ndarray, width: int) -> np.ndarray:
    """Within a window around each. SciPy's filter takes longer to import than this takes to run."""
    levels, covered = np.pad(levels, (width // 2, (width - 1) // 2), "edge"), 1
    while shift := min(covered, width - covered):
        levels, covered = np.maximum(levels[:-shift], levels[shift:]), covered + shift
    return levels
