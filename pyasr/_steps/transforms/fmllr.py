"""fMLLR: an affine transform of each speaker's features (Gales, Maximum likelihood linear transformations)."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from pyasr import _core
from pyasr._execution.sums import Sums
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import NOISE_ID, STATES
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speakers import estimate_by_speaker


@dataclass
class FmllrSums(Sums):
    count: float
    linear: np.ndarray  # [dimension, dimension + 1]
    scatters: np.ndarray  # [dimension, dimension + 1, dimension + 1]

    def scaled(self, factor: float) -> "FmllrSums":
        return FmllrSums(self.count * factor, self.linear * factor, self.scatters * factor)

    @property
    def core(self) -> tuple[float, np.ndarray, np.ndarray]:
        return self.count, self.linear, self.scatters


def _extended(rows: np.ndarray) -> np.ndarray:
    return np.column_stack([rows, np.ones(len(rows), np.float32)])


def expected_sums(mixtures: Mixtures) -> FmllrSums:
    """Of one frame drawn from the model itself. As a prior, they pull a transform towards the identity."""
    shares = mixtures.by_gaussian(mixtures.weights * np.sqrt(mixtures.frames + 1)[mixtures.weight_distributions])
    precisions = (shares / shares.sum())[:, None] / mixtures.variances
    means = _extended(mixtures.means)
    scatters = _core.gmm.weighted_scatters(means, precisions)
    diagonal = np.arange(mixtures.dim)
    scatters[:, diagonal, diagonal] += precisions.T @ mixtures.variances
    return FmllrSums(1.0, ((precisions * mixtures.means).T @ means).astype(float), scatters)


def solve_full(sums: FmllrSums) -> np.ndarray:
    return _core.gmm.full_transform(sums.core)


@dataclass(frozen=True)
class _Transforms:
    model: AcousticModel
    prior: FmllrSums
    field = "transforms"

    def statistics(self, shard: Shard) -> Iterator[FmllrSums]:
        model = self.model
        posteriors = shard.spread(shard.distributions(model.tree))
        is_pause = shard.spread(shard.aligned.phones.repeat(STATES) <= NOISE_ID).classes
        posteriors.weights[is_pause] = _core.gmm.FMLLR_PAUSE_WEIGHT
        adapted = shard.features(model.projection)
        precisions, pulls = model.mixtures.core.frame_precisions(adapted, *posteriors)
        plain = _extended(unadapted(shard).features_once(model.projection) if shard.transforms else adapted)
        counts = np.bincount(posteriors.frames, posteriors.weights, len(plain))
        for first, end in pairwise(shard.speaker_starts):
            own = slice(first, end)
            linear = (pulls[own].T @ plain[own]).astype(float)
            yield FmllrSums(counts[own].sum(), linear, _core.gmm.weighted_scatters(plain[own], precisions[own]))

    def solve(self, statistics: FmllrSums) -> np.ndarray | None:
        return _core.gmm.speaker_transform(statistics.core, self.prior.core)


_priors = WeakKeyDictionary[Mixtures, FmllrSums]()  # one takes longer than recognizing a short utterance


def adapt_speakers(speech: Sharded, model: AcousticModel) -> Sharded:
    """New transforms for aligned speech: full, diagonal or none, as each speaker's speech allows."""
    if model.mixtures not in _priors:
        _priors[model.mixtures] = expected_sums(model.mixtures)
    return estimate_by_speaker(speech, _Transforms(model, _priors[model.mixtures]))


def unadapted(shard: Shard) -> Shard:
    return replace(shard, transforms=())


def _pooled_sums(shard: Shard, estimator: _Transforms) -> FmllrSums:
    return reduce(operator.iadd, estimator.statistics(shard))


def with_common_transform(speech: Sharded, model: AcousticModel) -> AcousticModel:
    """Fold the best single transform for all speakers into the projection.

    A new speaker's first pass runs with it, and the speaker's own transform starts from it. The transforms that
    `speech` holds do not fit the result.
    """
    estimator = _Transforms(model, expected_sums(model.mixtures))
    transform = solve_full(speech.total(_pooled_sums, estimator) + estimator.prior.scaled(_core.gmm.FMLLR_PRIOR_FRAMES))
    projection = model.projection.followed_by(transform[:, :-1])
    projection.matrix[:, -1] += transform[:, -1]
    return replace(model, projection=projection)


def count_transforms(shard: Shard) -> dict[int, str]:
    """The kind of transform that each speaker got."""

    def kind(transform: np.ndarray | None) -> str:
        return "none" if transform is None else "full" if np.triu(transform[:, :-1], 1).any() else "diagonal"

    return dict(zip(shard.speakers.tolist(), map(kind, shard.transforms), strict=True))
