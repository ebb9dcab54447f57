"""The one model type."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._features import FrontEnd
from pyasr._model.compiled import Compiled
from pyasr._model.mixtures import Mixtures
from pyasr._model.tree import Tree

LOOP, NEXT, SKIP = range(3)


@dataclass(frozen=True, eq=False)
class Projection:
    """From normalized front-end frames to the space of the Gaussians: deltas, LDA and MLLT are all one matrix."""

    context: int  # frames spliced on each side
    matrix: np.ndarray  # [dimension, spliced columns + 1]; the last column is the offset

    def followed_by(self, linear: np.ndarray) -> "Projection":
        return Projection(self.context, (linear @ self.matrix).astype(np.float32))


@dataclass(frozen=True, eq=False)
class AcousticModel(Compiled):
    front_end: FrontEnd
    projection: Projection
    units: tuple[str, ...]  # silence, noise, then the phones
    unit_frames: np.ndarray  # that each was trained on
    languages: tuple[str, ...]
    tree: Tree
    mixtures: Mixtures
    transitions: np.ndarray  # [distribution, (LOOP, NEXT, SKIP)] probabilities; a zero forbids the move
    speaker_adaptive: bool = False  # trained on features that fMLLR had adapted

    @cached_property
    def hmms(self) -> _core.hmm.Hmms:
        with np.errstate(divide="ignore"):
            return _core.hmm.Hmms(self.tree.core, np.log(self.transitions).astype(np.float32))

    def for_units(self, units: Sequence[str], stand_ins: Mapping[str, str]) -> "AcousticModel":
        """The same model over another inventory, whose phones borrow the leaves of their stand-ins."""
        own = {unit: i for i, unit in enumerate(self.units)}
        ids = [own[stand_ins[unit]] for unit in units]
        return replace(
            self, units=tuple(units), unit_frames=self.unit_frames[ids], tree=self.tree.for_units(units, ids)
        )

    def with_tree(self, tree: Tree) -> "AcousticModel":
        """Every leaf of `tree` gets its own copy of the distribution that it names."""
        tree, parents = tree.untied()
        return replace(self, tree=tree, mixtures=self.mixtures.copies(parents), transitions=self.transitions[parents])
