"""The sums from which Gaussians, weights and transitions are estimated."""

from dataclasses import dataclass

import numpy as np

from pyasr import _core
from pyasr._execution.sums import Sums
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.align.alignment import search_arguments
from pyasr._steps.shards.shard import Shard

POSTERIOR_SCALE = 0.5  # successive frames are not independent, so raw posteriors are too sharp


@dataclass
class GaussianSums(Sums):
    counts: np.ndarray  # one for each mixture weight
    sums: np.ndarray  # [Gaussian, dimension]
    squares: np.ndarray
    log_likelihood: float
    moves: np.ndarray  # [distribution, move]

    def scaled(self, factor: float) -> "GaussianSums":
        return GaussianSums(*(factor * value for value in vars(self).values()))


def along_alignment(shard: Shard, model: AcousticModel) -> GaussianSums:
    distributions = shard.distributions(model.tree)
    sums = model.mixtures.core.accumulate(shard.features(model.projection), *shard.spread(distributions))
    return GaussianSums(*sums, shard.moves(distributions, len(model.transitions)))


def over_all_paths(shard: Shard, model: AcousticModel) -> GaussianSums:
    features = shard.features(model.projection)
    frames, distributions, weights, moves, _ = _core.hmm.forward_backward(
        *search_arguments(shard, model, features), POSTERIOR_SCALE / model.scorer.scale
    )
    return GaussianSums(*model.mixtures.core.accumulate(features, frames, distributions, weights), moves)


TRAININGS = {"viterbi": along_alignment, "forward-backward": over_all_paths}
