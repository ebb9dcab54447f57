"""Rank-based likelihoods: a leaf's score depends only on how many leaves fit the frame better.

After Bahl et al., Robust methods for using context-dependent features and models in a continuous speech graph.
"""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyasr._base.files import cache_folder
from pyasr._core.hmm import Decodable
from pyasr._corpus import Utterance
from pyasr._execution.sums import Sums
from pyasr._model.acoustic import AcousticModel
from pyasr._model.scorer import Scorer
from pyasr._steps.align.alignment import align
from pyasr._steps.shards.scores import scores_in_blocks
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.subsets import drawn, only
from pyasr._steps.transforms.fmllr import adapt_speakers

COUNTED_SECONDS = 100
USUAL_SCALE = 2.0  # log probabilities of ranks lie closer together than log densities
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


@dataclass
class RankSums(Sums):
    counts: np.ndarray  # how often the aligned leaf has each rank
    deficits: np.ndarray  # for each rank, how far its leaf's log density lies below the best, summed over the frames


def estimate_rank_scores(aligned: Sharded, model: AcousticModel) -> np.ndarray:
    """The score of each rank along guessed words, whose leaves rank too well to tell the scale."""
    logs = smoothed_log_probabilities(aligned.total(count_ranks, model).counts)
    return (USUAL_SCALE * model.scorer.scale * logs).astype(np.float32)


def rank_scores_of(speech: Sharded, model: AcousticModel, utterances: Sequence[Utterance]) -> np.ndarray | None:
    """The score of each rank along the transcripts of a sample of the training speech, if it has any phones."""
    model = model.without_network()
    sample = align(only(speech, drawn(utterances, COUNTED_SECONDS)), model)
    sums = (adapt_speakers(sample, model) if model.speaker_adaptive else sample).total(count_ranks, model)
    return scaled_rank_scores(sums) if sums.deficits.any() else None


def scaled_rank_scores(sums: RankSums) -> np.ndarray:
    """Scaled so that the likely ranks lie as far behind the first as their densities: one LM weight then suits both."""
    logs = smoothed_log_probabilities(sums.counts)
    scale = np.exp(logs) @ sums.deficits / sums.counts.sum() / (np.exp(logs) @ (logs[0] - logs))
    return (scale * logs).astype(np.float32)


def count_ranks(shard: Shard, model: AcousticModel) -> RankSums:
    """Pauses are left out: they nearly always come first, and their share differs between recordings."""
    frames, leaves, _ = shard.spread_speech(shard.distributions(model.tree))
    sums = RankSums(np.zeros(model.scorer.distributions), np.zeros(model.scorer.distributions))
    for rows, densities in scores_in_blocks(model.scorer, shard.features_once(model.projection)[frames]):
        own = np.take_along_axis(densities, leaves[rows, None], axis=1)
        sums.counts += np.bincount((densities > own).sum(axis=1), minlength=len(sums.counts))
        falling = np.sort(densities, axis=1)[:, ::-1].sum(axis=0, dtype=float)
        sums.deficits += falling[0] - falling
    return sums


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
