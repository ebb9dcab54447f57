"""Making a space of voices from the speech of many.

Eigenvoices (Kenny et al., Eigenvoice modeling with sparse training data), then an LDA over seconds of each speaker.
"""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from pyasr._model.model import VOICE_DIMENSIONS
from pyasr._steps.voices.space import Background, VoiceSpace

GAUSSIANS, EIGENVOICES = 128, 120
MIXTURE_FRAMES, MIXTURE_ROUNDS, EIGENVOICE_ROUNDS = 200_000, 5, 6
FRAME_WEIGHT = 0.3  # neighbouring frames are far from independent
STRETCH = 100  # frames


def learn_space(
    voices: Sequence[np.ndarray],
    gaussians: int = GAUSSIANS,
    eigenvoices: int = EIGENVOICES,
    dimensions: int = VOICE_DIMENSIONS,
) -> VoiceSpace:
    """From the frames of each voice. The number of Gaussians is a power of two."""
    random, frames = np.random.default_rng(0), np.concatenate(voices)
    background = _background(frames[random.permutation(len(frames))[:MIXTURE_FRAMES]], gaussians, random)
    found = [background.offsets(own[None], np.full((1, len(own)), FRAME_WEIGHT, np.float32)) for own in voices]
    counts, offsets = (np.concatenate(each) for each in zip(*found, strict=True))
    eigen = random.normal(0, 0.05, (*background.means.shape, eigenvoices)).astype(np.float32)
    for _ in range(EIGENVOICE_ROUNDS):
        eigen = _better_eigenvoices(eigen, counts, offsets)
    space = VoiceSpace(background, eigen.reshape(-1, eigenvoices), np.zeros(eigenvoices, np.float32))
    return _discriminating(space, [own for own in voices if len(own) >= 2 * STRETCH], dimensions)


def _background(frames: np.ndarray, gaussians: int, random: np.random.Generator) -> Background:
    spread = frames.std(axis=0, keepdims=True)
    mixture = Background(np.ones(1, np.float32), frames.mean(axis=0, keepdims=True), spread)
    while len(mixture.weights) < gaussians:
        shifts = 0.2 * mixture.deviations * random.standard_normal(mixture.means.shape, np.float32)
        means = np.vstack([mixture.means + shifts, mixture.means - shifts])
        mixture = Background(np.tile(mixture.weights, 2) / 2, means, np.tile(mixture.deviations, (2, 1)))
        for _ in range(MIXTURE_ROUNDS):
            shares = mixture.posteriors(frames)
            counts = shares.sum(axis=0)[:, None] + 1e-3
            means = shares.T @ frames / counts
            deviations = np.sqrt(np.maximum(shares.T @ frames**2 / counts - means**2, (0.1 * spread) ** 2))
            mixture = Background(counts[:, 0] / counts.sum(), means, deviations)
    return mixture


def _better_eigenvoices(eigen: np.ndarray, counts: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """A step of EM on [Gaussian, cepstrum, eigenvoice], after which the voices' spread is made that of the prior."""
    rank = eigen.shape[2]
    curvatures = (eigen.transpose(0, 2, 1) @ eigen).reshape(len(eigen), -1)
    covariances = np.linalg.inv((counts @ curvatures).reshape(-1, rank, rank) + np.eye(rank, dtype=np.float32))
    places = (covariances @ (offsets @ eigen.reshape(-1, rank))[..., None])[..., 0]
    squares = covariances + places[:, :, None] * places[:, None]
    weighted = (counts.T @ squares.reshape(len(counts), -1)).reshape(-1, rank, rank)
    products = (offsets.T @ places).reshape(eigen.shape)
    solved = np.linalg.solve(weighted, products.transpose(0, 2, 1)).transpose(0, 2, 1)
    return solved @ np.linalg.cholesky(squares.mean(axis=0))


def _discriminating(space: VoiceSpace, voices: Sequence[np.ndarray], dimensions: int) -> VoiceSpace:
    """What is said moves a second of speech more than who says it does. The LDA undoes that."""
    stretches = (own[: len(own) // STRETCH * STRETCH].reshape(-1, STRETCH, own.shape[1]) for own in voices)
    points = [space.sums(own, np.ones(own.shape[:2], bool)) / STRETCH for own in stretches]
    means = np.array([own.mean(axis=0) for own in points])
    rests = np.vstack([(own - own.mean(axis=0)) * (len(own) / (len(own) - 1)) ** 0.5 for own in points])
    best = scipy.linalg.eigh(np.cov(means.T), rests.T @ rests / len(rests))[1][:, ::-1][:, :dimensions].astype(
        np.float32
    )
    return VoiceSpace(space.background, space.projection @ best, means.mean(axis=0) @ best)
