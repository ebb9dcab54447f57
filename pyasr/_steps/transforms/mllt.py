"""MLLT: the rotation under which diagonal Gaussians fit best (Gales, Semi-tied covariance matrices for HMMs)."""

from dataclasses import dataclass, replace

import numpy as np

from pyasr import _core
from pyasr._execution.sums import Sums
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.shards.shard import Shard, Sharded

ENOUGH_FRAMES = 150_000
PRIOR_FRAMES = 100  # of uncorrelated features
ITERATIONS = 200


@dataclass
class MlltSums(Sums):
    scatters: np.ndarray  # [dimension]: of the frames, weighted by their Gaussians' precision in that dimension
    counts: np.ndarray
    sums: np.ndarray


def mllt_sums(shard: Shard, model: AcousticModel, stride: int) -> MlltSums:
    posteriors = shard.spread_speech(shard.distributions(model.tree)).where(slice(None, None, stride))
    features = shard.features(model.projection)[posteriors.frames]
    posteriors = posteriors._replace(frames=np.arange(len(features), dtype=np.int32))
    precisions, _ = model.mixtures.core.frame_precisions(features, *posteriors)
    counts, sums, _, _ = model.mixtures.core.accumulate(features, *posteriors)
    return MlltSums(_core.gmm.weighted_scatters(features, precisions), counts, sums)


def solve_mllt(model: AcousticModel, sums: MlltSums) -> np.ndarray:
    mixtures = model.mixtures
    means, precisions = mixtures.means, 1 / mixtures.variances
    counts = mixtures.by_gaussian(sums.counts)[:, None]
    centres = sums.sums / np.maximum(counts, 1e-6)
    # The scatter about each mean is the raw scatter, less that of the frames' centre, plus the centre's offset.
    scatters = sums.scatters - _core.gmm.weighted_scatters(centres, counts * precisions)
    scatters += _core.gmm.weighted_scatters(centres - means, counts * precisions)
    identity = np.eye(mixtures.dim)
    scatters += PRIOR_FRAMES * identity
    return _core.gmm.solve_fmllr(scatters, 0 * identity, counts.sum() + PRIOR_FRAMES, identity, ITERATIONS)


def rotate(speech: Sharded, model: AcousticModel) -> AcousticModel:
    """One update of the rotation. Speakers' transforms would no longer fit, so it comes before them."""
    stride = max(1, int(model.mixtures.frames.sum() // ENOUGH_FRAMES))
    rotation = solve_mllt(model, speech.total(mllt_sums, model, stride))
    mixtures = replace(model.mixtures, means=model.mixtures.means @ rotation.T)
    return replace(model, projection=model.projection.followed_by(rotation), mixtures=mixtures)
