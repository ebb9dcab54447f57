"""Words and their pronunciations."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from pyasr._base.errors import InputError
from pyasr._lexicon.bulk import paused_collection
from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._phones import NOISE, SILENCE
from pyasr._writing import FIXED_RULES, WritingSystem
from pyasr._writing.written import WrittenForm

MIN_PROBABILITY = 0.001  # a listed pronunciation stays possible, and its logarithm finite
_PAUSES = frozenset((SILENCE, NOISE))


@dataclass(frozen=True, slots=True)
class Variant:
    units: tuple[str, ...]
    symbols: tuple[str, ...]  # the user's spelling of each unit
    probability: float = 1.0
    tones: tuple[str, ...] = field(default=(), compare=False)  # each unit's marks of tone or stress, if any has one


@dataclass(frozen=True, slots=True)
class Word:
    spelling: str
    variants: tuple[Variant, ...]

    @property
    def is_speech(self) -> bool:
        """False for entries such as `<unk> SPN` and `!SIL SIL`."""
        return not all(_PAUSES.issuperset(variant.units) for variant in self.variants)


@dataclass(frozen=True)
class Lexicon:
    words: dict[str, Word]  # by word key; not to be changed once text has been tokenized
    writing: WritingSystem = FIXED_RULES

    @classmethod
    def from_entries(cls, entries: Iterable[tuple[str, Variant]], writing: WritingSystem = FIXED_RULES) -> "Lexicon":
        """Gather (spelling, variant) pairs under sorted keys. Duplicates merge; a word's best variant gets 1."""
        words: dict[str, Word] = {}
        unscaled = set()
        for spelling, variant in entries:
            key, word = writing.word_key(spelling), Word(spelling, (variant,))
            known = words.setdefault(key, word)
            if known is word and variant.probability == 1:
                continue
            unscaled.add(key)
            if known is not word and (known.spelling == spelling or known.is_speech == word.is_speech):
                words[key] = Word(known.spelling, (*known.variants, variant))
            elif word.is_speech:  # "SIL" must not lend its silence to a real word "sil"
                words[key] = word
        for key in unscaled:
            words[key] = _normalized(words[key])
        return cls({key: words[key] for key in sorted(words) if key}, writing)

    def with_words(self, words: dict[str, Word]) -> "Lexicon":
        """Other words of the same language, in the order given."""
        return Lexicon(words, self.writing)

    def under(self, writing: WritingSystem) -> "Lexicon":
        """The same entries, as words of another writing system."""
        if writing.spells_as(self.writing):
            return Lexicon(self.words, writing)
        return Lexicon.from_entries(
            ((word.spelling, each) for word in self.words.values() for each in word.variants), writing
        )

    def units(self) -> list[str]:
        return sorted({unit for word in self.words.values() for variant in word.variants for unit in variant.units})

    def spellings(self) -> dict[str, str]:
        """The user's commonest symbol for each unit."""
        variants = (variant for word in self.words.values() for variant in word.variants)
        pairs = Counter(pair for variant in variants for pair in zip(variant.units, variant.symbols, strict=True))
        return dict(pair for pair, _ in reversed(pairs.most_common()))

    def tokenize(self, text: str) -> list[str]:
        """The word keys of a transcript, whether or not the lexicon has them."""
        return self._tokenizer.split(text)

    def as_written(self, text: str) -> list[WrittenForm]:
        """Each word of `tokenize` as the transcript has it, with its case and punctuation."""
        return self._tokenizer.as_written(text)

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return Tokenizer(self.words, self.writing)

    def to_json(self) -> list[Any]:
        """Rows of [key, spelling, variants]; a variant is [units, symbols or "" if the same, probability].

        Its tones follow, if it has any.
        """
        return [[key, word.spelling, list(map(_variant_to_json, word.variants))] for key, word in self.words.items()]

    @classmethod
    @paused_collection()
    def from_json(cls, rows: Any, writing: WritingSystem = FIXED_RULES) -> "Lexicon":
        try:
            if not isinstance(rows, list):
                raise TypeError("not a list of words")
            words = {}
            for key, spelling, variants in rows:
                if not (isinstance(key, str) and isinstance(spelling, str) and variants) or key in words:
                    raise ValueError(f"bad entry for {key!r}")
                words[key] = Word(spelling, tuple(_variant_from_json(*variant) for variant in variants))
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f"the stored lexicon is damaged ({error}): make the model again.") from error
        return cls(words, writing)


def _normalized(word: Word) -> Word:
    distinct: dict[tuple[str, ...], Variant] = {}
    for variant in sorted(word.variants, key=lambda variant: -variant.probability):
        distinct.setdefault(variant.units, variant)
    best = max(variant.probability for variant in word.variants)
    scaled = (
        replace(variant, probability=max(variant.probability / best, MIN_PROBABILITY) if best else 1.0)
        for variant in distinct.values()
    )
    return Word(word.spelling, tuple(scaled))


def _variant_to_json(variant: Variant) -> list[Any]:
    symbols = "" if variant.symbols == variant.units else " ".join(variant.symbols)
    return [" ".join(variant.units), symbols, variant.probability, *([list(variant.tones)] if variant.tones else [])]


def _variant_from_json(units: str, symbols: str, probability: float, tones: Sequence[str] = ()) -> Variant:
    names = tuple(units.split())
    variant = Variant(names, tuple(symbols.split()) if symbols else names, float(probability), tuple(map(str, tones)))
    if not names or {len(variant.symbols), len(tones or names)} != {len(names)} or not 0 < probability <= 1:
        raise ValueError(f"bad pronunciation {units!r}")
    return variant
