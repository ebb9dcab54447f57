"""The voice's pitch, and what a network is told of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core

PITCH_FEATURES = 5
_VOICING_POWER = 6  # turns periodicity into a weight that only clear voicing earns
_LOCAL_FRAMES = 151
_BRIDGE = (1.0 + np.arange(-40, 41) ** 2) ** -2  # unvoiced frames take the pitch of the nearest voiced ones
_WIDEST = 0.6  # in log Hz from the speaker's mean: anything further is the tracker's mistake


@dataclass(frozen=True)
class Pitch:
    """A front end, so that the cache keeps its frames: how periodic each is, and its pitch in Hz."""

    name = "pitch"
    dim = 2
    frame_shift = 0.01
    rate = _core.features.PITCH_RATE
    energy_column = None

    def settings(self) -> dict[str, Any]:
        return {}

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        return _core.features.track_pitch(samples)


def voicing_and_log_pitch(track: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    periodicity, hertz = track.astype(np.float32).T
    return np.maximum(periodicity, 0) ** _VOICING_POWER, np.log(hertz)


def pitch_features(track: np.ndarray, speakers_mean: float) -> np.ndarray:
    """Periodicity; log pitch against the speaker's mean, against the neighbourhood's, and where voiced; its slope."""
    voicing, logs = voicing_and_log_pitch(track)
    level = np.clip(logs - speakers_mean, -_WIDEST, _WIDEST)
    level = _mean_nearby(level, voicing, _BRIDGE, 1e-6)
    local = _mean_nearby(level, voicing, np.ones(_LOCAL_FRAMES), 1)
    padded = np.pad(level, 2, "edge")
    slope = (2 * (padded[4:] - padded[:-4]) + padded[3:-1] - padded[1:-3]) / 10
    return np.column_stack([track[:, 0] - 0.6, level, level - local, level * np.sqrt(voicing), slope.clip(-0.05, 0.05)])


def _mean_nearby(values: np.ndarray, weights: np.ndarray, window: np.ndarray, prior: float) -> np.ndarray:
    middle = slice(len(window) // 2, len(window) // 2 + len(values))
    return np.convolve(weights * values, window)[middle] / (np.convolve(weights, window)[middle] + prior)
