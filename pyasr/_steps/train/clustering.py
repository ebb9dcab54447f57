"""Mixtures made by clustering each leaf's aligned frames. Both ways start from one Gaussian a leaf."""

from dataclasses import replace

import numpy as np

from pyasr._base.arrays import gather_ranges, owners, starts_of
from pyasr._base.progress import track
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.train.estimation import FRAMES_A_GAUSSIAN, reestimate, split_towards
from pyasr._steps.train.statistics import along_alignment

ITERATIONS = 4
SHARP_VARIANCE = 0.01  # so small beside the features' own that a frame goes to its nearest mean alone
DRAWS = 4  # frames drawn for each seed wanted, so that few leaves come out short
BIC_SIZES = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)


def by_kmeans(speech: Sharded, model: AcousticModel, wanted: np.ndarray) -> AcousticModel:
    """So many Gaussians for each leaf, from random frames as seeds."""
    single = model.mixtures
    drawn = list(speech.gather(_draw, model, DRAWS * wanted / np.maximum(single.frames, 1)))
    # Each leaf's mean comes last in its lottery, for a leaf of which nothing was drawn.
    leaves = np.concatenate([*(own for own, _ in drawn), np.arange(len(wanted))])
    seeds = np.concatenate([*(frames for _, frames in drawn), single.means])
    lots = np.random.default_rng(0).random(len(leaves))
    lots[-len(wanted) :] = 1
    available = np.bincount(leaves)
    sizes = np.minimum(wanted, available)
    starts = starts_of(sizes)
    own = owners(starts)
    chosen = np.lexsort((lots, leaves))[starts_of(available)[own] + np.arange(len(own)) - starts[own]]
    seeded = Mixtures(seeds[chosen], single.variances[own], starts, single.codebooks, 1 / sizes[own], single.frames)
    return _lloyd(speech, replace(model, mixtures=seeded))


def by_bic(speech: Sharded, model: AcousticModel) -> AcousticModel:
    """Each leaf takes more Gaussians for as long as its Bayesian information criterion rises.

    After Chen and Gopalakrishnan, Clustering via the Bayesian information criterion.
    """
    growing = np.ones(len(model.transitions), bool)
    for size in track(BIC_SIZES, "mixture-sizes", len(BIC_SIZES)):
        best = model.mixtures
        growing &= best.frames >= size * FRAMES_A_GAUSSIAN
        if growing.any():
            trial = _lloyd(speech, replace(model, mixtures=split_towards(best, size * growing))).mixtures
            growing &= bic(trial) > bic(best)
            model = replace(model, mixtures=either(growing, trial, best))
    return model


def bic(mixtures: Mixtures) -> np.ndarray:
    """Of each leaf, up to a constant, taking its Gaussians for the moments of its clusters."""
    fit = mixtures.weights * (np.log(mixtures.weights) - 0.5 * np.log(mixtures.variances).sum(axis=1))
    parameters = mixtures.sizes * (2 * mixtures.dim + 1)
    return mixtures.frames * mixtures.by_distribution(fit) - 0.5 * parameters * np.log(np.maximum(mixtures.frames, 1))


def _draw(shard: Shard, model: AcousticModel, chances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    frames, leaves, _ = shard.spread(shard.distributions(model.tree))
    drawn = np.random.default_rng(len(frames)).random(len(frames)) < chances[leaves]
    return leaves[drawn], shard.features(model.projection)[frames[drawn]]


def _lloyd(speech: Sharded, model: AcousticModel) -> AcousticModel:
    """K-means as training passes, so that no frame leaves its shard."""
    for _ in range(ITERATIONS):
        sharp = replace(model.mixtures, variances=np.full_like(model.mixtures.means, SHARP_VARIANCE))
        model = reestimate(model, speech.total(along_alignment, replace(model, mixtures=sharp)))
    return model


def either(takes_first: np.ndarray, first: Mixtures, second: Mixtures) -> Mixtures:
    """Each leaf's mixture from one of two models, whose leaves have their own codebooks."""
    starts = starts_of(np.concatenate([first.sizes, second.sizes]))
    chosen = np.arange(len(takes_first)) + len(takes_first) * ~takes_first
    means, variances, weights = (
        np.concatenate([getattr(first, name), getattr(second, name)])[gather_ranges(starts, chosen)]
        for name in ("means", "variances", "weights")
    )
    frames = np.where(takes_first, first.frames, second.frames)
    return Mixtures(means, variances, starts_of(np.diff(starts)[chosen]), first.codebooks, weights, frames)
