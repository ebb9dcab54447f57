"""An encoder's wide states, cut down by a learnt matrix to what Gaussians can model."""

import base64
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr._core.encoders import Reduction
from pyasr._features.encoder import Encoder, Pretrained, as_encoder
from pyasr._features.front_end import FrontEnd
from pyasr._features.mfcc import Mfcc


@dataclass(frozen=True, eq=False)
class Reduced(Encoder):
    """A frame is the MFCCs, then the reduced states, interpolated to the MFCCs' times."""

    encoder: FrontEnd
    mfcc: Mfcc
    matrix: np.ndarray  # [encoder's dimension, kept], in half precision

    score_scale = Reduction.SCORE_SCALE
    is_reduced = True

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

    @property
    def wide_part(self) -> FrontEnd:
        return self.encoder

    @property
    def pretrained(self) -> Pretrained | None:
        return as_encoder(self.encoder).pretrained

    def with_weights(self, folder: Path) -> FrontEnd:
        return replace(self, encoder=as_encoder(self.encoder).with_weights(folder))

    def summary(self) -> dict[str, Any]:
        return self.encoder.settings() | {"reduced_to": self.matrix.shape[1]}

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        return self.from_states(samples, self.encoder.compute(samples).astype(np.float16))

    def from_states(self, samples: NDArray[np.float32], states: NDArray[np.float16]) -> NDArray[np.float32]:
        """The states are in half precision, as the cache keeps them."""
        return _reduction(self).frames(self.mfcc.compute(samples), states)


@lru_cache(maxsize=8)
def _reduction(own: Reduced) -> Reduction:
    """Kept outside the dataclass, which so stays picklable."""
    return Reduction(np.ascontiguousarray(own.matrix, np.float32), own.frame_shift / own.encoder.frame_shift)
