"""An encoder's wide states, cut down by a learnt matrix to what Gaussians can model."""

import base64
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr._base.arrays import interpolated
from pyasr._features.front_end import FrontEnd
from pyasr._features.mfcc import Mfcc

WIDE = 100  # dimensions, above which `train` reduces a front end


@dataclass(frozen=True, eq=False)
class Reduced:
    """A frame is the MFCCs, then the reduced states, interpolated to the MFCCs' times."""

    encoder: FrontEnd
    mfcc: Mfcc
    matrix: np.ndarray  # [encoder's dimension, kept], in half precision

    score_scale = 3.0  # an encoder's frames each tell of their neighbours too

    @staticmethod
    def of(encoder: FrontEnd, mfcc: dict[str, Any], reduction: str) -> "Reduced":
        """From what `settings` holds."""
        matrix = np.frombuffer(base64.b64decode(reduction), "<f2").reshape(encoder.dim, -1)
        return Reduced(encoder, Mfcc(**mfcc), matrix)

    @property
    def name(self) -> str:
        return self.encoder.name

    @property
    def dim(self) -> int:
        return self.mfcc.dim + self.matrix.shape[1]

    @property
    def frame_shift(self) -> float:
        return self.mfcc.frame_shift

    @property
    def rate(self) -> int:
        return self.encoder.rate

    @property
    def energy_column(self) -> int:
        return self.mfcc.energy_column

    def settings(self) -> dict[str, Any]:
        reduction = base64.b64encode(self.matrix.astype("<f2").tobytes()).decode()
        return {"encoder": self.encoder.settings(), "mfcc": self.mfcc.settings(), "reduction": reduction}

    @cached_property
    def _single(self) -> np.ndarray:
        return self.matrix.astype(np.float32)

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        return self.from_states(samples, self.encoder.compute(samples).astype(np.float16))

    def from_states(self, samples: NDArray[np.float32], states: NDArray[np.float16]) -> NDArray[np.float32]:
        """The states are in half precision, as the cache keeps them."""
        cepstra, reduced = self.mfcc.compute(samples), states.astype(np.float32) @ self._single
        if not len(reduced):
            return np.zeros((0, self.dim), np.float32)
        places = (np.arange(len(cepstra)) + 0.5) * (self.frame_shift / self.encoder.frame_shift) - 0.5
        return np.hstack([cepstra, interpolated(reduced, places)])
