"""Learning where the user cuts and punctuates."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import sigmoid
from pyasr._model.phrasing import GapModel, Phrasing
from pyasr._steps.phrases.placing import gap_cues
from pyasr._steps.phrases.prosody import Spoken, gap_features
from pyasr._writing import WritingSystem

FEWEST_CUTS, FEWEST_MARKS = 40, 8
PRIOR_GAPS = 3  # that a cue is taken to have had beside its own, with the usual share of events
LEAST_SHIFT = 0.35  # of the log odds, for a cue to be kept
LEAST_SPREAD = 0.3  # of the log of a phrase's length
_ROUNDS = 20


class Written(NamedTuple):
    """One speaker's phrases in a row."""

    said: Spoken
    forms: Sequence[str]  # of the words, with their case and punctuation
    ends: np.ndarray  # whether a phrase ends after each
    is_heard: np.ndarray  # whether the gap after it is in one recording


def learn_phrasing(speakers: Sequence[Written], writing: WritingSystem) -> Phrasing:
    """Cuts need phrases that follow each other in a recording. Clips show only punctuation."""
    if not speakers:
        return Phrasing()
    ends, is_heard = (np.concatenate([getattr(each, name) for each in speakers]) for name in ("ends", "is_heard"))
    features = np.vstack([gap_features(each.said) for each in speakers])
    keys = [key for each in speakers for key in each.said.keys]
    cues = [row for each in speakers for row in gap_cues(each.said.keys)]
    bare, marks = zip(*(writing.without_mark(form) for each in speakers for form in each.forms), strict=True)
    counts, with_ends = Counter(filter(None, marks)), np.column_stack([features, ends])
    phrasing = Phrasing(
        marks={
            mark: _fitted(with_ends, cues, np.array(marks) == mark, np.ones(len(ends), bool))
            for mark in sorted(counts)
            if counts[mark] >= FEWEST_MARKS
        }
    )
    if (ends & is_heard).sum() >= FEWEST_CUTS and not ends.all():
        lengths = np.log([seconds for each in speakers for seconds in _lengths(each)])
        cuts = _fitted(np.column_stack([features, 0 * ends]), cues, ends, is_heard)
        phrasing = phrasing._replace(
            cuts=cuts, lengths=(round(lengths.mean(), 3), round(max(lengths.std(), LEAST_SPREAD), 3))
        )
    contexts = [mark if mark or end else None for mark, end in zip(("", *marks), (True, *ends), strict=True)]
    return _with_capitals(phrasing, keys, bare, contexts, writing)


def _lengths(phrases: Written) -> list[float]:
    times, ends = phrases.said.times, [-1, *np.flatnonzero(phrases.ends)]
    return [max(times[last, 1] - times[before + 1, 0], 0.1) for before, last in pairwise(ends)]


def _fitted(features: np.ndarray, cues: Sequence[Sequence[str]], events: np.ndarray, used: np.ndarray) -> GapModel:
    """A gap's own event is left out of its cues' counts, or a rare cue would seem to tell all."""
    seen, hit = Counter(chain(*cues)), Counter(chain(*(own for own, event in zip(cues, events, strict=True) if event)))
    share = (events.sum() + 1) / (len(events) + 2)

    def shifts(hits: np.ndarray, gaps: np.ndarray) -> np.ndarray:
        found = np.log1p(hits / (PRIOR_GAPS * share)) - np.log1p((gaps - hits) / (PRIOR_GAPS * (1 - share)))
        return np.where(np.abs(found) < LEAST_SHIFT, 0, found)

    hits, gaps = (np.array([[counts[cue] for cue in row] for row in cues]) for counts in (hit, seen))
    rows, truths = np.hstack([features, shifts(hits - events[:, None], gaps - 1)])[used], events[used]
    weights, prior = np.zeros(rows.shape[1]), np.diag([0.01, *[1.0] * (rows.shape[1] - 1)])
    for _ in range(_ROUNDS):
        chances = sigmoid(rows @ weights)
        curvature = (rows.T * (chances * (1 - chances))) @ rows + prior
        weights += np.linalg.solve(curvature, rows.T @ (truths - chances) - prior @ weights).clip(-2, 2)
    table = shifts(np.array([hit[cue] for cue in seen]), np.array(list(seen.values()))).round(2).tolist()
    return GapModel(
        weights.round(3).tolist(), {cue: shift for cue, shift in sorted(zip(seen, table, strict=True)) if shift}
    )


def _with_capitals(
    phrasing: Phrasing,
    keys: Sequence[str],
    forms: Sequence[str],
    contexts: Sequence[str | None],
    writing: WritingSystem,
) -> Phrasing:
    """A word's context is the mark before it, "" at the start of a phrase with none, and otherwise None."""
    votes, elsewhere = defaultdict[str, list[bool]](list), defaultdict[str, Counter[str]](Counter)
    for key, form, context in zip(keys, forms, contexts, strict=False):
        if context is not None and (capitalized := writing.capitalized(key)) != key:
            votes[context].append(form[:1] == capitalized[:1])
    after = sorted(context for context, own in votes.items() if len(own) >= FEWEST_MARKS and np.mean(own) > 0.5)
    for key, form, context in zip(keys, forms, contexts, strict=False):
        if context not in after and writing.word_key(form) == key and len(form) == len(key):
            elsewhere[key][form] += 1
    usual = ((key, own.most_common(1)[0][0]) for key, own in sorted(elsewhere.items()))
    return phrasing._replace(
        capital_after=tuple(after), capitals={key: form for key, form in usual if form not in (form.lower(), key)}
    )
