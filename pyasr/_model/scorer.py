"""Frames in, scores of leaves out: all that alignment, search, confidences and misfit know of an acoustic model."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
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
    def columns(self) -> int:
        """Of the frames that it takes."""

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

    @property
    def columns(self) -> int:
        return self.mixtures.dim

    def scores(self, frames: np.ndarray) -> np.ndarray:
        return self.mixtures.core.log_likelihoods(frames)

    def decodable(self, frames: np.ndarray) -> Decodable:
        return Decodable.of_gaussians(self.mixtures.core, frames)


@dataclass(frozen=True, eq=False)
class NetworkScorer:
    """A frame is the network's outputs. Distributions of one sound, state and tone have one score."""

    network: Network
    kinds: np.ndarray  # a row is the network's column for a sound's state, and a tone or NO_TONE
    kind_of: np.ndarray  # each distribution's row
    scale: float = 1.0

    @property
    def distributions(self) -> int:
        return len(self.kind_of)

    @property
    def columns(self) -> int:
        return self.network.columns.count

    def scores(self, frames: np.ndarray) -> np.ndarray:
        return self._by_kind(frames)[:, self.kind_of]

    def decodable(self, frames: np.ndarray) -> Decodable:
        return Decodable.of_classes(self.kind_of, self._by_kind(frames))

    def _by_kind(self, outputs: np.ndarray) -> np.ndarray:
        network = self.network
        scores = network.mixing.sounds * self.scale * outputs[:, self.kinds[:, 0]]
        if len(network.tone_shares):
            tones = log_softmax(outputs[:, network.columns.tones]) - TONE_PRIOR_WEIGHT * np.log(network.tone_shares)
            scores += np.pad(network.mixing.tones * self.scale * tones, ((0, 0), (0, 1)))[:, self.kinds[:, 1]]
        return np.ascontiguousarray(scores)


@dataclass(frozen=True, eq=False)
class SumScorer:
    """The weighted sum of other scorers, on the scale of the first. A frame is theirs, side by side."""

    terms: tuple[tuple[float, Scorer], ...]

    @property
    def distributions(self) -> int:
        return self.terms[0][1].distributions

    @property
    def columns(self) -> int:
        return sum(scorer.columns for _, scorer in self.terms)

    @property
    def scale(self) -> float:
        return self.terms[0][1].scale

    def scores(self, frames: np.ndarray) -> np.ndarray:
        return reduce(operator.iadd, (weight * scorer.scores(own) for weight, scorer, own in self._split(frames)))

    def decodable(self, frames: np.ndarray) -> Decodable:
        return Decodable.of_sum(tuple((weight, scorer.decodable(own)) for weight, scorer, own in self._split(frames)))

    def _split(self, frames: np.ndarray) -> Iterator[tuple[float, Scorer, np.ndarray]]:
        for weight, scorer in self.terms:
            yield weight, scorer, np.ascontiguousarray(frames[:, : scorer.columns])
            frames = frames[:, scorer.columns :]
