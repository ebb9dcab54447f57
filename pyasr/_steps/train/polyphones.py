"""Statistics for each distinct polyphone state."""

from dataclasses import dataclass, replace

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import LANGUAGE, UNKNOWN
from pyasr._model.tree import Tree
from pyasr._steps.shards.shard import Shard, Sharded

CODEBOOK_SIZE = 16  # for the entropy criterion


@dataclass(frozen=True, eq=False)
class Polyphones:
    events: np.ndarray
    moments: np.ndarray  # a row is the count, the sums and the squares
    gaussian_counts: np.ndarray  # over the codebook that the event's leaf has now; no columns unless asked for

    @property
    def counts(self) -> np.ndarray:
        return self.moments[:, 0]

    def __add__(self, other: "Polyphones") -> "Polyphones":
        return _Parts([self, other]).merged()

    def scaled(self, factor: float) -> "Polyphones":
        return Polyphones(self.events, self.moments * np.float32(factor), self.gaussian_counts * np.float32(factor))


def collect_polyphones(
    speech: Sharded,
    projection: Projection,
    context: int,
    codebooks: AcousticModel | None = None,
    by_language: bool = False,
) -> Polyphones:
    """With `codebooks`, also count how often each event chooses each of that model's Gaussians.

    Unless `by_language`, the languages' events are pooled (ML-mix).
    """
    return speech.total(_shard_polyphones, projection, context, codebooks, by_language).merged()


def root_codebooks(model: AcousticModel) -> AcousticModel:
    """For each root, the heaviest Gaussians below it. Counts over them compare between any two of its leaves."""
    tree, old = model.tree, model.mixtures
    masses = old.weights * (old.frames[old.weight_distributions] + 1)
    roots = tree.leaf_roots()[old.weight_distributions]
    order = np.lexsort((-masses, roots))
    kept = order[np.arange(len(order)) - np.searchsorted(roots[order], roots[order]) < CODEBOOK_SIZE]
    nodes, sizes = np.unique(roots[kept], return_counts=True)
    gaussians, each = old.weight_gaussians[kept], np.arange(len(nodes))
    mixtures = Mixtures(old.means[gaussians], old.variances[gaussians], starts_of(sizes), each, masses[kept], 0 * each)
    mixtures = replace(mixtures, weights=mixtures.normalized(mixtures.weights))
    return replace(model, tree=Tree.of_leaves(np.searchsorted(nodes, tree.roots)), mixtures=mixtures)


@dataclass
class _Parts:
    """Polyphones that add. Merging only when the rest outweighs the first keeps memory and copying in bounds."""

    parts: list[Polyphones]

    def __iadd__(self, other: "_Parts") -> "_Parts":
        self.parts += other.parts
        if sum(len(part.events) for part in self.parts[1:]) > 2 * len(self.parts[0].events):
            self.parts = [self.merged()]
        return self

    def merged(self) -> Polyphones:
        events, rows = _core.tree.distinct(np.concatenate([part.events for part in self.parts]))
        moments = np.zeros((len(events), self.parts[0].moments.shape[1]), np.float32)
        gaussian_counts = np.zeros((len(events), self.parts[0].gaussian_counts.shape[1]), np.float32)
        for part in self.parts:
            own, rows = np.split(rows, [len(part.events)])
            _core.tree.add_rows(part.moments, own, moments)
            _core.tree.add_rows(part.gaussian_counts, own, gaussian_counts)
        return Polyphones(events, moments, gaussian_counts)


def _shard_polyphones(
    shard: Shard, projection: Projection, context: int, codebooks: AcousticModel | None, by_language: bool
) -> _Parts:
    said = shard.events(context)
    if not by_language:
        said[:, LANGUAGE] = UNKNOWN
    events, rows = _core.tree.distinct(said)
    posteriors = shard.spread(rows)
    moments = _core.gmm.class_moments(shard.features(projection), *posteriors, len(events))
    if codebooks is None:
        return _Parts([Polyphones(events, moments, np.zeros((len(events), 0), np.float32))])
    gaussian_counts = codebooks.mixtures.core.component_posteriors(
        shard.features(codebooks.projection),
        *shard.spread(shard.distributions(codebooks.tree)),
        posteriors.classes,
        len(events),
    )
    return _Parts([Polyphones(events, moments, gaussian_counts)])
