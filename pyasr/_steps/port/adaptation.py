"""Moving a source model's Gaussians towards a little speech: MLLR, then MAP in steps from shared to own."""

from dataclasses import dataclass, replace

import numpy as np

from pyasr._base.arrays import gather_ranges
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import sum_rows
from pyasr._model.tree import Tree
from pyasr._steps.port.leaf_covariance import MOST_LEAVES, LeafCovariance
from pyasr._steps.train.estimation import VARIANCE_FLOOR, estimate_transitions, reestimate, scatter_about
from pyasr._steps.train.polyphones import Polyphones
from pyasr._steps.train.statistics import GaussianSums
from pyasr._steps.transforms.mllr import FEW, MANY, adapt_means

UPDATES = ("mllr+map", "mllr", "map", "ml")


@dataclass(frozen=True)
class Strengths:
    """How many frames each prior is worth. `shared` is for all copies of one source Gaussian together."""

    shared_means: float = 12.0
    own_means: float = 50.0
    state_variances: float = 300.0
    shared_variances: float = 50.0
    own_variances: float = 300.0
    shared_weights: float = 20.0
    own_weights: float = 50.0
    moves: float = 30.0


STRENGTHS = Strengths()


@dataclass(frozen=True, eq=False)
class Prior:
    """A model whose leaves hold copies of the source's Gaussians, and which of them learn together."""

    model: AcousticModel
    origins: np.ndarray  # for each Gaussian, the one that it is a copy of
    states: np.ndarray  # for each Gaussian, its phone's state
    covariance: LeafCovariance | None
    threads: int = 1  # for `adapt`; they change no result

    @staticmethod
    def of(source: AcousticModel, tree: Tree, seen: Polyphones | None, threads: int = 1) -> "Prior":
        """`tree` is the source's, or grown from it. Given the polyphones seen, leaves learn from similar ones."""
        model = source.with_tree(tree)
        parents = tree.untied()[1]
        origins = gather_ranges(source.mixtures.codebook_starts, source.mixtures.codebooks[parents])
        is_small = len(tree.leaves) <= MOST_LEAVES
        covariance = LeafCovariance.of(model, parents, seen, threads) if seen and is_small else None
        return Prior(model, origins, tree.leaf_roots()[model.mixtures.gaussian_codebooks], covariance, threads)


def adapt(prior: Prior, statistics: GaussianSums, update: str) -> AcousticModel:
    """The statistics may come from any model with the prior's Gaussians, such as the last round's result."""
    model, old = prior.model, prior.model.mixtures
    if update == "ml":
        return reestimate(model, statistics)
    counts = statistics.counts[:, None]  # every leaf has its own codebook, so these are the Gaussians' too
    means, frames = old.means, old.by_distribution(statistics.counts)
    if "mllr" in update:
        classes = FEW if "map" in update else MANY
        means = adapt_means(means, old.variances, statistics.counts, statistics.sums, classes, prior.threads)
    if "map" not in update:
        return replace(model, mixtures=replace(old, means=means, frames=frames))
    shared_counts = _pooled(counts, prior.origins)
    means = _map_means(prior, means, counts, shared_counts, statistics.sums)
    variances = _map_variances(prior, counts, shared_counts, scatter_about(means, counts, statistics))
    shared_weights = old.normalized(shared_counts[:, 0] + STRENGTHS.shared_weights * old.weights)
    weights = old.normalized(statistics.counts + STRENGTHS.own_weights * shared_weights)
    return replace(
        model,
        mixtures=replace(old, means=means, variances=variances, weights=weights, frames=frames),
        transitions=estimate_transitions(statistics.moves, model.transitions, STRENGTHS.moves),
    )


def _pooled(by_gaussian: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each Gaussian, the sum over its group."""
    return sum_rows(by_gaussian, groups, groups.max() + 1)[groups]


def _map_means(
    prior: Prior, means: np.ndarray, counts: np.ndarray, shared_counts: np.ndarray, sums: np.ndarray
) -> np.ndarray:
    """A shift for the leaf, one for all copies of a Gaussian, and one for the Gaussian alone."""
    mixtures = prior.model.mixtures

    def shared_shifts(errors: np.ndarray) -> np.ndarray:
        return _pooled(errors, prior.origins) / (shared_counts + STRENGTHS.shared_means)

    if prior.covariance is not None:
        errors, leaf_counts = sums - counts * means, mixtures.by_codebook(counts)
        leaf_errors = (mixtures.by_codebook(errors) / np.maximum(leaf_counts, 1e-3))[mixtures.gaussian_codebooks]
        # What a Gaussian does apart from its leaf is no news about similar leaves.
        errors -= counts * shared_shifts(errors - counts * leaf_errors)
        shifts = prior.covariance.shifts(leaf_counts[:, 0], mixtures.by_codebook(errors), prior.threads)
        means = means + shifts[mixtures.gaussian_codebooks]
    means = means + shared_shifts(sums - counts * means)
    return (sums + STRENGTHS.own_means * means) / (counts + STRENGTHS.own_means)


def _map_variances(prior: Prior, counts: np.ndarray, shared_counts: np.ndarray, scatters: np.ndarray) -> np.ndarray:
    """A scale for the whole model, one for each phone's state, then all copies of a Gaussian, then it alone."""
    variances, frames = prior.model.mixtures.variances, STRENGTHS.state_variances
    variances = variances * ((scatters / variances).sum(axis=0) + frames) / (counts.sum() + frames)
    variances *= (_pooled(scatters / variances, prior.states) + frames) / (_pooled(counts, prior.states) + frames)
    frames = STRENGTHS.shared_variances
    variances = (_pooled(scatters, prior.origins) + frames * variances) / (shared_counts + frames)
    frames = STRENGTHS.own_variances
    return np.maximum((scatters + frames * variances) / (counts + frames), VARIANCE_FLOOR)
