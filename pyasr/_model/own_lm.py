"""The language models that a ported model keeps: one of whole words, and one of pieces for an open vocabulary."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pyasr._core.decoder import PHONE_BONUS
from pyasr._core.lm import Ngram
from pyasr._lm import BoundLm, LanguageModel

VOCABULARIES = ("open", "closed")
_TABLES = 6  # an n-gram's state is these arrays, then numbers


class PieceWeights(NamedTuple):
    """How the search weighs pieces. The defaults are for the models of formats 1 to 3, which record none."""

    lm: float = 1.0  # times the LM's weight
    phone_bonus: float = PHONE_BONUS  # on the probability of each phone, or else weak sounds would drop out of words
    space_bonus: float = 0.0  # on the log odds of each space


@dataclass(frozen=True, eq=False)
class OpenVocabulary:
    """A piece that can both begin a word and go on with one has two entries, which are one word to the n-gram."""

    entries: tuple[tuple[str, tuple[str, ...]], ...]  # letters and phones
    joints: np.ndarray  # which of an entry's WORD_START and WORD_END lie inside a word
    lm: BoundLm
    sentences: tuple[str, ...]  # that it was made from, so that it can be made again with other pronunciations
    weights: PieceWeights
    drafts: tuple[str, ...] = ()  # of untranscribed speech; their words count as those of the sentences do


@dataclass(frozen=True, eq=False)
class OwnLm:
    words: LanguageModel
    pieces: OpenVocabulary | None
    usual: str  # of VOCABULARIES

    def with_weights(self, weights: PieceWeights) -> "OwnLm":
        return replace(self, pieces=self.pieces and replace(self.pieces, weights=weights))

    def stored(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Settings and arrays for the model file."""
        numbers, arrays = _taken_apart(self.words.ngram, "lm")
        settings = {"usual": self.usual, "words": self.words.words, "lm": numbers}
        if self.pieces is not None:
            numbers, tables = _taken_apart(self.pieces.lm.ngram, "piece_lm")
            settings |= {"pieces": self.pieces.entries, "piece_lm": numbers, "sentences": self.pieces.sentences}
            settings["piece_weights"] = self.pieces.weights
            settings |= {"drafts": self.pieces.drafts} if self.pieces.drafts else {}
            arrays |= tables | {"piece_joints": self.pieces.joints, "piece_ids": self.pieces.lm.ids}
        return settings, arrays

    @staticmethod
    def restored(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> "OwnLm":
        words, pieces = LanguageModel(tuple(settings["words"]), _put_together(settings, arrays, "lm")), None
        if "pieces" in settings:
            lm = BoundLm(_put_together(settings, arrays, "piece_lm"), arrays["piece_ids"], ())
            entries = tuple((letters, tuple(phones)) for letters, phones in settings["pieces"])
            weights = PieceWeights(*settings.get("piece_weights", ()))
            sentences, drafts = tuple(settings["sentences"]), tuple(settings.get("drafts", ()))
            pieces = OpenVocabulary(entries, arrays["piece_joints"], lm, sentences, weights, drafts)
            if not (0.1 < weights.lm < 10 and 0.1 < weights.phone_bonus < 10 and abs(weights.space_bonus) < 100):
                raise ValueError("the weights of the pieces")
            fits = lm.ids.shape == pieces.joints.shape == (len(entries),) and all(phones for _, phones in entries)
            if not (fits and np.isin(lm.ids, range(lm.ngram.words)).all() and np.isin(pieces.joints, range(4)).all()):
                raise ValueError("the pieces of words")
        if len(words.words) != words.ngram.words or settings["usual"] not in VOCABULARIES[pieces is None :]:
            raise ValueError("the language model")
        return OwnLm(words, pieces, settings["usual"])


def _taken_apart(ngram: Ngram, name: str) -> tuple[Any, dict[str, np.ndarray]]:
    state = ngram.__getstate__()
    return state[_TABLES:], {f"{name}_{number}": table for number, table in enumerate(state[:_TABLES])}


def _put_together(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray], name: str) -> Ngram:
    ngram = Ngram.__new__(Ngram)
    ngram.__setstate__((*(arrays[f"{name}_{number}"] for number in range(_TABLES)), *map(int, settings[name])))
    return ngram
