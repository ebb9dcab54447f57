"""The tones of the letters that were heard rightly."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from pyasr._lexicon.spelling import LOOSE, cut_letters, usual_sound
from pyasr._lexicon.tones import on_vowels
from pyasr._phones.chart import VOWELS
from pyasr._writing import WritingSystem
from pyasr._writing.marks import STRESS, composed, is_mark

_SEMIVOWELS = "vwy"  # consonants beside a vowel, and else vowels, as v is in Cherokee
_SYLLABIC, _NOT_SYLLABIC = "\u0329\u030d", "\u032f\u0311"


class _Letter(NamedTuple):
    plain: str
    tone: str
    is_vowel: bool


def tone_pairs(said: Sequence[str], heard: Sequence[str], writing: WritingSystem) -> list[tuple[str, str]]:
    """The tone said and the tone heard, of each vowel heard rightly and each other such letter that has a tone."""
    ours, theirs = (
        [letter for word in _with_stray_marks(words, writing) for letter in _letters(word, writing)]
        for words in (said, heard)
    )
    blocks = Levenshtein.editops([each.plain for each in ours], [each.plain for each in theirs]).as_matching_blocks()
    pairs = ((ours[block.a + i], theirs[block.b + i]) for block in blocks for i in range(block.size))
    return [(one.tone, other.tone) for one, other in pairs if one.is_vowel or one.tone or other.tone]


def _with_stray_marks(words: Sequence[str], writing: WritingSystem) -> Iterator[str]:
    """A mark that a space has parted from its word goes back to it."""
    word = ""
    for each in words:
        is_stray = is_mark(each[0]) or not (writing.toneless(each) or each[0] in STRESS)
        if writing.toneless(word) and not is_stray:
            yield word
            word = ""
        word += each
    yield word


def _letters(word: str, writing: WritingSystem) -> list[_Letter]:
    plain: list[str] = []
    accents: list[str] = []
    loose: list[tuple[int, str]] = []
    for letter in cut_letters(word, writing):
        if letter.plain == LOOSE:
            loose.append((len(plain), letter.tones))
        else:
            plain.append(composed(letter.plain))
            accents.append(letter.tones)
    vowels = _vowels(plain, accents)
    if loose and loose[0][0] == 0 and any(vowels):  # a tone that is written before its word
        loose = [(place or (0 if mark[0] in STRESS else vowels.index(True) + 1), mark) for place, mark in loose]
    signs = on_vowels(["a" if each else "t" for each in vowels], loose) or [""] * len(plain)
    return list(map(_Letter, plain, map(str.__add__, accents, signs), vowels))


def _vowels(letters: Sequence[str], accents: Sequence[str]) -> list[bool]:
    sure = [letter not in _SEMIVOWELS and _is_vowel(letter) for letter in letters]
    found = sure.copy()
    places = [place for place, letter in enumerate(letters) if not _is_modifier(letter)]
    for number, place in enumerate(places):
        if letters[place] in _SEMIVOWELS:
            near = places[max(number - 1, 0) : number + 2]
            precedes_v = letters[place] != "v" and letters[near[-1]] == "v"
            found[place] = bool(accents[place]) or not (precedes_v or any(sure[each] for each in near))
    return found


def _is_modifier(letter: str) -> bool:
    return unicodedata.category(letter[0]) not in ("Ll", "Lu", "Lt", "Lo")


@cache
def _is_vowel(letter: str) -> bool:
    if _is_modifier(letter) or not set(letter).isdisjoint(_NOT_SYLLABIC):
        return False
    sounds = unicodedata.normalize("NFD", "".join(usual_sound(letter.lower())))
    return not (set(letter).isdisjoint(_SYLLABIC) and VOWELS.keys().isdisjoint(sounds))
