"""The update of a training pass, and the splitting of Gaussians."""

from dataclasses import dataclass, replace

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._features import as_encoder
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import NOISE_ID
from pyasr._steps.train.statistics import GaussianSums

VARIANCE_FLOOR = 0.01  # every projection gives features a variance near 1
USUAL_MOVES = np.array([0.65, 0.35, 0.0])  # no skips: they raised the errors
FRAMES_A_GAUSSIAN = 20
SIZE_POWER = 0.3  # a codebook's size grows with this power of its frames
TEMPER = 0.3
SPLIT_DISTANCE = 0.2  # in standard deviations


@dataclass(frozen=True)
class Smoothing:
    """How many frames the prior of each kind of parameter is worth."""

    means: float = 4.0
    variances: float = 40.0
    weights: float = 2.0
    moves: float = 10.0


SMOOTHING = Smoothing()


def reestimate(model: AcousticModel, statistics: GaussianSums, smoothing: Smoothing | None = None) -> AcousticModel:
    """Each Gaussian leans on its codebook, and each codebook on the whole model. With no smoothing this is EM."""
    smoothing = smoothing or SMOOTHING
    old = model.mixtures
    counts = old.by_gaussian(statistics.counts)[:, None]
    codebook_counts = old.by_codebook(counts)
    centres = _ratio(old.by_codebook(statistics.sums), codebook_counts, old.means[old.codebook_starts[:-1]])
    centres = centres[old.gaussian_codebooks]
    means = _ratio(statistics.sums + smoothing.means * centres, counts + smoothing.means, old.means)
    scatters = scatter_about(means, counts, statistics)
    overall = scatters.sum(axis=0) / max(counts.sum(), 1)
    pooled = _ratio(old.by_codebook(scatters) + smoothing.variances * overall, codebook_counts + smoothing.variances, 1)
    scatters += smoothing.variances * pooled[old.gaussian_codebooks]
    variances = _ratio(scatters, counts + smoothing.variances, old.variances)
    unseen = (codebook_counts[:, 0] == 0)[old.gaussian_codebooks]
    means[unseen], variances[unseen] = old.means[unseen], old.variances[unseen]

    shared = old.normalized(counts[old.weight_gaussians, 0] + 1e-3)
    mixtures = replace(
        old,
        means=means,
        variances=np.maximum(variances, VARIANCE_FLOOR),
        weights=old.normalized(statistics.counts + (smoothing.weights + 1e-10) * shared),
        frames=old.by_distribution(statistics.counts),
    )
    transitions = estimate_transitions(statistics.moves, USUAL_MOVES, smoothing.moves)
    return replace(model, mixtures=mixtures, transitions=transitions)


def tempered(model: AcousticModel) -> AcousticModel:
    """Draw the variances of speech towards their common value: new speakers and words vary more than the known ones.

    Not with an encoder, whose variances differ for good reasons.
    """
    if as_encoder(model.front_end).is_reduced:
        return model
    old = model.mixtures
    pauses = old.codebooks[model.tree.nodes[model.tree.roots[: NOISE_ID + 1].ravel(), 1]]
    is_speech = ~np.isin(old.gaussian_codebooks, pauses)
    frames = old.by_gaussian(old.weights * (old.frames + 1e-3)[old.weight_distributions])[is_speech]
    logs = np.log(old.variances[is_speech])
    variances = old.variances.copy()
    variances[is_speech] = np.exp((1 - TEMPER) * logs + TEMPER * np.average(logs, axis=0, weights=frames))
    return replace(model, mixtures=replace(old, variances=variances))


def scatter_about(means: np.ndarray, counts: np.ndarray, statistics: GaussianSums) -> np.ndarray:
    return np.maximum(statistics.squares + means * (counts * means - 2 * statistics.sums), 0)


def estimate_transitions(moves: np.ndarray, prior: np.ndarray, prior_frames: float) -> np.ndarray:
    smoothed = moves + (prior_frames + 1e-10) * prior
    return (smoothed / smoothed.sum(axis=1, keepdims=True)).astype(np.float32)


def _ratio(numerators: np.ndarray, counts: np.ndarray, otherwise: np.ndarray | float) -> np.ndarray:
    return np.where(counts > 1e-6, numerators / np.maximum(counts, 1e-6), otherwise)


def codebook_sizes(mixtures: Mixtures, gaussians: int) -> np.ndarray:
    """About `gaussians` in all: more where there is more speech, but never more than the speech can train."""
    frames = np.bincount(mixtures.codebooks, mixtures.frames, len(mixtures.sizes))
    shares = frames**SIZE_POWER
    sizes = np.round(gaussians * shares / max(shares.sum(), 1))
    return np.maximum(np.minimum(sizes, frames // FRAMES_A_GAUSSIAN), 1).astype(np.int32)


def split_towards(mixtures: Mixtures, sizes: np.ndarray) -> Mixtures:
    """Halve each codebook's heaviest Gaussians until it has its size; none is halved twice."""
    extra = np.clip(sizes - mixtures.sizes, 0, mixtures.sizes)
    if not extra.any():
        return mixtures
    mass = mixtures.by_gaussian(mixtures.weights * (mixtures.frames[mixtures.weight_distributions] + 1))
    codebooks = mixtures.gaussian_codebooks
    rank = np.empty(len(mass), np.int64)
    rank[np.lexsort((-mass, codebooks))] = np.arange(len(mass)) - mixtures.codebook_starts[codebooks]
    copies = 1 + (rank < extra[codebooks])
    firsts = starts_of(copies)[:-1][copies == 2]
    means, variances = mixtures.means.repeat(copies, axis=0), mixtures.variances.repeat(copies, axis=0)
    signs = np.random.default_rng(len(mass)).integers(0, 2, (len(firsts), mixtures.dim), np.int8) * 2 - 1
    step = SPLIT_DISTANCE * signs * np.sqrt(variances[firsts])
    means[firsts] += step
    means[firsts + 1] -= step
    weight_copies = copies[mixtures.weight_gaussians]
    weights = (mixtures.weights / weight_copies).repeat(weight_copies)
    return Mixtures(means, variances, starts_of(mixtures.sizes + extra), mixtures.codebooks, weights, mixtures.frames)
