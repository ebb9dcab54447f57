"""Rank-based likelihoods: a leaf's score depends only on how many leaves fit the frame better.

After Bahl et al., Robust methods for using context-dependent features and models in a continuous speech graph.
"""

import tempfile
from dataclasses import dataclass

import numpy as np

from pyasr._base.files import cache_folder
from pyasr._core.hmm import Decodable
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import NOISE_ID, STATES
from pyasr._model.scorer import Scorer
from pyasr._steps.shards.scores import scores_in_blocks
from pyasr._steps.shards.shard import Shard, Sharded

SCALE = 2.0  # log probabilities of ranks lie closer together than log densities; so scaled, one LM weight suits both
PRIOR_FRAMES = 100.0  # spread as 1 / rank
BIN_GROWTH = 1.5
MOST_SCORES_IN_MEMORY = 1 << 24


@dataclass(frozen=True, eq=False)
class RankScorer:
    ranked_by: Scorer
    by_rank: np.ndarray  # the score of each

    @property
    def distributions(self) -> int:
        return self.ranked_by.distributions

    @property
    def columns(self) -> int:
        return self.ranked_by.columns

    @property
    def scale(self) -> float:
        return self.ranked_by.scale

    def scores(self, frames: np.ndarray) -> np.ndarray:
        """Leaves that fit equally well share the better rank."""
        table = _empty_table(len(frames), len(self.by_rank))
        for rows, densities in scores_in_blocks(self.ranked_by, frames):
            order = np.argsort(-densities, axis=1)
            falling = np.take_along_axis(densities, order, axis=1)
            scores = np.tile(self.by_rank, (len(order), 1))
            scores[:, 1:][falling[:, 1:] == falling[:, :-1]] = np.inf
            np.put_along_axis(table[rows], order, np.minimum.accumulate(scores, axis=1), axis=1)
        return table

    def decodable(self, frames: np.ndarray) -> Decodable:
        return Decodable.of_scores(self.scores(frames))


def estimate_rank_scores(aligned: Sharded, model: AcousticModel) -> np.ndarray:
    """The score of each rank, from how often the aligned leaf has it."""
    logs = smoothed_log_probabilities(aligned.total(count_ranks, model))
    return (SCALE * model.scorer.scale * logs).astype(np.float32)


def count_ranks(shard: Shard, model: AcousticModel) -> np.ndarray:
    """Pauses are left out: they nearly always come first, and their share differs between recordings."""
    is_speech = shard.spread(shard.aligned.phones.repeat(STATES) > NOISE_ID).classes
    frames, leaves, _ = shard.spread(shard.distributions(model.tree)).where(is_speech)
    counts = np.zeros(model.scorer.distributions)
    for rows, densities in scores_in_blocks(model.scorer, shard.features(model.projection)[frames]):
        own = np.take_along_axis(densities, leaves[rows, None], axis=1)
        counts += np.bincount((densities > own).sum(axis=1), minlength=len(counts))
    return counts


def smoothed_log_probabilities(counts: np.ndarray) -> np.ndarray:
    """A distribution over ranks that never rises and is nowhere zero.

    Ranks are pooled in bins of growing width, a bin that is no lower than the one before joins it, and the levels
    are joined by straight lines on logarithmic axes.
    """
    ranks = np.arange(1, len(counts) + 1)
    counts = counts + PRIOR_FRAMES / ranks / (1 / ranks).sum()
    bins = np.unique((np.log(ranks) / np.log(BIN_GROWTH)).astype(int), return_inverse=True)[1]
    pools: list[np.ndarray] = []  # count, width, sum of log ranks
    for pool in np.column_stack([np.bincount(bins, each) for each in (counts, None, np.log(ranks))]):
        while pools and pool[0] / pool[1] >= pools[-1][0] / pools[-1][1]:
            pool = pool + pools.pop()
        pools.append(pool)
    totals, widths, places = np.transpose(pools)
    levels = np.interp(np.log(ranks), places / widths, np.log(totals / widths))
    return levels - np.log(np.exp(levels).sum())


def _empty_table(frames: int, leaves: int) -> np.ndarray:
    """The decoder needs an utterance whole, so the table of a long one lies in a nameless file."""
    if frames * leaves <= MOST_SCORES_IN_MEMORY:
        return np.empty((frames, leaves), np.float32)
    folder = cache_folder()
    with tempfile.TemporaryFile(dir=folder if folder.is_dir() else None) as file:
        for _ in range(frames):  # written, not merely sized: a full disk must be an error here, not a signal later
            file.write(bytes(4 * leaves))
        file.flush()
        return np.memmap(file, np.float32, "r+", shape=(frames, leaves))
