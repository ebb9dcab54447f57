"""Statistics of aligned speech, which add, scale and pickle."""

from dataclasses import dataclass, replace

import numpy as np

from pyasr._base.arrays import read_only
from pyasr._base.errors import InputError
from pyasr._library.inputs import check_range
from pyasr._steps.train.polyphones import Polyphones
from pyasr._steps.train.statistics import GaussianSums


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Statistics:
    """From `Model.accumulate`. They serve any model with the same features, tree and numbers of Gaussians."""

    _sums: GaussianSums
    _layout: str  # as a Model has it
    _jobs: int

    @property
    def counts(self) -> np.ndarray:
        """[gaussian]: its summed posteriors."""
        return read_only(self._sums.counts)

    @property
    def sums(self) -> np.ndarray:
        """[gaussian, dim]: of the features, weighted by its posteriors."""
        return read_only(self._sums.sums)

    @property
    def squares(self) -> np.ndarray:
        """[gaussian, dim]: likewise of their squares."""
        return read_only(self._sums.squares)

    @property
    def log_likelihood(self) -> float:
        """Of all the counted frames."""
        return float(self._sums.log_likelihood)

    def __add__(self, other: "Statistics | int") -> "Statistics":
        if not isinstance(other, Statistics):
            return self if other == 0 else NotImplemented  # `sum` starts with 0
        if other._layout != self._layout:
            raise InputError("these statistics are of models with different features or trees, and cannot be added.")
        return replace(self, _sums=self._sums + other._sums)

    def __mul__(self, factor: float) -> "Statistics":
        check_range("the factor", factor, 0, 1e9)
        return replace(self, _sums=self._sums.scaled(float(factor)))

    __radd__, __rmul__ = __add__, __mul__

    def __repr__(self) -> str:
        frames = float(self.counts.sum(dtype=float))
        fit = f"log-likelihood {self.log_likelihood / max(frames, 1e-9):.2f} a frame"
        return f"<Statistics: {frames:,.0f} frames, {len(self.counts):,} Gaussians, {fit}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TreeStatistics:
    """From `Model.tree_statistics`: a row for each state of each polyphone that was said."""

    _polyphones: Polyphones
    _context: int
    _space: str  # as a Model has it
    _codebooks: str  # a hash of the Gaussians that the entropy criterion counts
    _jobs: int

    @property
    def counts(self) -> np.ndarray:
        """[row]: its frames."""
        return read_only(self._polyphones.counts)

    def __add__(self, other: "TreeStatistics | int") -> "TreeStatistics":
        if not isinstance(other, TreeStatistics):
            return self if other == 0 else NotImplemented
        if (other._space, other._codebooks, other._context) != (self._space, self._codebooks, self._context):
            raise InputError("these tree statistics are of different models or contexts, and cannot be added.")
        return replace(self, _polyphones=self._polyphones + other._polyphones)

    def __mul__(self, factor: float) -> "TreeStatistics":
        check_range("the factor", factor, 0, 1e9)
        return replace(self, _polyphones=self._polyphones.scaled(factor))

    __radd__, __rmul__ = __add__, __mul__

    def __repr__(self) -> str:
        counts = f"{self.counts.sum(dtype=float):,.0f} frames, {len(self.counts):,} polyphone states"
        return f"<TreeStatistics: {counts}, context {self._context}>"
