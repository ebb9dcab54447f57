"""A model mapped to the phones of the languages that are listened for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pyasr._base.files import PathLike
from pyasr._lexicon import Word
from pyasr._library.inputs import ChosenModel, inventory, map_phones, stand_in_for
from pyasr._library.recognition.targets import Target
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import NOISE_ID, UNKNOWN
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.decode.borrowing import Borrowed
from pyasr._steps.decode.dictionaries import AdaptedDictionary
from pyasr._steps.decode.leaf_prior import expected_frames, with_leaf_priors
from pyasr._steps.decode.phone_loop import without_word_boundaries
from pyasr._steps.decode.recognition import DecodingGraph, Grammar


@dataclass(frozen=True)
class MappedModel:
    targets: Sequence[Target]
    model: AcousticModel
    words: Sequence[Sequence[Word]]  # of each target, in the model's units
    language: int = UNKNOWN  # what the tree is told
    mapping: dict[str, str] = field(default_factory=dict)
    # Under dictionary adaptation, in place of `mapping`:
    dictionary: AdaptedDictionary | None = None
    mappings: dict[int, dict[str, str]] = field(default_factory=dict)

    @staticmethod
    def of_own(model: AcousticModel, target: Target) -> "MappedModel":
        """The model has the target's phones already, and no other language."""
        return MappedModel([target], model, [list(target.words.words.values())], 0)

    def unshared(self) -> "MappedModel":
        """With leaves and Gaussians for each phone alone, so that phones with one stand-in can part."""
        tree = self.model.tree.in_languages([self.language] * len(self.model.units)).unshared()
        return replace(self, model=self.model.with_tree(tree))

    def graph(self, *, network: bool, phones: bool = False, prior_weight: float = 0) -> DecodingGraph:
        model = self.model.with_states_apart() if network else self.model.without_network()
        model = (without_word_boundaries(model) if phones else model).for_recognition()
        grammars = [
            Grammar(model, Vocabulary.of(words, model.units), target.lm, self.language, target.joints)
            for target, words in zip(self.targets, self.words, strict=True)
        ]
        if prior_weight:
            grammars = with_leaf_priors(grammars, list(map(self._leaf_frames, self.targets, grammars)), prior_weight)
        return DecodingGraph(model, tuple(grammars))

    def _leaf_frames(self, target: Target, grammar: Grammar) -> np.ndarray:
        """Counted in training, if the model has heard this language in these leaves; else expected from text."""
        if target.name in self.model.languages and self.dictionary is None:
            counted = grammar.model.language_frames[:, target.language]
            if counted.any():
                return counted
        return expected_frames(grammar)


def map_to_targets(chosen: ChosenModel, targets: Sequence[Target], phone_map: PathLike | None) -> MappedModel:
    """Each phone takes the nearest of all that the model has."""
    source, units = chosen.acoustic, inventory(target.lexicon for target in targets)
    mapping = map_phones(source, units, phone_map, chosen.reader.encoding)
    if len(targets) == 1:
        own = list(targets[0].words.words.values())
        return MappedModel(targets, source.for_units(units, mapping), [own], targets[0].language, mapping)
    wanted = [(unit, target.language) for target in targets for unit in target.words.units()]
    borrowed = Borrowed.of(source, wanted, mapping)
    words = [
        [
            replace(word, variants=tuple(borrowed.variant(variant, target.language) for variant in word.variants))
            for word in target.words.words.values()
        ]
        for target in targets
    ]
    return MappedModel(targets, borrowed.model, words, mapping=mapping)


def map_to_languages(chosen: ChosenModel, target: Target, names: Sequence[str]) -> MappedModel:
    """Each word gets a variant in the phones of each of the named languages."""
    source, units, mappings = chosen.acoustic, inventory([target.words]), {}
    for language in map(source.languages.index, names):
        counts = _phone_frames(chosen, language)
        mappings[language] = {unit: stand_in_for(unit, counts, source.spelling) for unit in units}
    dictionary = AdaptedDictionary.of(source, target.words.words.values(), mappings)
    return MappedModel([target], dictionary.model, [dictionary.words], dictionary=dictionary, mappings=mappings)


def _phone_frames(chosen: ChosenModel, language: int) -> dict[str, float]:
    """A language's phones and the pauses. A model that has no counts by language still has its lexicon."""
    source = chosen.acoustic
    frames = source.unit_language_frames[:, language]
    if not frames.any():
        own = chosen.saved.lexicon(source.languages[language]).units()
        frames = source.unit_frames * np.isin(source.units, own)
    counts = enumerate(zip(source.units, frames.tolist(), strict=True))
    return {unit: count for number, (unit, count) in counts if count or number <= NOISE_ID}
