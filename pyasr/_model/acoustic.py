"""The one model type."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._features import FrontEnd, score_scale
from pyasr._model.compiled import Compiled
from pyasr._model.mixtures import Mixtures
from pyasr._model.network import Network
from pyasr._model.questions import LANGUAGE, SILENCE_ID, STATES, UNKNOWN, untagged
from pyasr._model.scorer import GaussianScorer, NetworkScorer, Scorer, SumScorer
from pyasr._model.tree import Tree

LOOP, NEXT, SKIP = range(3)
# Added to the log-likelihood of each frame of silence. Without it, phones learn the echoes and breaths beside them.
SILENCE_BONUS = 2.0
SPELLINGS = ("phones", "romanized", "letters")


def _nothing() -> np.ndarray:
    return np.zeros(0, np.int32)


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
    spelling: str = "phones"  # what the units are: one of SPELLINGS
    language_frames: np.ndarray = field(default_factory=_nothing)  # [distribution, language]
    unit_language_frames: np.ndarray = field(default_factory=_nothing)  # [unit, language]
    # Whose speech trained each Gaussian, or UNKNOWN for everyone's. Empty unless they were kept by language.
    gaussian_languages: np.ndarray = field(default_factory=_nothing)
    network: Network | None = None
    silence_bonus: float = SILENCE_BONUS  # a setting of the search, which is not saved

    def __post_init__(self) -> None:
        """Counts that are missing, or were taken for other distributions, units or languages, become zeros."""
        for name, rows in (("language_frames", len(self.transitions)), ("unit_language_frames", len(self.units))):
            counts, shape = getattr(self, name), (rows, len(self.languages))
            object.__setattr__(self, name, np.asarray(counts if counts.shape == shape else np.zeros(shape), np.float32))

    @property
    def network_encoder(self) -> FrontEnd | None:
        return None if self.network is None else self.network.encoder

    @property
    def scorer(self) -> Scorer:
        return self.scorer_with(self.mixtures)

    def scorer_with(self, mixtures: Mixtures) -> Scorer:
        """With other Gaussians for the same distributions."""
        gaussians = GaussianScorer(mixtures, score_scale(self.front_end))
        if self.network is None:
            return gaussians
        assert self._network_kinds is not None
        by_network = NetworkScorer(self.network, *self._network_kinds, gaussians.scale)
        return SumScorer(((self.network.mixing.gaussians, gaussians), (1.0, by_network)))

    def without_network(self) -> "AcousticModel":
        """The Gaussians alone, which are faster, and so serve in all passes but the last."""
        return self if self.network is None else replace(self, network=None)

    def with_states_apart(self) -> "AcousticModel":
        """Before it scores with its network: states that the network tells apart must not share a distribution."""
        if self.network is None or self._network_kinds is not None:
            return self
        return self.with_tree(self.tree.unshared(), share_codebooks=True)

    @cached_property
    def _network_kinds(self) -> tuple[np.ndarray, np.ndarray] | None:
        """As a NetworkScorer takes them. None if states that the network tells apart share a distribution."""
        assert self.network is not None
        sounds = STATES * self.network.sounds[:, None] + np.arange(STATES)
        kinds, by_state = np.unique(
            np.column_stack([sounds.ravel(), self.network.tones.repeat(STATES)]), axis=0, return_inverse=True
        )
        by_root = np.zeros(len(self.tree.nodes), np.int32)
        by_root[self.tree.roots.ravel()] = by_state = by_state.ravel()
        by_leaf, distributions = by_root[self.tree.leaf_roots()], self.tree.nodes[self.tree.leaves, 1]
        kind_of = np.zeros(len(self.transitions), np.int32)
        kind_of[distributions] = by_leaf
        agree = (by_root[self.tree.roots.ravel()] == by_state).all() and (kind_of[distributions] == by_leaf).all()
        return (kinds, kind_of) if agree else None

    @cached_property
    def hmms(self) -> _core.hmm.Hmms:
        with np.errstate(divide="ignore"):
            weights = np.log(self.transitions).astype(np.float32)
        weights[self.tree.nodes[self.tree.roots[SILENCE_ID], 1]] += self.silence_bonus
        return _core.hmm.Hmms(self.tree.core, score_scale(self.front_end) * weights)

    def for_recognition(self) -> "AcousticModel":
        """With no transcript to hold it back, silence with a bonus would swallow short words."""
        return replace(self, silence_bonus=0.0)

    def for_units(
        self, units: Sequence[str], stand_ins: Mapping[str, str], languages: Sequence[int] | None = None
    ) -> "AcousticModel":
        """The same model over another inventory, whose phones borrow the leaves of their stand-ins.

        Given a language's number or UNKNOWN for each unit, the tree no longer asks about languages. A unit that comes
        once a language is named by `tagged`; `stand_ins` may list it under that name or the plain one.
        """
        own = {unit: i for i, unit in enumerate(self.units)}
        ids = [own[stand_ins[unit if unit in stand_ins else untagged(unit)]] for unit in units]
        model = replace(
            self,
            units=tuple(units),
            unit_frames=self.unit_frames[ids],
            unit_language_frames=self.unit_language_frames[ids],
            tree=self.tree.for_units(units, ids),
            network=self.network and self.network.for_units(ids),
        )
        if not self.tree.asks_about(LANGUAGE):
            return model
        tree = model.tree.with_default_language(self.mixtures.frames)
        if languages is None:
            return replace(model, tree=tree)
        return model.with_tree(tree.in_languages(languages), share_codebooks=True)

    def for_languages(self, names: Sequence[str]) -> "AcousticModel":
        """The same model for speech whose languages are numbered as `names`, which it need not have seen."""
        numbers = [self.languages.index(name) if name in self.languages else UNKNOWN for name in names]
        tree = self.tree.with_default_language(self.mixtures.frames)
        questions = tuple(each.renumbered(numbers) if each.key == LANGUAGE else each for each in tree.questions)
        return replace(
            self,
            languages=tuple(names),
            tree=replace(tree, questions=questions),
            language_frames=_nothing(),
            unit_language_frames=_nothing(),
            gaussian_languages=_nothing(),
        )

    def with_tree(self, tree: Tree, share_codebooks: bool = False) -> "AcousticModel":
        """Every leaf of `tree` gets its own copy of the distribution that it names, and by default of the codebook."""
        tree, parents = tree.untied()
        return replace(
            self,
            tree=tree,
            mixtures=self.mixtures.sharing(parents) if share_codebooks else self.mixtures.copies(parents),
            transitions=self.transitions[parents],
            language_frames=self.language_frames[parents],
            gaussian_languages=_nothing(),
        )

    def of_languages(self, names: Sequence[str] = ()) -> "AcousticModel":
        """Each leaf with only the named languages' Gaussians, or with all if they have none there or none is named.

        After Fischer et al., Multilingual acoustic models for the recognition of non-native speech.
        """
        if not names:
            return self
        if not len(self.gaussian_languages):
            raise InputError("the model keeps no Gaussians by language: train it with --gaussians-by-language.")
        for name in names:
            if name not in self.languages:
                raise InputError(f'the model has no language "{name}": choose from {", ".join(self.languages)}.')
        kept = np.isin(self.gaussian_languages, [UNKNOWN, *map(self.languages.index, names)])
        kept |= (self.mixtures.by_codebook(kept) == 0)[self.mixtures.gaussian_codebooks]
        return replace(self, mixtures=self.mixtures.only(kept), gaussian_languages=self.gaussian_languages[kept])
