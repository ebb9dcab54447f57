"""Linear discriminant analysis of spliced frames, with the model's distributions as classes."""

from dataclasses import dataclass

import numpy as np

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._execution.sums import Sums
from pyasr._features import as_encoder
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.tree import Tree
from pyasr._steps.shards.shard import Posteriors, Shard, Sharded

DIMENSIONS = 40  # 32 and 52 do no better, nor 60 with an encoder
SHRINKAGE = 1e-4  # of the within-class covariance towards its diagonal, so that it always has an inverse
# An encoder's frames have seen their neighbours already, and interpolation makes them nearly dependent.
ENCODER_CONTEXT, ENCODER_SHRINKAGE = 1, 0.01


@dataclass
class LdaSums(Sums):
    classes: np.ndarray  # a row is a class's count, then its sums
    scatter: np.ndarray


def lda_sums(shard: Shard, tree: Tree, classes: int, context: int) -> LdaSums:
    width = (2 * context + 1) * len(shard.shifts[0])
    spliced = shard.features_once(Projection(context, np.eye(width, width + 1, dtype=np.float32)))
    return class_sums(spliced, shard.spread_speech(shard.distributions(tree)), classes)


def class_sums(frames: np.ndarray, posteriors: Posteriors, classes: int) -> LdaSums:
    width = frames.shape[1]
    moments = _core.gmm.class_moments(frames, *posteriors, classes)
    parts = (posteriors.where(slice(first, first + 4096)) for first in range(0, len(posteriors.frames), 4096))
    blocks = (frames[part.frames] * np.sqrt(part.weights)[:, None] for part in parts)
    scatter = sum(((block.T @ block).astype(float) for block in blocks), np.zeros((width, width)))
    return LdaSums(moments[:, : width + 1].astype(float), scatter)


def solve_lda(sums: LdaSums, dimensions: int, shrinkage: float = SHRINKAGE) -> np.ndarray:
    """[dimension, column + 1]: the result has zero mean, and unit variance within classes."""
    counts, totals = sums.classes[:, 0], sums.classes[:, 1:]
    frames = counts.sum()
    mean = totals.sum(axis=0) / frames
    means_scatter = (totals / np.maximum(counts, 1)[:, None]).T @ totals / frames
    within, between = sums.scatter / frames - means_scatter, means_scatter - np.outer(mean, mean)
    within += np.diag(shrinkage * np.diag(sums.scatter) / frames + 1e-10)
    whitening = np.linalg.inv(np.linalg.cholesky(within))
    _, directions = np.linalg.eigh(whitening @ between @ whitening.T)
    linear = directions[:, ::-1][:, :dimensions].T @ whitening
    return np.column_stack([linear, -linear @ mean]).astype(np.float32)


def estimate_lda(speech: Sharded, model: AcousticModel, dimensions: int | None = None) -> Projection:
    """Pauses are left out: they are plentiful and easy, and would claim the best directions."""
    is_encoder = as_encoder(model.front_end).is_reduced
    context, shrinkage = (ENCODER_CONTEXT, ENCODER_SHRINKAGE) if is_encoder else (model.projection.context, SHRINKAGE)
    if (dimensions or 0) > (width := (2 * context + 1) * model.front_end.dim):
        raise InputError(f"an LDA of this front end has at most {width} dimensions, not {dimensions}: ask for fewer.")
    sums = speech.total(lda_sums, model.tree, len(model.transitions), context)
    return Projection(context, solve_lda(sums, dimensions or DIMENSIONS, shrinkage))
