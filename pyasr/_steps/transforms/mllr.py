"""MLLR of the means over a regression tree (Leggetter and Woodland), each class leaning on its parent."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pyasr import _core
from pyasr._base.threads import side_by_side

RIDGE = 1e-5


@dataclass(frozen=True)
class Classes:
    least_frames: float  # for a class to get a transform of its own
    prior_frames: float
    deepest: int


FEW = Classes(8000, 3000, 5)  # where MAP follows, and does the fine work better
MANY = Classes(250, 500, 10)


def adapt_means(
    means: np.ndarray,
    variances: np.ndarray,
    counts: np.ndarray,
    sums: np.ndarray,
    classes: Classes = FEW,
    threads: int = 1,
) -> np.ndarray:
    """Move every Gaussian, seen or not, by the transform of its class of neighbours."""
    extended = np.column_stack([means, np.ones(len(means), np.float32)])
    precisions = 1 / variances
    adapted = means.copy()
    diagonal = np.arange(extended.shape[1])

    def move(members: np.ndarray, depth: int) -> list[np.ndarray]:
        """Gives the classes below."""
        # The prior is as many frames spread over the class, each lying where the parent's transform put its Gaussian.
        weights = counts[members] + np.float32(classes.prior_frames / len(members))
        own, own_precisions = extended[members], precisions[members]
        scatters = _core.gmm.weighted_scatters(own, weights[:, None] * own_precisions)
        # A class may have fewer Gaussians than dimensions.
        scatters[:, diagonal, diagonal] += RIDGE * (scatters[:, diagonal, diagonal] + 1)
        errors = (sums[members] - counts[members, None] * adapted[members]) * own_precisions
        change = np.linalg.solve(scatters, (errors.T @ own)[:, :, None])[:, :, 0]
        adapted[members] += own @ change.T.astype(np.float32)
        if depth == classes.deepest or counts[members].sum() < 2 * classes.least_frames:
            return []
        halves = [half for half in _halves(means, members) if len(half) < len(members)]
        return [half for half in halves if counts[half].sum() >= classes.least_frames]

    level = [np.arange(len(means))]
    for depth in range(classes.deepest + 1):
        level = [half for halves in side_by_side(partial(move, depth=depth), level, threads) for half in halves]
    return adapted


def _halves(means: np.ndarray, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two-means clustering, begun along the direction of greatest spread."""
    points = means[members] - means[members].mean(axis=0)
    side = points @ np.linalg.eigh(points.T @ points)[1][:, -1] > 0
    for _ in range(3):
        if side.all() or not side.any():
            break
        one, other = points[side].mean(axis=0), points[~side].mean(axis=0)
        side = (points - (one + other) / 2) @ (one - other) > 0
    return members[side], members[~side]
