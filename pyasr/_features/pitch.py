"""The voice's pitch."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core

PITCH_FEATURES = _core.features.PITCH_FEATURES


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
