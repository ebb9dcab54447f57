"""Codebooks of Gaussians, and distributions: mixture weights over one codebook."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.arrays import gather_ranges, owners, starts_of
from pyasr._model.compiled import Compiled


def sum_rows(values: np.ndarray, rows: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros((count, values.shape[1]), np.float32)
    _core.tree.add_rows(values, rows.astype(np.int32, copy=False), sums)
    return sums


@dataclass(frozen=True, eq=False)
class Mixtures(Compiled):
    means: np.ndarray  # [Gaussian, dimension]
    variances: np.ndarray
    codebook_starts: np.ndarray  # each codebook's first Gaussian, then their number
    codebooks: np.ndarray  # one for each distribution
    weights: np.ndarray  # each distribution's, one after the other
    frames: np.ndarray  # that each distribution was trained on

    def __post_init__(self) -> None:
        for name in ("means", "variances", "weights", "frames"):
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), np.float32))
        for name in ("codebook_starts", "codebooks"):
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), np.int32))

    @staticmethod
    def single(means: np.ndarray, variances: np.ndarray, frames: np.ndarray) -> "Mixtures":
        """One Gaussian a distribution."""
        count = len(means)
        return Mixtures(means, variances, np.arange(count + 1), np.arange(count), np.ones(count), frames)

    @cached_property
    def core(self) -> _core.gmm.Mixtures:
        return _core.gmm.Mixtures(self.means, self.variances, self.codebook_starts, self.codebooks, self.weights)

    @property
    def dim(self) -> int:
        return self.means.shape[1]

    @property
    def sizes(self) -> np.ndarray:
        """The Gaussians in each codebook."""
        return np.diff(self.codebook_starts)

    @cached_property
    def weight_starts(self) -> np.ndarray:
        return starts_of(self.sizes[self.codebooks])

    @cached_property
    def weight_gaussians(self) -> np.ndarray:
        return gather_ranges(self.codebook_starts, self.codebooks)

    @cached_property
    def weight_distributions(self) -> np.ndarray:
        return owners(self.weight_starts)

    @cached_property
    def gaussian_codebooks(self) -> np.ndarray:
        return owners(self.codebook_starts)

    def by_gaussian(self, by_weight: np.ndarray) -> np.ndarray:
        return np.bincount(self.weight_gaussians, by_weight, len(self.means)).astype(np.float32)

    def by_distribution(self, by_weight: np.ndarray) -> np.ndarray:
        return np.bincount(self.weight_distributions, by_weight, len(self.codebooks))

    def by_codebook(self, by_gaussian: np.ndarray) -> np.ndarray:
        rows = np.ascontiguousarray(by_gaussian, np.float32).reshape(len(by_gaussian), -1)
        return sum_rows(rows, self.gaussian_codebooks, len(self.sizes)).reshape(-1, *by_gaussian.shape[1:])

    def normalized(self, by_weight: np.ndarray) -> np.ndarray:
        return by_weight / self.by_distribution(by_weight)[self.weight_distributions]

    def centres(self) -> np.ndarray:
        """The mean of each distribution."""
        return np.add.reduceat(self.weights[:, None] * self.means[self.weight_gaussians], self.weight_starts[:-1])

    @cached_property
    def merged(self) -> "Mixtures":
        """Each distribution as one Gaussian with its mean and variance."""
        centres, gaussians = self.centres(), self.weight_gaussians
        spreads = self.variances[gaussians] + (self.means[gaussians] - centres[self.weight_distributions]) ** 2
        variances = np.add.reduceat(self.weights[:, None] * spreads, self.weight_starts[:-1])
        return Mixtures.single(centres, variances, self.frames)

    def copies(self, distributions: np.ndarray) -> "Mixtures":
        """The named distributions, each with a codebook of its own."""
        codebooks = self.codebooks[distributions]
        gaussians = gather_ranges(self.codebook_starts, codebooks)
        return Mixtures(
            self.means[gaussians],
            self.variances[gaussians],
            starts_of(self.sizes[codebooks]),
            np.arange(len(distributions)),
            self.weights[gather_ranges(self.weight_starts, distributions)],
            self.frames[distributions],
        )

    def sharing(self, distributions: np.ndarray) -> "Mixtures":
        """The named distributions, over the codebooks that they have now. Other codebooks are dropped."""
        kept, codebooks = np.unique(self.codebooks[distributions], return_inverse=True)
        gaussians = gather_ranges(self.codebook_starts, kept)
        return Mixtures(
            self.means[gaussians],
            self.variances[gaussians],
            starts_of(self.sizes[kept]),
            codebooks,
            self.weights[gather_ranges(self.weight_starts, distributions)],
            self.frames[distributions],
        )

    def only(self, kept: np.ndarray) -> "Mixtures":
        """With just the Gaussians that the mask keeps, which must be at least one of each codebook."""
        weights = self.weights * kept[self.weight_gaussians]
        return Mixtures(
            self.means[kept],
            self.variances[kept],
            starts_of(self.by_codebook(kept)),
            self.codebooks,
            self.normalized(weights)[kept[self.weight_gaussians]],
            self.frames * self.by_distribution(weights),
        )
