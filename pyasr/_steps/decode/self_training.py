"""Adapting a model to speech that has no transcripts, from its own guesses.

Each fold of the speech is decoded by a model that learnt from the other folds only, so that no error confirms itself
(Shinozaki et al., Unsupervised cross-validation adaptation algorithms for improved adaptation performance).
"""

from dataclasses import dataclass, replace

import numpy as np

from pyasr._execution.sums import Sums
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.recognition import DecodingGraph, Search, batches, guess
from pyasr._steps.port.adaptation import Prior, adapt
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.train.polyphones import collect_polyphones
from pyasr._steps.train.statistics import GaussianSums
from pyasr._steps.transforms.fmllr import adapt_speakers

USUAL_ROUNDS = 3  # for a language new to the model; after a port, they gain nothing
FOLDS = 4
LEAST_FRAMES = 3000  # with less, the other folds have nothing to teach


@dataclass
class _FoldSums(Sums):
    counts: np.ndarray  # each as in GaussianSums, with the fold first
    sums: np.ndarray
    squares: np.ndarray

    def without(self, fold: int | None, model: AcousticModel) -> GaussianSums:
        others = np.arange(FOLDS) != fold
        counts, sums, squares = (each[others].sum(axis=0) for each in (self.counts, self.sums, self.squares))
        return GaussianSums(counts, sums, squares, 0, 0 * model.transitions)


def _fold_sums(shard: Shard, model: AcousticModel) -> _FoldSums:
    firsts = [batch[0] for batch in batches(shard.block.starts)]
    features, posteriors = shard.features(model.projection), shard.spread(shard.distributions(model.tree))
    folds = (np.searchsorted(firsts, posteriors.frames, "right") - 1) % FOLDS
    parts = (model.mixtures.core.accumulate(features, *posteriors.where(folds == fold)) for fold in range(FOLDS))
    counts, sums, squares, _ = zip(*parts, strict=True)
    return _FoldSums(np.stack(counts), np.stack(sums), np.stack(squares))


def learn_from_guesses(
    speech: Sharded, graph: DecodingGraph, search: Search, rounds: int
) -> tuple[Sharded, DecodingGraph]:
    """From speech that has had its first pass. Each of the model's leaves has a codebook of its own."""
    if not rounds:
        return speech, graph
    model = graph.model
    seen = collect_polyphones(speech, model.projection, max(model.tree.context, 1))
    if seen.counts.sum() < LEAST_FRAMES:
        return speech, graph
    prior = Prior.of(model, model.tree, seen, speech.workers.jobs)
    for number in range(rounds):
        if number:
            speech = guess(speech, graph, search, "self-training")
            speech = adapt_speakers(align(speech, model), model)
        sums = speech.total(_fold_sums, model)
        *by_fold, whole = (adapt(prior, sums.without(fold, model), "mllr+map") for fold in (*range(FOLDS), None))
        model, graph = whole, replace(graph, by_fold=tuple(each.scorer for each in by_fold))
    return speech, graph
