"""A lexicon made from spelling alone, after Stüker, "Modified polyphone decision tree specialization"."""

import logging
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from pyasr._base.text import is_noise
from pyasr._lexicon.letters import is_latin, unit_of_letter
from pyasr._lexicon.lexicon import Lexicon, Variant
from pyasr._lexicon.modifiers import ATTACHED, SIGN_SOUNDS, Sound, with_modifiers_attached
from pyasr._lexicon.romanization import Spelt, jamo, romanized
from pyasr._lexicon.tokenizer import Tokenizer, lacks_spaces
from pyasr._lexicon.tones import on_vowels
from pyasr._phones import NOISE
from pyasr._writing import FIXED_RULES, WritingSystem

_LISTED = 10


def grapheme_lexicon(texts: Iterable[str], romanize: bool = True, writing: WritingSystem = FIXED_RULES) -> Lexicon:
    """Every word of the texts, with its letters as units: Latin ones for all scripts, or else each script's own."""
    words = distinct_words(texts, writing)
    return spelt_lexicon([(word, _with_signs(word, romanize, writing)) for word in words], writing)


def _with_signs(word: str, romanize: bool, writing: WritingSystem) -> Variant:
    """Its tones that stand alone have no unit, its modifiers are attached, and its signs have their usual sounds."""
    if writing.is_fixed:
        return letters_variant(word, romanize)
    signs = {each for each in word if each in ATTACHED or writing.is_tone(each) or each in writing.signs}
    sounds, marks = list[Sound](), []
    for is_sign, run in groupby(marked_letters(word), lambda letter: letter[0] in signs):
        letters = "".join(run)
        if not is_sign:
            plain = letters_variant(letters, romanize)
            if plain.units != (NOISE,) or any(map(str.isnumeric, letters)):
                sounds[-1:] = with_modifiers_attached(
                    [*sounds[-1:], *map(Sound, plain.units, plain.symbols, plain.symbols)]
                )
        for sign in letters if is_sign else ():
            if writing.is_tone(sign):
                marks.append((len(sounds), sign))
            elif sign in ATTACHED or sign in SIGN_SOUNDS:
                sounds[-1:] = with_modifiers_attached([*sounds[-1:], Sound(SIGN_SOUNDS.get(sign, ""), sign, sign)])
    units, symbols, _ = zip(*(sounds or [Sound(NOISE, word, word)]), strict=True)
    return Variant(units, symbols, tones=on_vowels(units, marks))


def spelt_lexicon(entries: Sequence[tuple[str, Variant]], writing: WritingSystem) -> Lexicon:
    if unread := [word for word, variant in entries if NOISE in variant.units]:
        logging.getLogger(__name__).warning(
            "spoken noise stands in for digits and signs in %d of the %d distinct words; spell them out: %s%s",
            *(len(unread), len(entries), ", ".join(unread[:_LISTED]), ", ..." if len(unread) > _LISTED else "."),
        )
    return Lexicon.from_entries(entries, writing)


def distinct_words(texts: Iterable[str], writing: WritingSystem) -> list[str]:
    """Scripts without spaces are cut into characters, unless the user has already put spaces between the words."""
    counts = Counter(key for text in texts for key in writing.keys(text) if not is_noise(key))
    keys = set(counts)
    if lacks_spaces(counts):
        tokenizer = Tokenizer((), writing)
        keys = {piece for key in keys for piece in tokenizer.split(key)}
    return sorted(keys if "'" in writing.signs else {_without_quotes(key, keys) for key in keys})


def _without_quotes(key: str, keys: set[str]) -> str:
    bare = key.strip("'")
    return bare if bare in keys or key[0] == key[-1] == "'" else key


def letters_variant(word: str, romanize: bool = True) -> Variant:
    spelt: Spelt = []
    for kind, run in groupby(marked_letters(word), _kind):
        letters = list(run)
        if kind == "number":
            spelt.append((NOISE, "".join(letters)))
        elif kind == "latin":
            spelt += [(unit_of_letter(letter), letter) for letter in letters]
        elif kind == "other":
            text = "".join(letters)
            spelt += (romanized(text) if romanize else []) or [(unit_of_letter(each), each) for each in jamo(text)]
    units, symbols = zip(*([pair for pair in spelt if pair[0]] or [(NOISE, word)]), strict=True)
    return Variant(units, symbols)


def marked_letters(word: str) -> list[str]:
    """Characters, each with the marks that follow it."""
    letters: list[str] = []
    for character in word:
        if letters and unicodedata.category(character)[0] == "M":
            letters[-1] += character
        else:
            letters.append(character)
    return letters


def _kind(letter: str) -> str:
    category = unicodedata.category(letter[0])[0]
    if category == "L":
        return "latin" if is_latin(letter) else "other"
    return "number" if category == "N" else "sign"
