"""Frames in, scores of leaves out: all that alignment, search, confidences and misfit know of an acoustic model."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyasr._base.arrays import log_softmax
from pyasr._core.hmm import Decodable
from pyasr._model.mixtures import Mixtures
from pyasr._model.network import Network

TONE_PRIOR_WEIGHT = 0.5  # the language model knows which tones are common too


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


@dataclass(frozen=True, eq=False)
class JointScorer:
    """The weighted sum of the Gaussians' score and the network's. A frame is features, then the network's outputs."""

    gaussians: GaussianScorer
    network: Network
    kinds: np.ndarray  # a row is the network's column for a sound's state, and a tone or NO_TONE
    kind_of: np.ndarray  # each distribution's row

    @property
    def distributions(self) -> int:
        return self.gaussians.distributions

    @property
    def scale(self) -> float:
        return self.gaussians.scale

    def scores(self, frames: np.ndarray) -> np.ndarray:
        features, by_kind = self._parts(frames)
        return self.network.mixing.gaussians * self.gaussians.scores(features) + by_kind[:, self.kind_of]

    def decodable(self, frames: np.ndarray) -> Decodable:
        weight = self.network.mixing.gaussians
        return Decodable.of_sum(self.gaussians.mixtures.core, weight, self.kind_of, np.hstack(self._parts(frames)))

    def _parts(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        network = self.network
        features, outputs = np.hsplit(frames, [self.gaussians.mixtures.dim])
        scores = network.mixing.sounds * self.scale * outputs[:, self.kinds[:, 0]]
        if len(network.tone_shares):
            tones = log_softmax(outputs[:, network.columns.tones]) - TONE_PRIOR_WEIGHT * np.log(network.tone_shares)
            scores += np.pad(network.mixing.tones * self.scale * tones, ((0, 0), (0, 1)))[:, self.kinds[:, 1]]
        return features, scores
