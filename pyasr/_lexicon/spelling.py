"""A word as the letters that are pronounced one by one, and back."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from pyasr._lexicon.graphemes import letters_variant, marked_letters
from pyasr._lexicon.letters import is_latin, phone_of_letter, unmarked
from pyasr._lexicon.modifiers import SIGN_SOUNDS
from pyasr._phones import NOISE
from pyasr._writing import WritingSystem

Phones = tuple[str, ...]

LOOSE = " "  # no rule has it
FILLER = "\u110b"  # Hangul's silent first consonant
_FIRST, _VOWEL, _LAST = "[\u1100-\u1112]", "[\u1161-\u1175]", "[\u11a8-\u11c2]"
_PLAIN_VOWEL = "\u1161"
_SOFT_SIGN = "ь"
_IPA_LETTERS = "θχʔ"  # that Unicode does not call Latin


def letters_of(word: str) -> list[str]:
    """Characters with their marks, and Hangul as jamo. Silent ㅇ stays with its vowel, and ь with its consonant."""
    letters: list[str] = []
    for letter in marked_letters(re.sub("[가-힣]+", lambda run: unicodedata.normalize("NFD", run[0]), word)):
        if letters and (letters[-1] == FILLER or letter == _SOFT_SIGN):
            letters[-1] += letter
        else:
            letters.append(letter)
    return letters


class Letter(NamedTuple):
    written: str
    plain: str  # without its tones; LOOSE if it is only a tone
    tones: str


def cut_letters(word: str, writing: WritingSystem) -> list[Letter]:
    letters = []
    for letter in letters_of(word):
        plain, tones = ("".join(each) for each in zip(*writing.tones_apart(letter), strict=True))
        letters.append(Letter(letter, plain or LOOSE, tones))
    return letters


def composed(letters: str) -> str:
    """Jamo become syllables again. A vowel on its own gets the silent consonant, and a consonant on its own goes."""
    text = re.sub(f"(?<!{_FIRST})(?={_VOWEL})", FILLER, letters)
    return re.sub(f"{_FIRST}|{_LAST}", "", unicodedata.normalize("NFC", text))


@cache
def usual_sound(letters: str) -> Phones:
    """By romanization, with no knowledge of the language. A sign has none, and a digit is spoken noise."""
    if re.fullmatch(_FIRST, letters):
        return usual_sound(letters + _PLAIN_VOWEL)[:-1]
    if re.fullmatch(_LAST, letters):
        return usual_sound(FILLER + _PLAIN_VOWEL + letters)[1:]
    units = letters_variant(composed(letters)).units
    return () if units == (NOISE,) and not any(map(str.isnumeric, letters)) else units


def plain_sound(letters: str, writing: WritingSystem) -> Phones:
    """The usual sound in true IPA, of letters with no tones. A sign has one if it is a letter."""
    if letters in SIGN_SOUNDS:
        return (SIGN_SOUNDS[letters],) if letters[0] in writing.signs else usual_sound(letters)
    letter = unicodedata.normalize("NFC", letters)
    if len(marked_letters(letter)) == 1 and letter[0].isalpha() and (is_latin(letter) or letter in _IPA_LETTERS):
        return tuple(filter(None, [phone_of_letter(letter)]))
    return tuple(map(unmarked, usual_sound(letters)))
