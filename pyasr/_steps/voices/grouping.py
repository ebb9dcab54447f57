"""Grouping the steps of a recording by voice.

It starts from too many voices, gives each step to one of them through an HMM in which turns last, and joins the two
nearest for as long as there are too many. After Diez et al., Speaker diarization based on Bayesian HMM with eigenvoice
priors, with directions in place of Gaussians.
"""

from typing import NamedTuple

import numpy as np

from pyasr._core.hmm import weigh_turns
from pyasr._steps.voices.space import directions

FRAMES = 10  # of a step
WINDOW = 150  # frames, of the stretches that the first groups are made of
MOST_WINDOWS = 3000
FIRST_VOICES = 20
ROUNDS = 4
SHARPNESS = 0.15  # the log-likelihood of a frame that points straight at a voice
LEAST_FRAMES = 100
CHANCE_FRAMES = 600  # with so few, a voice lies as far from itself by chance
# Two voices are apart, as 1 less their cosine, by the first if both speak much of the time, and else by the second.
APART, FAR_APART = 0.12, 0.65
SMALL_SHARE = 0.2


class Steps(NamedTuple):
    sums: np.ndarray  # in the space of voices
    frames: np.ndarray  # of speech
    changes: np.ndarray  # the chance that a turn begins


def group_steps(steps: Steps, voices: int | None = None) -> np.ndarray:
    """Each step's voice, numbered in the order in which they first speak."""
    windows = (np.cumsum(steps.frames) // WINDOW).astype(int).clip(max=max(int(steps.frames.sum() // WINDOW) - 1, 0))
    if voices == 1 or not windows.any():
        return np.zeros(len(windows), int)
    starts = np.flatnonzero(np.diff(windows, prepend=-1))
    sums, frames = np.add.reduceat(steps.sums, starts), np.add.reduceat(steps.frames, starts)
    steps = steps._replace(sums=steps.sums * np.float32(np.linalg.norm(frames) / (np.linalg.norm(sums) + 1e-9)))
    centres = _first_centres(directions(sums), max(FIRST_VOICES, 2 * (voices or 0)))
    while True:
        shares = _refined(steps, centres, voices or 1)
        centres, frames = shares.T @ steps.sums, steps.frames @ shares
        if len(centres) <= (voices or 1):
            break
        apart = distances(centres, frames)
        kept, gone = divmod(int(apart.argmin()), len(centres))
        if voices is None and apart[kept, gone] > 1:
            break
        centres[kept] += centres[gone]
        centres = np.delete(centres, gone, axis=0)
    return in_order_of_speaking(shares.argmax(axis=1))


def in_order_of_speaking(voices: np.ndarray) -> np.ndarray:
    _, firsts, found = np.unique(voices, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[found]


def distances(sums: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Between each two voices; above 1, they are two people. Few frames count for less. A voice's own is infinite."""
    plain, inverse = 1 - directions(sums) @ directions(sums).T, 1 / np.maximum(frames, 1)
    both = inverse + inverse[:, None]
    large = plain / (1 + (CHANCE_FRAMES + SMALL_SHARE * frames.sum()) * both) / APART
    apart = np.maximum(large, plain / (1 + CHANCE_FRAMES * both) / FAR_APART)
    np.fill_diagonal(apart, np.inf)
    return apart


def _first_centres(windows: np.ndarray, count: int) -> np.ndarray:
    windows = windows[np.unique(np.linspace(0, len(windows) - 1, MOST_WINDOWS).astype(int))]
    if len(windows) <= count:
        return windows
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import

    groups = fcluster(linkage(windows, "ward"), count, "maxclust")
    return (np.unique(groups)[:, None] == groups).astype(np.float32) @ windows


def _refined(steps: Steps, centres: np.ndarray, fewest: int) -> np.ndarray:
    """Each voice's share of each step. One that hardly speaks is dropped, unless fewer than `fewest` would be left."""
    for _ in range(ROUNDS):
        shares = weigh_turns(SHARPNESS * steps.sums @ directions(centres).T, steps.changes)[1]
        frames = steps.frames @ shares
        shares = shares[:, frames >= min(LEAST_FRAMES, np.sort(frames)[-fewest:][0])]
        centres = shares.T @ steps.sums
    return shares
