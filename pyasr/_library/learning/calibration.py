"""Fitting the regressions of a `Calibration` to transcribed speech that the model has not learnt from."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from pyasr._base.arrays import sigmoid
from pyasr._lattice.queries import letters_for_search
from pyasr._library.recognition import Result
from pyasr._model.calibration import USUAL_ERROR, Calibration, ConfidenceWeights
from pyasr._scoring.errors import scored_words
from pyasr._writing import WritingSystem

HELD_OUT_PRIOR = 10.0  # a few hundred words must not move the weights far
FEWEST_WORDS = 50


class Examples(NamedTuple):
    features: np.ndarray  # [example, weight]
    truths: np.ndarray


def fitted(examples: Iterable[Examples], usual: Sequence[float], prior: float = 1.0) -> list[float]:
    """A logistic regression, with a Gaussian of this precision around the usual weights. Those that are 0 stay so."""
    features, truths = map(np.concatenate, zip(*examples, strict=True))
    weights, free = np.array(usual, float), np.flatnonzero(usual)
    features, centre = features[:, free], weights[free]
    # This bound on the curvature makes every step a gain, however far off the usual weights are.
    bound = features.T @ features / 4 + prior * np.eye(len(free))
    for _ in range(10_000):
        gradient = features.T @ (truths - sigmoid(features @ weights[free])) - prior * (weights[free] - centre)
        weights[free] += (step := np.linalg.solve(bound, gradient))
        if np.abs(step).max() < 1e-6:
            break
    return weights.tolist()


def calibrated(usual: Calibration, examples: Sequence[Examples], cer: float, *, is_open: bool) -> Calibration:
    """With the words' confidences fitted to held-out speech, which had this error."""
    weights = usual.open_words if is_open else usual.closed_words
    shift = weights.expected_error * math.log(max(cer, 1) / USUAL_ERROR)
    weights = weights._replace(bias=weights.bias + shift or 1e-6, expected_error=0.0)
    if sum(len(each.truths) for each in examples) < FEWEST_WORDS:
        return usual
    own = ConfidenceWeights(*np.round(fitted(examples, weights, HELD_OUT_PRIOR), 3).tolist())
    return usual._replace(open_words=own) if is_open else usual._replace(closed_words=own)


def are_right(heard: Sequence[str], said: Sequence[str]) -> np.ndarray:
    right = np.zeros(len(heard), bool)
    for first, _, size in Levenshtein.editops(heard, said).as_matching_blocks():
        right[first : first + size] = True
    return right


def word_examples(result: Result, said: Sequence[str], writing: WritingSystem) -> Examples:
    """Of a result with confidences. `said` are the keys of the true words."""
    features = [found.features for _, found in result._pieces if found.features is not None]
    return Examples(np.concatenate(features), are_right([writing.word_key(word.label) for word in result.words], said))


def space_examples(result: Result, text: str, writing: WritingSystem) -> Iterator[Examples]:
    """Of a result with Wanted.SPACES: each gap whose two letters are matched with neighbours in the true text."""
    words = [letters_for_search(key) for key in scored_words(text, writing)]
    starts, pieces = set(accumulate(map(len, words))), [found.gaps for _, found in result._pieces if found.gaps]
    places = np.full(sum(len(letters) for letters, _ in pieces), -2)
    for edit in Levenshtein.opcodes([*chain(*(letters for letters, _ in pieces))], [*chain(*words)]):
        if edit.tag in ("equal", "replace"):
            places[edit.src_start : edit.src_end] = range(edit.dest_start, edit.dest_end)
    for letters, features in pieces:
        own, places = np.split(places, [len(letters)])
        known = np.diff(own) == 1
        yield Examples(features[known], np.isin(own[1:][known], list(starts)))
