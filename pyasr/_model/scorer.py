"""Frames in, scores of leaves out: all that alignment, search, confidences and misfit know of an acoustic model."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyasr._core.hmm import Decodable
from pyasr._model.mixtures import Mixtures


class Scorer(Protocol):
    @property
    def distributions(self) -> int: ...

    @property
    def scale(self) -> float:
        """How far apart its scores lie, against log-likelihoods of MFCCs. Beams and weights are multiplied by it."""

    def scores(self, frames: np.ndarray) -> np.ndarray:
        """[frame, distribution], in logarithms."""

    def decodable(self, frames: np.ndarray) -> Decodable:
        """The same scores for the core, which may work out only those that its search reaches."""


@dataclass(frozen=True, eq=False)
class GaussianScorer:
    mixtures: Mixtures
    scale: float = 1.0

    @property
    def distributions(self) -> int:
        return len(self.mixtures.codebooks)

    def scores(self, frames: np.ndarray) -> np.ndarray:
        return self.mixtures.core.log_likelihoods(frames)

    def decodable(self, frames: np.ndarray) -> Decodable:
        return Decodable.of_gaussians(self.mixtures.core, frames)
