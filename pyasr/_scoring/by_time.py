"""Scoring a whole recording against the user's phrases, however the draft was cut."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from pyasr._base.timeline import Timeline
from pyasr._corpus import Utterance
from pyasr._output import Interval
from pyasr._scoring.errors import ErrorCounts, UtteranceScore, score_utterance, scored_words
from pyasr._writing import WritingSystem

LONGEST_GAP = 1.0  # seconds between phrases; a longer one may hold speech that she has not transcribed
MARGIN = 0.1  # seconds
STEP = 0.01  # seconds, in which speakers are compared


def score_recording(
    said: Sequence[Utterance], words: Sequence[Interval], writing: WritingSystem
) -> list[UtteranceScore]:
    """Neighbouring phrases are aligned as one text, and each error counts for the phrase in which it falls."""
    heard, scores = Timeline(words), []
    for own in _stretches(said):
        span = Interval(own[0].start - MARGIN, max(each.end for each in own) + MARGIN, "")
        found = scored_words(" ".join(word.label for word in heard.inside(span)), writing)
        true = [scored_words(each.text or "", writing) for each in own]
        by_word, shares = _counts(true, found)
        by_letter, _ = _counts(list(map("".join, true)), "".join(found))
        plain = ["".join(map(writing.toneless, each)) for each in (*true, found)]
        toneless, _ = _counts(plain[:-1], plain[-1])
        for each, share, *counts in zip(own, shares, by_word, by_letter, toneless, strict=True):
            score = score_utterance(each.id, each.speaker, each.text or "", " ".join(found[share]), writing)
            without_tones = score.toneless_characters and counts[2]
            scores.append(replace(score, words=counts[0], characters=counts[1], toneless_characters=without_tones))
    return scores


def _stretches(said: Sequence[Utterance]) -> Iterator[list[Utterance]]:
    own, reached = list[Utterance](), 0.0
    for each in sorted(said, key=lambda each: each.start):
        if own and each.start - reached > LONGEST_GAP:
            yield own
            own = []
        own.append(each)
        reached = max(reached, each.end)
    yield own


def _counts(parts: Sequence[Sequence[str]], heard: Sequence[str]) -> tuple[list[ErrorCounts], list[slice]]:
    """Those of each part, and what was heard for it."""
    ends, edits = list(accumulate(map(len, parts))), [Counter[str]() for _ in parts]
    for edit in Levenshtein.editops(list(chain(*parts)), list(heard)):
        edits[min(bisect_right(ends, edit.src_pos), len(parts) - 1)][edit.tag] += 1
    counts = [
        ErrorCounts(len(part), own["replace"], own["delete"], own["insert"])
        for part, own in zip(parts, edits, strict=True)
    ]
    edges = accumulate((each.reference - each.deletions + each.insertions for each in counts), initial=0)
    return counts, [slice(*each) for each in pairwise(edges)]


def score_speakers(said: Sequence[Utterance], turns: Sequence[Interval]) -> tuple[float, float]:
    """Of the seconds in which both have someone speak: those of the wrong voice, and all. Each voice stands for one
    speaker, in the way that fits best."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    steps = round(max(each.end for each in said) / STEP)

    def speaking(spans: Sequence[Interval]) -> np.ndarray:
        rows = {name: np.zeros(steps, bool) for name in {each.label for each in spans}}
        for start, end, name in spans:
            rows[name][round(start / STEP) : round(end / STEP)] = True
        return np.array(list(rows.values()), bool).reshape(-1, steps)

    true, found = speaking([Interval(each.start, each.end, each.speaker) for each in said]), speaking(turns)
    shared = np.array([(found & own).sum(axis=1) for own in true]).reshape(len(true), -1)
    pairs = linear_sum_assignment(shared, maximize=True)
    both, right = (true.any(axis=0) & found.any(axis=0)).sum(), (true[pairs[0]] & found[pairs[1]]).any(axis=0).sum()
    return STEP * int(both - right), STEP * int(both)
