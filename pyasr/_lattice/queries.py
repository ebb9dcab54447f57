"""Finding a word, a phrase or a part of a word in an index, though some of its letters were misheard."""

import math
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyasr import _core
from pyasr._base.text import is_noise
from pyasr._lattice.bins import LEVELS
from pyasr._lattice.index import Index
from pyasr._lexicon.graphemes import marked_letters
from pyasr._writing import WritingSystem
from pyasr._writing.scripts import as_any_keyboard

# What each counts for: another letter, another tone, a letter too many or too few, an edge inside a word.
OTHER_LETTER, OTHER_TONE, SLIP, INSIDE = 0.003, 0.03, 0.0015, 0.02
LEAST_SCORE, SURE_SCORE = 0.04, 0.7
FEWEST_HITS = 30  # unless the user names a number
LONGEST = 500  # letters of a query
_OPEN_EDGES = ("*", "-")
_LEAST_CHANCE = 1e-300  # double precision has little below


def letters_for_search(key: str) -> list[str]:
    return marked_letters(unicodedata.normalize("NFD", key))


@dataclass(frozen=True)
class Query:
    letters: tuple[str, ...]
    is_open: tuple[bool, bool]  # a word may go on before it, and after it
    has_tones: bool

    @staticmethod
    def of(text: str, writing: WritingSystem) -> "Query":
        """Spaces within it are not looked for, as a draft's are often wrong."""
        text, marks = text.strip(), tuple(each for each in _OPEN_EDGES if each not in writing.signs)
        key = "".join(each for each in writing.keys(text.strip("".join(marks))) if not is_noise(each))
        has_tones = writing.toneless(key) != unicodedata.normalize("NFC", key)
        return Query(tuple(letters_for_search(key)), (text.startswith(marks), text.endswith(marks)), has_tones)


class Hit(NamedTuple):
    utterance: int
    start: float  # seconds of the recording
    end: float
    score: float  # the chance of each letter, as a geometric mean


def find(index: Index, query: Query, top: int | None) -> list[Hit]:
    """Best first. With no `top`: all that are sure, or else the best few. Checked text has no misheard letters."""
    length, bins = len(query.letters), index.bins
    least = max(LEAST_SCORE**length * INSIDE**2, _LEAST_CHANCE)
    edges = [1.0 if is_open else INSIDE for is_open in query.is_open]
    most, sure = (FEWEST_HITS, max(SURE_SCORE**length, least)) if top is None else (top, math.inf)
    symbols = bins.symbols if query.has_tones else _without_loose_tones(index)
    slip = 0.0 if index.is_checked else SLIP
    found = _core.lattice.spot(
        bins.table, symbols, bins.chances, LEVELS, _matches(index, query), slip, edges[0], edges[1], least, most, sure
    )
    hits = []
    for utterance, (first, end, chance) in zip(index.utterances_at(each[0] for each in found), found, strict=True):
        times = bins.times[first:end]
        hits.append(Hit(utterance, float(times.min()), float(times.max()), min(chance, 1) ** (1 / length)))
    return hits


def unknown_letters(index: Index, query: Query) -> list[str]:
    known = {"", *map(as_any_keyboard, index.toneless_letters)}
    return [each for each in dict.fromkeys(query.letters) if as_any_keyboard(index.writing.toneless(each)) not in known]


def _matches(index: Index, query: Query) -> np.ndarray:
    """A query with no tones at all fits any."""
    plain_said = [as_any_keyboard(index.writing.toneless(each)) for each in query.letters]
    matches = np.full((1 + len(index.letters), len(plain_said)), OTHER_LETTER * (not index.is_checked), np.float32)
    for row, heard, plain in zip(matches[1:], index.letters, map(as_any_keyboard, index.toneless_letters), strict=True):
        for place in (place for place, each in enumerate(plain_said) if each == plain):
            row[place] = OTHER_TONE if query.has_tones and heard != query.letters[place] else 1
    return matches


def _without_loose_tones(index: Index) -> np.ndarray:
    """Tones that are written as digits or signs of their own become nothing."""
    is_letter = np.array([False, *map(bool, index.toneless_letters)])
    return index.bins.symbols if is_letter[1:].all() else index.bins.symbols * is_letter[index.bins.symbols]
