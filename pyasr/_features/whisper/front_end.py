"""The encoder as a front end, for audio of any length."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._core.features import standardize_rows
from pyasr._features.differences import Differences, differences_setting
from pyasr._features.whisper.log_mel import HOP, RATE, log_mel
from pyasr._features.whisper.weights import SIZES, Published, Weights, load_weights, read_published, tensor_shapes
from pyasr._features.windows import Window, windows

STEP = 2 * HOP  # samples from frame to frame
SILENCE = 15  # frames at each end of a window: the encoder misreads speech that touches an edge
LOUDNESS = 0.1  # the root mean square that each window is brought to


@dataclass(frozen=True)
class Whisper:
    """The standardized states after one block."""

    name: str
    block: int
    sha256: str  # of the published weights
    folder: Path | None = field(default=None, compare=False)  # of the weights; no model records it
    differences: Differences | None = None

    frame_shift = STEP / RATE
    rate = RATE
    energy_column = None

    @staticmethod
    def named(name: str, block: int, folder: Path | None) -> "Whisper":
        return Whisper(name, block, load_weights(name, block, folder).sha256, folder)

    def __post_init__(self) -> None:
        if self.block not in range(1, SIZES[self.name].blocks + 1):
            raise ValueError(f"it has no block {self.block}")
        if self.differences is not None:
            self.differences.check_fit(tensor_shapes(self.name, self.block))

    @property
    def dim(self) -> int:
        return SIZES[self.name].width

    @property
    def bands(self) -> int:
        return SIZES[self.name].bands

    def settings(self) -> dict[str, Any]:
        return {"block": self.block, "sha256": self.sha256, **differences_setting(self.differences)}

    def published(self) -> dict[str, np.ndarray]:
        """The tensors in use, read anew and without the differences."""
        return self._read().tensors

    def path(self) -> Path:
        """Of the weights, which are fetched and checked first."""
        return self._read().path

    def _read(self) -> Published:
        published = read_published(self.name, self.block, self.folder)
        self._check(published)
        return published

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        frames = np.zeros((math.ceil(len(samples) / STEP), self.dim), np.float32)
        for window in windows(len(frames)):
            first, end, fade = window
            frames[first:end] += fade * self._window(samples_of(window, samples), end - first)
        return frames

    def _window(self, samples: NDArray[np.float32], count: int) -> np.ndarray:
        weights = load_weights(self.name, self.block, self.folder, self.differences)
        self._check(weights)
        heard = log_mel(between_silences(samples, count), self.bands)
        return standardize_rows(weights.encoder.states(heard, slice(SILENCE, SILENCE + count)))

    def _check(self, weights: Weights | Published) -> None:
        if weights.sha256 != self.sha256:
            raise InputError(
                f"these are not the weights that the model was trained with. Give --weights a folder with those of "
                f"openai/{self.name}, unchanged.",
                weights.path,
            )


def samples_of(window: Window, samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Whisper centres its frames on their first sample, and pyasr on their middle."""
    return samples[window.first * STEP + HOP : window.end * STEP + HOP]


def between_silences(samples: NDArray[np.float32], count: int) -> NDArray[np.float32]:
    """A window of `count` frames as the encoder hears it."""
    padded = np.zeros((SILENCE + count + SILENCE) * STEP, np.float32)
    if len(samples):
        padded[SILENCE * STEP :][: len(samples)] = (samples - samples.mean()) * (LOUDNESS / max(samples.std(), 1e-6))
    return padded
