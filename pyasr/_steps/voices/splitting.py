"""Grouping the steps of a recording by voice, where each step is a Gaussian around its voice.

It starts from one voice, and splits one in two for as long as the halves lie far apart. A Bayesian HMM gives the steps
to the voices (Landini et al., Bayesian HMM clustering of x-vector sequences in speaker diarization).
"""

from typing import NamedTuple

import numpy as np

from pyasr._base.progress import check_cancelled
from pyasr._core.hmm import weigh_turns
from pyasr._steps.voices.grouping import LEAST_FRAMES, MOST_WINDOWS, Steps, in_order_of_speaking
from pyasr._steps.voices.space import directions

WINDOW = 100  # frames, whose mean has unit variance about its voice
EVIDENCE, PRIOR = 2.5, 10.0  # the weights of the steps, and of the prior of the voices
ROUNDS = 8
FIRST_GROUPS = (2, 3, 4, 6)  # each group of each such clustering is tried as a voice
MOST_VOICES = 20
FEWEST_WINDOWS = 4  # in which two voices are looked for unasked
MOST_INTERRUPTIONS = 1.0  # changes with no pause, for each WINDOW of the voice that says less


class Spread(NamedTuple):
    """Of voices, in the space of the steps."""

    variances: np.ndarray
    telling: int  # the first dimensions, which alone decide whether two voices are two people
    apart: float  # the least squared distance there


class _Split(NamedTuple):
    is_apart: bool
    takes_turns: bool
    gain: float
    second: np.ndarray  # the steps that go to the new voice


def split_steps(steps: Steps, spread: Spread, voices: int | None = None) -> np.ndarray:
    """Each step's voice, numbered in the order in which they first speak."""
    found = np.zeros(len(steps.frames), int)
    for count in range(1, voices or MOST_VOICES):
        splits = [_best_split(steps, found == voice, spread, voices is None) for voice in range(count)]
        best = max(filter(None, splits), key=lambda each: each[:3], default=None)
        if best is None or not (voices or best.is_apart):
            break
        found[best.second] = count
        refined = _refined(_centred(steps), np.eye(count + 1, dtype=np.float32)[found], spread)[0].argmax(axis=1)
        found = refined if count > 1 and np.bincount(refined, steps.frames, count + 1).min() >= LEAST_FRAMES else found
    return in_order_of_speaking(found)


def _centred(steps: Steps) -> Steps:
    """About the recording's mean, which holds its room and microphone, and in units of a WINDOW."""
    sums = steps.sums - np.outer(steps.frames, steps.sums.sum(axis=0) / steps.frames.sum())
    return Steps(sums / WINDOW, steps.frames / WINDOW, steps.changes)


def _best_split(every: Steps, chosen: np.ndarray, spread: Spread, must_be_apart: bool) -> _Split | None:
    places = np.flatnonzero(chosen)
    if every.frames[places].sum() < (FEWEST_WINDOWS if must_be_apart else 2) * WINDOW:
        return None
    changes = np.where(np.diff(places, prepend=-2) > 1, 1, every.changes[places]).astype(np.float32)
    steps = _centred(Steps(every.sums[places], every.frames[places], changes))
    whole, splits = _refined(steps, np.ones((len(places), 1), np.float32), spread, 1)[1], []
    is_unbroken = changes[1:] <= changes.min()
    for first in _first_halves(steps, spread):
        check_cancelled()
        shares, bound, means = _refined(steps, np.column_stack([first, ~first]).astype(np.float32), spread)
        second = shares.argmax(axis=1) == 1
        if (less := min(steps.frames[second].sum(), steps.frames[~second].sum())) * WINDOW >= LEAST_FRAMES:
            # In noise, loud and weak syllables lie as far apart as two people, but they change within words.
            takes_turns = bool(np.sum(np.diff(second) & is_unbroken) <= MOST_INTERRUPTIONS * less)
            distance = np.square(means[0] - means[1])[: spread.telling].sum()
            is_apart = must_be_apart and takes_turns and distance > spread.apart and bound > whole
            splits.append(_Split(bool(is_apart), takes_turns, bound - whole, places[second]))
    return max(splits, key=lambda each: each[:3], default=None)


def _first_halves(steps: Steps, spread: Spread) -> list[np.ndarray]:
    """Several guesses at one voice's steps."""
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import

    windows = np.cumsum(steps.frames).astype(int).clip(max=int(steps.frames.sum()) - 1)
    is_first = np.diff(windows, prepend=-1) > 0
    points = directions(
        np.add.reduceat(steps.sums, np.flatnonzero(is_first)) * np.sqrt(spread.variances / (1 + spread.variances))
    )
    sample = points[np.unique(np.linspace(0, len(points) - 1, MOST_WINDOWS).astype(int))]
    if len(sample) < 2:
        return []
    tree, halves = linkage(sample, "ward"), list((points @ np.linalg.svd(sample, False)[2][:2].T).T > 0)
    for count in FIRST_GROUPS:
        groups = fcluster(tree, count, "maxclust")
        nearest = (points @ directions((np.unique(groups)[:, None] == groups) @ sample).T).argmax(axis=1)
        halves += (nearest == group for group in np.unique(nearest))
    distinct = {(each ^ each[0]).tobytes(): each for each in halves if each.any() and not each.all()}
    return [each[np.cumsum(is_first) - 1] for each in distinct.values()]


def _refined(
    steps: Steps, shares: np.ndarray, spread: Spread, rounds: int = ROUNDS
) -> tuple[np.ndarray, float, np.ndarray]:
    """Each voice's share of each step, the variational bound, and the voices' means."""
    for _ in range(rounds):
        precisions = 1 / spread.variances + EVIDENCE / PRIOR * (steps.frames @ shares)[:, None]
        means = EVIDENCE / PRIOR * (shares.T @ steps.sums) / precisions
        scores = steps.sums @ means.T - np.outer(steps.frames, (means**2 + 1 / precisions).sum(axis=1) / 2)
        likelihood, shares = weigh_turns((EVIDENCE * scores).astype(np.float32), steps.changes)
    surprise = np.log(precisions * spread.variances) + (1 / precisions + means**2) / spread.variances - 1
    return shares, likelihood - PRIOR * float(surprise.sum()) / 2, means
