"""The languages that `decode` listens for, each with its words and its language model."""

import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.text import is_noise
from pyasr._core.decoder import MOST_BONUSES
from pyasr._core.lattice import WordModel
from pyasr._corpus import read_languages
from pyasr._lexicon import Lexicon, Variant, Word
from pyasr._lexicon.spelling import composed
from pyasr._library.inputs import ChosenModel, check_apart, check_choice
from pyasr._lm import BoundLm, LanguageModel, read_arpa, uniform
from pyasr._model.model import SavedModel
from pyasr._model.own_lm import VOCABULARIES, OpenVocabulary, OwnLm, PieceWeights
from pyasr._model.questions import UNKNOWN, WORD_START
from pyasr._steps.decode.phone_loop import phone_lexicon, trained_phones
from pyasr._steps.decode.recognition import Search
from pyasr._steps.port.lm_building import open_vocabulary

LEAST_SHARED = 0.8  # of the words of two lexicons, for one to pass for the other after editing

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Target:
    name: str | None  # None if the user named no language for a lexicon of their own
    language: int  # the model's number for it
    lexicon: Lexicon
    words: Lexicon  # those that can be recognized, in the order of `lm.ids`
    lm: BoundLm
    joints: np.ndarray | None = None  # as in a Grammar, if `words` are pieces of words
    weights: PieceWeights = field(default_factory=PieceWeights)
    word_model: WordModel | None = None  # that places the spaces between pieces anew
    made_from: OwnLm | LanguageModel | None = None  # for pieces, and for whole words

    def weighted(self, search: Search) -> Search:
        return replace(search, lm_weight=search.lm_weight * self.weights.lm)

    def with_weights(self, weights: PieceWeights) -> "Target":
        if self.joints is None:
            return self
        pieces = {
            key: Word(word.spelling, tuple(_with_bonus(each, weights.phone_bonus) for each in word.variants))
            for key, word in self.words.words.items()
        }
        return replace(self, words=self.words.with_words(pieces), weights=weights)

    def with_words(self, words: Lexicon, sentences: Sequence[str] = ()) -> "Target":
        """These replace any that it has of their spelling. Pieces also learn from the sentences of keys."""
        known = self.lexicon.with_words(dict(sorted((self.lexicon.words | words.words).items())))
        if isinstance(own := self.made_from, OwnLm) and own.pieces is not None:
            new = (Counter(sentences) - Counter(own.pieces.sentences)).elements()
            pieces = replace(own.pieces, sentences=(*new, *own.pieces.sentences))
            return _with_new_pieces(self.name, known, replace(own, pieces=pieces))
        assert not isinstance(own, OwnLm)
        return closed_target(self.name, self.language, known, None, own)

    @cached_property
    def spellings(self) -> list[str]:
        return [word.spelling for word in self.words.words.values()]

    @cached_property
    def symbols(self) -> dict[str, str]:
        """The user's, by unit."""
        return self.lexicon.spellings()

    @cached_property
    def begins_word(self) -> np.ndarray:
        return np.ones(len(self.spellings), bool) if self.joints is None else self.joints & WORD_START == 0

    def spelling_of(self, letters: str) -> str:
        """Of the word that pieces make: as in the lexicon, if it is there."""
        if self.joints is None:
            return letters
        key = self.lexicon.writing.word_key(composed(letters))
        return self.lexicon.words[key].spelling if key in self.lexicon.words else key


def _with_bonus(variant: Variant, phone_bonus: float) -> Variant:
    """A word that could not be cut is one long piece, and with a bonus for every phone it would be heard everywhere."""
    return Variant(variant.units, variant.symbols, phone_bonus ** min(len(variant.units), MOST_BONUSES))


def word_target(
    chosen: ChosenModel, lexicon: PathLike | None, lm: PathLike | None, name: str | None, vocabulary: str | None = None
) -> Target:
    language, ngrams, own = chosen.language_number(name), _read_lm(chosen, lm), chosen.saved.lm
    if vocabulary is not None:
        check_choice("--vocabulary", vocabulary, VOCABULARIES)
    if vocabulary == "open":
        check_apart("--vocabulary open", "its pieces of words are made by `port`", lm=lm)
        if own is None or own.pieces is None:
            raise InputError("this model has no pieces of words for --vocabulary open: make one with `pyasr port`.")
    known = chosen.lexicon(lexicon, language, ngrams.words if ngrams and lexicon is None else None)
    if known is None:
        raise chosen.lacks_lexicon()
    if name is None and lexicon is None and language != UNKNOWN:
        name = chosen.saved.languages[language]
    if lm is None and own is not None:
        if lexicon is None:
            return own_target(name, known, own, vocabulary or own.usual)
        if own.pieces is not None and (vocabulary or _usual_with(chosen.saved, own, known)) == "open":
            return _with_new_pieces(name, known, own)
        with suppress(InputError):  # the lexicon has other words altogether
            return closed_target(name, language, known, lexicon, own.words)
    target = closed_target(name, language, known, lexicon or lm, ngrams)
    if lm is None:
        _log.warning("with no --lm, all words are equally likely. `pyasr lm` makes a language model from text.")
    return target


def _with_new_pieces(name: str | None, lexicon: Lexicon, own: OwnLm) -> Target:
    assert own.pieces is not None
    pieces = open_vocabulary([sentence.split() for sentence in own.pieces.sentences], lexicon, own.pieces.weights)
    return own_target(name, lexicon, replace(own, pieces=pieces and replace(pieces, drafts=own.pieces.drafts)), "open")


def _usual_with(model: SavedModel, lm: OwnLm, lexicon: Lexicon) -> str:
    """Correcting the lexicon that `port` wrote must not close the vocabulary. Any other lists the words to hear."""
    old, new = model.lexicon(model.languages[0]).words.keys(), lexicon.words.keys()
    return lm.usual if model.speller is not None and len(old & new) >= LEAST_SHARED * len(old | new) else "closed"


def own_target(name: str | None, lexicon: Lexicon, lm: OwnLm, vocabulary: str) -> Target:
    """With the language model that `port` made for its one language."""
    if vocabulary == "closed" or lm.pieces is None:
        return closed_target(name, 0, lexicon, None, lm.words)
    symbols = lexicon.spellings()
    if not all(phone in symbols for _, phones in lm.pieces.entries for phone in phones):
        raise InputError("the model is damaged: its pieces of words have phones that its lexicon lacks. Make it again.")
    weights = lm.pieces.weights
    pieces = {
        str(number): Word(letters, (Variant(phones, tuple(symbols[phone] for phone in phones)),))
        for number, (letters, phones) in enumerate(lm.pieces.entries)
    }
    word_model = _word_model(lm.pieces, lexicon)
    return Target(
        name,
        0,
        lexicon,
        lexicon.with_words(pieces),
        lm.pieces.lm,
        lm.pieces.joints,
        word_model=word_model,
        made_from=lm,
    ).with_weights(weights)


def _word_model(pieces: OpenVocabulary, lexicon: Lexicon) -> WordModel:
    """A word that is in the lexicon alone counts as seen once."""
    counts = Counter(word for sentence in (*pieces.sentences, *pieces.drafts) for word in sentence.split())
    counts |= Counter(key for key, word in lexicon.words.items() if word.is_speech and not is_noise(key))
    return WordModel(counts)


def phone_target(chosen: ChosenModel, lexicon: PathLike | None, name: str | None) -> Target:
    """The lexicon's phones, or with none the model's, as words that are all equally likely."""
    language = chosen.language_number(name)
    known = chosen.lexicon(lexicon, language, None)
    phones = trained_phones(chosen.acoustic) if known is None else phone_lexicon(known.spellings())
    return closed_target(name, language, phones, lexicon, None)


def listed_targets(chosen: ChosenModel, path: PathLike) -> list[Target]:
    """One for each table of a languages.toml. The model need not know them."""
    own, targets = chosen.saved.languages, []
    entries = read_languages(path, chosen.reader.encoding, need_corpus=False)
    if spaced := [entry.name for entry in entries if entry.name.split() != [entry.name]]:
        raise InputError(f'"{spaced[0]}" cannot be a field of utt2lang: name it without spaces.', Path(path))
    for entry in entries:
        language = own.index(entry.name) if entry.name in own else UNKNOWN
        ngrams = _read_lm(chosen, entry.lm)
        known = chosen.lexicon(entry.lexicon, language, ngrams.words if ngrams and not entry.lexicon else None)
        if known is None:
            raise InputError(
                f"[{entry.name}] has no lexicon, and the model has its own only for {', '.join(own)}. "
                'Add lexicon = "…".',
                Path(path),
            )
        targets.append(closed_target(entry.name, language, known, entry.lexicon or entry.lm, ngrams))
    if without := [entry.name for entry in entries if entry.lm is None]:
        _log.warning(
            '%s: with no lm = "…", all words of %s are equally likely, and lose to those of a language that has one.',
            *(path, ", ".join(without)),
        )
    return targets


def _read_lm(chosen: ChosenModel, path: PathLike | None) -> LanguageModel | None:
    return None if path is None else read_arpa(Path(path), chosen.reader.encoding)


def closed_target(
    name: str | None, language: int, lexicon: Lexicon, source: PathLike | None, ngrams: LanguageModel | None
) -> Target:
    words = {key: word for key, word in lexicon.words.items() if word.is_speech and not is_noise(key)}
    if not words:
        raise InputError(
            "the lexicon has only silence and noise: there is no word to recognize.", Path(source) if source else None
        )
    bound = (ngrams or uniform(words)).under(lexicon.writing).for_words(list(words))
    return Target(name, language, lexicon, lexicon.with_words(words), bound, made_from=ngrams)
