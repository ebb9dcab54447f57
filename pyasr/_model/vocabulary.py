"""Words and their variants as numbered phones, for the core."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._lexicon import Word
from pyasr._model.compiled import Compiled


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

    @cached_property
    def core(self) -> _core.hmm.Pronunciations:
        return _core.hmm.Pronunciations(self.word_starts, self.variant_starts, self.phones, self.log_probabilities)
