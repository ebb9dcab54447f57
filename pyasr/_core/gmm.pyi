"""Gaussian mixtures, their statistics and feature transforms. A wrong shape or index raises ValueError.

Posteriors are three parallel arrays, in any order: rows of the features, distributions and weights.
"""

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Doubles = NDArray[np.float64]
_Ints = NDArray[np.int32]
_FmllrSums = tuple[float, _Doubles, _Doubles]  # the count, the linear term and the scatters

FMLLR_PRIOR_FRAMES: float  # of the prior, beside the sums for a full transform
FMLLR_PAUSE_WEIGHT: float  # of a frame of silence or noise in the sums

def vector_path() -> str:
    """The instruction set in use: the fastest, or the one that PYASR_VECTOR names at the first use."""

def vector_paths() -> list[str]:
    """The instruction sets that this processor can run, fastest first."""

class Mixtures:
    """Diagonal Gaussians cut into codebooks, and distributions: weights over one codebook each, not all zero."""

    def __init__(
        self, means: _Floats, variances: _Floats, codebook_starts: _Ints, codebooks: _Ints, weights: _Floats
    ) -> None: ...
    @property
    def dim(self) -> int: ...
    @property
    def distributions(self) -> int: ...
    def log_likelihoods(self, features: _Floats) -> _Floats:
        """[frame, distribution]."""

    def accumulate(
        self, features: _Floats, frames: _Ints, distributions: _Ints, weights: _Floats
    ) -> tuple[_Floats, _Floats, _Floats, float]:
        """Counts (one a mixture weight), sums and squares (a row a Gaussian), and the weighted log-likelihood."""

    def component_posteriors(
        self, features: _Floats, frames: _Ints, distributions: _Ints, weights: _Floats, rows: _Ints, row_count: int
    ) -> _Floats:
        """[row_count, largest codebook]: entry i adds its weighted Gaussian posteriors to row rows[i]."""

    def frame_precisions(
        self, features: _Floats, frames: _Ints, distributions: _Ints, weights: _Floats
    ) -> tuple[_Floats, _Floats]:
        """For each frame, the sums of posterior / variance and of posterior * mean / variance."""

def class_moments(features: _Floats, frames: _Ints, classes: _Ints, weights: _Floats, class_count: int) -> _Floats:
    """A row for each class: count, sums, squares."""

def weighted_scatters(x: _Floats, w: _Floats) -> _Doubles:
    """[d, i, j]: the sum over t of w[t, d] x[t, i] x[t, j]."""

def project(features: _Floats, starts: NDArray[np.int64], context: int, transforms: _Floats, choices: _Ints) -> _Floats:
    """Apply transforms[choices[u]] to frames t - context .. t + context, clamped to utterance u, and a final 1."""

def solve_fmllr(scatters: _Doubles, linear: _Doubles, count: float, start: _Doubles, iterations: int) -> _Doubles:
    """Maximize count log|det A| + sum_d (w_d . linear_d - w_d scatters_d w_d / 2) over the rows w_d of [A b] or A.

    Raises ValueError if a scatter is not positive definite, the start is singular or the count is not positive.
    """

def full_transform(sums: _FmllrSums) -> _Floats:
    """[A b]; the identity where the sums are singular, as under means that are vast beside their variances."""

def speaker_transform(sums: _FmllrSums, prior: _FmllrSums) -> _Floats | None:
    """Full, diagonal or none, as the count allows. `prior` holds the sums of one frame drawn from the model."""
