"""The way from spelling to phones that a model keeps, for words that its lexicon lacks."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from pyasr._base.text import is_noise
from pyasr._lexicon.espeak import Espeak, pronounce
from pyasr._lexicon.graphemes import distinct_words, spelt_lexicon
from pyasr._lexicon.letters import with_accents
from pyasr._lexicon.lexicon import Lexicon, Variant, Word
from pyasr._lexicon.modifiers import ATTACHED, SIGN_SOUNDS, Sound, with_modifiers_attached
from pyasr._lexicon.orthography import Rules, matches, spans
from pyasr._lexicon.readings import common_rules
from pyasr._lexicon.spelling import FILLER, LOOSE, Letter, Phones, cut_letters, letters_of, plain_sound, usual_sound
from pyasr._lexicon.tones import moved, on_vowels, vowel_place
from pyasr._phones import NOISE, toned, toneless, unit, unnumbered
from pyasr._writing import FIXED_RULES, WritingSystem

_NEEDS_NO_RULE = re.compile(f"[\u0300-\u036f{FILLER}]")  # accents, which often mark only stress or tone


@dataclass(frozen=True)
class Speller:
    """By espeak-ng if there is a voice, or else by rules. A letter with no rule has its usual sound."""

    rules: Rules = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)  # the user's, by unit
    voice: str | None = None
    is_guessed: bool = False  # nobody has vouched for the rules' phones
    writing: WritingSystem = FIXED_RULES

    def lexicon(self, texts: Iterable[str], known: Lexicon | None = None) -> Lexicon:
        """The words of the texts, and no others. Those that are `known` keep their phones."""
        texts, old = list(texts), {} if known is None else known.words
        if known is None:
            keys = set(distinct_words(texts, self.writing))
        else:
            keys = {key for text in texts for key in known.tokenize(text)}
        new = sorted(key for key in keys if key not in old and not is_noise(key))
        read = self._read_aloud(new, texts) if self.voice and new else {}
        entries = [(key, each) for key in new for each in read.get(key) or [self.variant(key)]]
        words = spelt_lexicon(entries, self.writing).words | {key: old[key] for key in keys if key in old}
        return Lexicon(dict(sorted(words.items())), self.writing)

    def variant(self, word: str) -> Variant:
        """By the rules. A word of silent letters has still been said, so those take their usual sounds."""
        if self.writing.is_fixed:
            found = [phone for key in self._keys(word) for phone in self._sound(key)] or usual_sound(word) or (NOISE,)
            return self._variant(
                tuple(each for i, each in enumerate(found) if each != NOISE or i == 0 or found[i - 1] != NOISE)
            )
        sounds, marks = self._sounds(word)
        units, symbols, _ = zip(*sounds, strict=True)
        return _toned(Variant(units, symbols), () if self.voice else on_vowels(units, marks))

    def with_tones(self, lexicon: Lexicon) -> Lexicon:
        """A user's pronunciations get the tones that their words' spelling shows, as all other words do."""

        def with_tones(key: str, word: Word) -> Word:
            spelt = self.variant(key)
            own = (_toned(each, moved(spelt.tones, spelt.units, each.units) or each.tones) for each in word.variants)
            return replace(word, variants=tuple(own))

        if self.voice or not self.writing.tones:
            return lexicon
        plain = self.writing.toneless
        return lexicon.with_words(
            {key: word if plain(key) == key else with_tones(key, word) for key, word in lexicon.words.items()}
        )

    def in_letters(self, lexicon: Lexicon) -> Lexicon:
        """Phones that were guessed are shown as the letters that spell them, lest they be taken for a transcription."""

        def in_letters(key: str, word: Word) -> Word:
            if word.variants != (spelt := self.variant(key),):
                return word
            letters = (each.letters or each.symbol for each in self._sounds(key)[0])
            return replace(word, variants=(replace(spelt, symbols=tuple(letters)),))

        if not self.is_guessed or self.writing.is_fixed:
            return lexicon
        return lexicon.with_words({key: in_letters(key, word) for key, word in lexicon.words.items()})

    def unlisted(self, words: Iterable[str]) -> dict[str, Phones]:
        """The letters of these words that have no rule, each with the sound that it gets."""
        keys = {key for word in words for key in self._keys(self.writing.toneless(word))} - self.rules.keys()
        return {key: self._sound(key) for key in sorted(keys) if key[0].isalpha() and key not in ATTACHED}

    def _sounds(self, word: str) -> tuple[list[Sound], list[tuple[int, str]]]:
        """Also each mark of tone, with the number of sounds before it. No rule reaches across one that stands alone."""
        letters = cut_letters(word, self.writing)
        sounds: list[Sound] = []
        marks: list[tuple[int, str]] = []
        for key, first, end in spans([each.plain for each in letters], self._all_rules, self._longest):
            written = unicodedata.normalize("NFC", "".join(each.written for each in letters[first:end]))
            own = self._sounds_of(key, written, letters[first:end]) if letters[first].plain != LOOSE else []
            sounds[-1:] = with_modifiers_attached([*sounds[-1:], *own])
            before = (
                len(sounds) - len(own) + vowel_place([each.unit for each in own])
                if own and own[0].unit
                else len(sounds)
            )
            marks += [(before, each.tones) for each in letters[first:end] if each.tones]
        plain = self.writing.toneless(word)
        usual = [Sound(each, each, "") for letter in letters_of(plain) for each in plain_sound(letter, self.writing)]
        return sounds or with_modifiers_attached(usual) or [Sound(NOISE, NOISE, word)], marks

    def _sounds_of(self, key: str, written: str, letters: Sequence[Letter]) -> list[Sound]:
        if key not in self._all_rules and key in ATTACHED:
            return [Sound("", "", key)]
        phones = self._sound(key)
        if len(phones) == 1 and phones[0] in ATTACHED:
            return [Sound("", "", phones[0])]
        spelt = (
            [each.written for each in letters]
            if len(letters) == len(phones) > 1
            else [written * (len(phones) == 1)] * len(phones)
        )
        return [Sound(*each) for each in zip(phones, self._variant(phones).symbols, spelt, strict=True)]

    def _keys(self, word: str) -> Iterator[str]:
        return matches(word, self._all_rules, self._longest)

    @cached_property
    def _all_rules(self) -> Rules:
        signs = {sign: (phone,) for sign, phone in SIGN_SOUNDS.items() if sign[0] in self.writing.signs}
        return {
            **{
                sign: phone
                for sign, phone in signs.items()
                if not self.writing.is_tone(sign[0]) and sign[0] not in self.rules
            },
            **self.rules,
        }

    @cached_property
    def _longest(self) -> int:
        return max(map(len, self._all_rules), default=1)

    def _sound(self, key: str) -> Phones:
        if key in self._all_rules:
            return self._all_rules[key]
        parts = [part for part in key if part in self.rules or not _NEEDS_NO_RULE.match(part)]
        if parts and all(part in self.rules for part in parts):
            phones = tuple(phone for part in parts for phone in self.rules[part])
            return (
                phones if self.writing.is_fixed else with_accents(phones, [each for each in key if each not in parts])
            )
        return usual_sound(key) if self.writing.is_fixed else plain_sound(key, self.writing)

    def _variant(self, phones: Phones) -> Variant:
        return Variant(phones, tuple(unnumbered(self.symbols.get(phone, phone)) for phone in phones))

    def _read_aloud(self, words: Sequence[str], texts: Sequence[str]) -> dict[str, list[Variant]]:
        letters = {word for word in words if len(word) == 1}  # their sound depends on the next word
        pairs = [
            keys[i : i + 2] for keys in map(self.writing.keys, texts) for i, key in enumerate(keys) if key in letters
        ]
        read = pronounce([*pairs, *([word] for word in words)], Espeak(str(self.voice), {}))
        units = {word: [tuple(filter(None, map(unit, symbols))) for symbols in read[word]] for word in words}
        return {word: list(map(self._variant, filter(None, variants))) for word, variants in units.items()}

    def to_json(self) -> dict[str, Any]:
        rules = {key: " ".join(phones) for key, phones in sorted(self.rules.items())}
        return {"rules": rules, "symbols": dict(self.symbols), "voice": self.voice, "guessed": self.is_guessed}

    @staticmethod
    def from_json(stored: Mapping[str, Any], writing: WritingSystem) -> "Speller":
        rules = {key: tuple(str.split(phones)) for key, phones in dict(stored["rules"]).items()}
        return Speller(rules, dict(stored["symbols"]), stored["voice"], stored.get("guessed", False), writing)


def guessing_speller(writing: WritingSystem) -> Speller:
    """For a language of which no speech has been heard."""
    return Speller(common_rules(writing), is_guessed=True, writing=writing)


def _toned(variant: Variant, tones: Sequence[str]) -> Variant:
    if not any(tones):
        return variant
    return replace(variant, units=tuple(map(toned, map(toneless, variant.units), tones)), tones=tuple(tones))
