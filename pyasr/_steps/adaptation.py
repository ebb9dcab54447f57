"""Moving a source model's Gaussians towards a little speech: MLLR, then MAP."""

from dataclasses import replace

import numpy as np

from pyasr._model.acoustic import AcousticModel
from pyasr._steps.estimation import VARIANCE_FLOOR, estimate_transitions, reestimate, scatter_about
from pyasr._steps.mllr import adapt_means
from pyasr._steps.statistics import Statistics

UPDATES = ("mllr+map", "mllr", "map", "ml")
MEAN_FRAMES = 15.0
VARIANCE_FRAMES = 50.0
WEIGHT_FRAMES = 20.0
MOVE_FRAMES = 30.0
SCALE_VARIANCES = True


def adapt(prior: AcousticModel, statistics: Statistics, update: str, shifts=None) -> AcousticModel:
    """The statistics may come from any model with the prior's Gaussians, such as the last round's result."""
    if update == "ml":
        return reestimate(prior, statistics)
    old = prior.mixtures
    counts = old.by_gaussian(statistics.counts)[:, None]
    means = old.means
    if "mllr" in update:
        means = adapt_means(means, old.variances, counts[:, 0], statistics.sums)
    if "map" not in update:
        return replace(prior, mixtures=replace(old, means=means))
    if shifts is not None:
        trust = MEAN_FRAMES / (counts + MEAN_FRAMES)
        means = (
            means
            + shifts(
                old.by_codebook(counts * trust)[:, 0], old.by_codebook(trust * (statistics.sums - counts * means))
            )[old.gaussian_codebooks]
        )
    adapted = (statistics.sums + MEAN_FRAMES * means) / (counts + MEAN_FRAMES)
    scatters = scatter_about(adapted, counts, statistics) + MEAN_FRAMES * (adapted - means) ** 2
    variances = old.variances
    if SCALE_VARIANCES:
        variances = variances * (scatters / variances).sum(axis=0) / counts.sum()
    mixtures = replace(
        old,
        means=adapted,
        variances=np.maximum((scatters + VARIANCE_FRAMES * variances) / (counts + VARIANCE_FRAMES), VARIANCE_FLOOR),
        weights=old.normalized(statistics.counts + WEIGHT_FRAMES * old.weights),
        frames=old.by_distribution(statistics.counts),
    )
    return replace(
        prior, mixtures=mixtures, transitions=estimate_transitions(statistics.moves, prior.transitions, MOVE_FRAMES)
    )
