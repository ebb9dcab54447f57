"""Words and their variants as numbered phones, for the core."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.arrays import gather_ranges, starts_of
from pyasr._lexicon import Word
from pyasr._model.compiled import Compiled
from pyasr._model.questions import WORD_END, WORD_START


@dataclass(frozen=True, eq=False)
class Vocabulary(Compiled):
    word_starts: np.ndarray  # each word's first variant
    variant_starts: np.ndarray  # each variant's first phone
    phones: np.ndarray
    log_probabilities: np.ndarray

    @staticmethod
    def of(words: Sequence[Word], units: Sequence[str]) -> "Vocabulary":
        ids = {unit: i for i, unit in enumerate(units)}
        variants = [variant for word in words for variant in word.variants]
        return Vocabulary(
            starts_of([len(word.variants) for word in words], np.int32),
            starts_of([len(variant.units) for variant in variants], np.int32),
            np.array([ids[unit] for variant in variants for unit in variant.units], np.int32),
            np.log([variant.probability for variant in variants]).astype(np.float32),
        )

    @staticmethod
    def chained(parts: Sequence["Vocabulary"]) -> "Vocabulary":
        """The words of all, one after the other."""
        return Vocabulary(
            starts_of(np.concatenate([np.diff(part.word_starts) for part in parts]), np.int32),
            starts_of(np.concatenate([np.diff(part.variant_starts) for part in parts]), np.int32),
            np.concatenate([part.phones for part in parts]),
            np.concatenate([part.log_probabilities for part in parts]),
        )

    def spell(self, variants: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The phones of these variants in a row, each one's place in its word, and where each variant starts."""
        phones = self.phones[gather_ranges(self.variant_starts, variants)]
        edges = starts_of(np.diff(self.variant_starts)[variants])
        positions = np.zeros(len(phones), np.int32)
        positions[edges[:-1]] |= WORD_START
        positions[edges[1:] - 1] |= WORD_END
        return phones, positions, edges

    def joined(self, variants: np.ndarray, begins: np.ndarray) -> "Vocabulary":
        """A word for each run of these variants, from one that `begins` a word up to the next."""
        phones, _, edges = self.spell(variants)
        starts = edges[np.append(begins, True)].astype(np.int32)
        return Vocabulary(np.arange(len(starts), dtype=np.int32), starts, phones, np.zeros(len(starts) - 1, np.float32))

    @cached_property
    def core(self) -> _core.hmm.Pronunciations:
        return _core.hmm.Pronunciations(self.word_starts, self.variant_starts, self.phones, self.log_probabilities)
