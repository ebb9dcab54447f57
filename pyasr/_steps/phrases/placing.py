"""Cutting recognized words into phrases and punctuating them, as the user does."""

from collections.abc import Sequence

import numpy as np

from pyasr._base.arrays import sigmoid
from pyasr._model.phrasing import GapModel, Phrasing
from pyasr._steps.phrases.prosody import LONGEST_PAUSE, Spoken, gap_features
from pyasr._writing import WritingSystem

LENGTH_WEIGHT, CUT_BONUS = 0.8, 1.5  # of how usual a phrase's length is, and what makes up for that cost
LONGEST_PHRASE = 30.0  # seconds


def gap_cues(keys: Sequence[str]) -> list[tuple[str, ...]]:
    """For the gap after each word: the words and pairs around it, and the nearest letters, which may be affixes."""
    rows = zip(["", *keys], keys, [*keys[1:], ""], [*keys[2:], "", ""], strict=False)
    return [
        (f"{b}|", f"|{c}", f"-{b[-3:]}|", f"|{c[:2]}-", f"{a} {b}|", f"{b}|{c}", f"{a} _|", f"|_ {d}")
        for a, b, c, d in rows
    ]


def gap_odds(model: GapModel, said: Spoken, ends: np.ndarray) -> np.ndarray:
    """In logarithms. `ends` says after which words a phrase is known to end."""
    cues = [[model.cues.get(cue, 0.0) for cue in row] for row in gap_cues(said.keys)]
    return np.column_stack([gap_features(said), ends, cues]) @ model.weights


def phrase_ends(phrasing: Phrasing, said: Spoken) -> list[int]:
    """The number of words up to each, on the path that weighs the gaps against the phrases' lengths."""
    assert phrasing.cuts is not None
    count, (starts, ends), (mean, spread) = len(said.keys), said.times.T, phrasing.lengths
    gains = gap_odds(phrasing.cuts, said, np.zeros(count)) + CUT_BONUS
    best, before, earliest = np.zeros(count + 1), np.zeros(count + 1, int), 0
    for last in range(count):
        if last and starts[last] - ends[last - 1] >= LONGEST_PAUSE:
            earliest = last
        earliest = min(max(earliest, int(np.searchsorted(starts, ends[last] - LONGEST_PHRASE))), last)
        lengths = (np.log((ends[last] - starts[earliest : last + 1]).clip(0.1)) - mean) / spread
        scores = best[earliest : last + 1] - LENGTH_WEIGHT * lengths**2 / 2
        best[last + 1], before[last + 1] = scores.max() + gains[last], earliest + scores.argmax()
    found = [count]
    while before[found[-1]]:
        found.append(int(before[found[-1]]))
    return found[::-1]


def punctuated(
    phrasing: Phrasing, said: Spoken, spellings: Sequence[str], ends: np.ndarray, writing: WritingSystem
) -> list[str]:
    """Each word with its capitals, and the mark that follows it."""
    marks = [""] * len(spellings)
    if phrasing.marks:
        chances = np.array([sigmoid(gap_odds(each, said, ends)) for each in phrasing.marks.values()])
        best = np.array(list(phrasing.marks))[chances.argmax(axis=0)]
        marks = np.where(chances.sum(axis=0) > 0.5, best, "").tolist()
    opens = [bool(phrasing.capital_after)]
    opens += (mark in phrasing.capital_after and bool(mark or end) for mark, end in zip(marks, ends, strict=True))
    forms = (phrasing.capitals.get(key, spelling) for key, spelling in zip(said.keys, spellings, strict=True))
    rows = zip(forms, marks, opens, strict=False)
    return [(writing.capitalized(form) if is_first else form) + mark for form, mark, is_first in rows]
