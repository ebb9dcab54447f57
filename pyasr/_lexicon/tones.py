"""Marks of tone and stress, each given to the vowel of its syllable."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

from pyasr._phones.chart import VOWELS
from pyasr._phones.units import segments
from pyasr._writing.marks import CONSONANTS_WITH_ACCENTS, STRESS, TONE_ACCENTS, TONE_SIGNS, decomposed

_MARKS = re.compile(rf"[{TONE_ACCENTS}{TONE_SIGNS}]|(?<=[^\d#])\d+$")


def marks_of(symbol: str) -> str:
    """In a phone of a lexicon, such as á, ˈa, a˥ or AH1. The caron of č or š is no tone."""
    return "" if symbol in CONSONANTS_WITH_ACCENTS else "".join(_MARKS.findall(decomposed(symbol)))


def on_vowels(units: Sequence[str], marks: Sequence[tuple[int, str]]) -> tuple[str, ...]:
    """A tone for each unit, or nothing if none has one. Each mark comes with the number of units before it."""
    tones, vowels = [""] * len(units), [place for place, unit in enumerate(units) if _is_syllabic(unit)]
    last = place = -1
    for before, mark in marks if units else ():
        after = bisect_left(vowels, before)
        if mark[0] in STRESS:
            place = next(iter(vowels[after : after + 1]), before)
        elif mark[0] in TONE_ACCENTS:
            place = max(before - 1, 0)
        elif place < 0 or last != before - 1:  # a syllable with no vowel has its tone on a consonant
            place = vowels[after - 1] if after and vowels[after - 1] > last else max(before - 1, 0)
            last = before - 1
        tones[min(place, len(units) - 1)] += mark
    return tuple(tones) if any(tones) else ()


@cache
def _is_syllabic(unit: str) -> bool:
    return any(
        (letter in VOWELS and "non-syllabic" not in marks) or "syllabic" in marks for letter, marks in segments(unit)
    )


def moved(tones: Sequence[str], units: Sequence[str], others: Sequence[str]) -> tuple[str, ...]:
    """The tones of one pronunciation on the vowels of another, if that has as many."""
    if len(units) == len(others) and list(map(_is_syllabic, units)) == list(map(_is_syllabic, others)):
        return tuple(tones)
    waiting = [tone for tone, unit in zip(tones, units, strict=False) if _is_syllabic(unit)]
    if len(waiting) != sum(map(_is_syllabic, others)):
        return ()
    return tuple(waiting.pop(0) if _is_syllabic(unit) else "" for unit in others)


def vowel_place(units: Sequence[str]) -> int:
    """How many of a letter's units stand up to the one that bears its tone."""
    return next((place for place, unit in enumerate(units, 1) if _is_syllabic(unit)), len(units))
