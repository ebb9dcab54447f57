"""A language model with its words, and the same model numbered for one lexicon."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._core.decoder import LEAST_OVERLAP, MOST_MISSING_MASS, RARE_QUANTILE
from pyasr._core.lm import Ngram
from pyasr._lm.mismatch import likely_cause
from pyasr._writing import FIXED_RULES, WritingSystem

START, END, UNKNOWN = MARKERS = ("<s>", "</s>", "<unk>")


_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class BoundLm:
    ngram: Ngram
    ids: NDArray[np.int32]  # the n-gram's word for each lexicon word
    missing: tuple[str, ...]  # lexicon words that were added as unigrams


@dataclass(frozen=True)
class Perplexity:
    value: float  # over known words and sentence ends
    words: int
    unknown: int


@dataclass(frozen=True, eq=False)
class LanguageModel:
    words: tuple[str, ...]  # by id, as the file spells them
    ngram: Ngram
    path: Path | None = None
    writing: WritingSystem = FIXED_RULES  # that makes keys of its words

    def under(self, writing: WritingSystem) -> "LanguageModel":
        return replace(self, writing=writing)

    def for_words(self, keys: Sequence[str]) -> BoundLm:
        """Number a lexicon's word keys. Those that the model lacks get a small unigram probability."""
        ids = self.ids_by_key()
        wanted = list(dict.fromkeys(keys))
        shared = [ids[key] for key in wanted if key in ids]
        missing = tuple(key for key in wanted if key not in ids)
        ngram = self.ngram
        if missing:
            if len(shared) < max(1, LEAST_OVERLAP * min(len(wanted), len(ids))):
                raise InputError(
                    f"only {len(shared)} of the lexicon's {len(wanted)} words are among this language model's "
                    f"{len(ids)}. {likely_cause(missing, list(ids))}",
                    self.path,
                )
            _log.warning(
                "%d of the lexicon's %d words are not in the language model and get a small probability: %s",
                len(missing),
                len(wanted),
                _some(missing),
            )
            rare = float(np.quantile(self._unigram_scores()[shared], RARE_QUANTILE)) - math.log(2)
            ids.update({key: ngram.words + index for index, key in enumerate(missing)})
            ngram = ngram.with_words(len(missing), min(rare, math.log(MOST_MISSING_MASS / len(missing))))
        return BoundLm(ngram, np.array([ids[key] for key in keys], np.int32), missing)

    def perplexity(self, sentences: Iterable[Sequence[str]]) -> Perplexity:
        """Of sentences of word keys. Unknown words are counted, not scored, and break the context."""
        ids = self.ids_by_key()
        total, words, unknown, ends = 0.0, 0, 0, 0
        for sentence in sentences:
            numbers = [ids.get(key, -1) for key in sentence]
            total += float(self.ngram.scores(np.array(numbers, np.int32)).sum(dtype=np.float64))
            words += len(numbers)
            unknown += numbers.count(-1)
            ends += 1
        if not ends:
            raise ValueError("perplexity needs a sentence")
        return Perplexity(math.exp(-total / (words - unknown + ends)), words, unknown)

    def _unigram_scores(self) -> NDArray[np.float32]:
        return self.ngram.successors(0)[1]

    def ids_by_key(self) -> dict[str, int]:
        """Where spellings share a key ("The", "the"), the likeliest stands for it."""
        ids: dict[str, int] = {}
        unused = []
        for index in np.argsort(-self._unigram_scores(), kind="stable").tolist():
            word = self.words[index]
            key = "" if word in MARKERS else self.writing.word_key(word)
            if key and ids.setdefault(key, index) != index:
                unused.append(word)
        if unused:
            _log.warning(
                "%d words of the language model are not used, as a likelier one differs only in case, punctuation "
                "or Unicode form (`pyasr lm` counts such spellings together): %s",
                len(unused),
                _some(unused),
            )
        return ids


def uniform(keys: Iterable[str]) -> LanguageModel:
    """The model in which every word, and the end of the sentence, is equally likely."""
    words = (*dict.fromkeys(keys), END)
    return LanguageModel(words, Ngram.uniform(len(words)))


def _some(words: Sequence[str], most: int = 5) -> str:
    return ", ".join(words[:most]) + (", ..." if len(words) > most else "")
