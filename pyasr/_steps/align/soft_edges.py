"""Phone boundaries as means over all paths, between frames, where Viterbi gives those of the best path."""

import numpy as np

from pyasr import _core
from pyasr._base.arrays import owners, starts_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import STATES
from pyasr._steps.align.alignment import search_arguments
from pyasr._steps.shards.shard import Posteriors, Shard

SCALE = 0.1  # of log probabilities: frames overlap, so unscaled they are far too sure
REACH = 1  # tokens on each side that may share a frame; at 2, a pause before a short word takes those of one after


def expected_frames(shard: Shard, model: AcousticModel) -> np.ndarray:
    """How long each token of the shard's alignment lasts. An utterance's tokens still add up to its frames."""
    found = shard.aligned
    arguments = search_arguments(shard, model, shard.features(model.projection))
    posteriors = Posteriors(*_core.hmm.forward_backward(*arguments, SCALE / model.scorer.scale)[:3])
    has_path = np.repeat(np.diff(found.starts) > 0, np.diff(shard.block.starts))
    posteriors = posteriors.where(has_path[posteriors.frames])
    posteriors = posteriors._replace(frames=(np.cumsum(has_path) - 1)[posteriors.frames])
    distributions = shard.distributions(model.tree).reshape(-1, STATES)
    return share_frames(found.durations.sum(axis=1), distributions, owners(found.starts), posteriors)


def share_frames(
    lengths: np.ndarray, distributions: np.ndarray, utterances: np.ndarray, posteriors: Posteriors
) -> np.ndarray:
    """Each posterior goes to the nearest token that has its distribution. The first three have a row a token.

    One that no token near by has, from another variant or a pause that the best path lacks, stays where it is.
    """
    edges, frames = starts_of(lengths), posteriors.frames
    givers = owners(edges)[frames]
    takers, nearest = givers.copy(), np.full(len(frames), np.inf)
    for step in range(-REACH, REACH + 1):
        tokens = np.clip(givers + step, 0, len(lengths) - 1)
        distances = np.maximum(edges[tokens] - frames, frames + 1 - edges[tokens + 1])
        fits = (distributions[tokens] == posteriors.classes[:, None]).any(axis=1)
        better = fits & (utterances[tokens] == utterances[givers]) & (distances < nearest)
        takers[better], nearest[better] = tokens[better], distances[better]
    given, taken = (np.bincount(tokens, posteriors.weights, len(lengths)) for tokens in (givers, takers))
    return np.maximum(lengths - given + taken, 0)
