"""95% percentile intervals of error rates and of their differences, by resampling each test set."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

DRAWS = 4000
LEAST_SPEAKERS, LARGEST_SHARE = 20, 0.1  # to draw whole speakers


class Counts(NamedTuple):
    """Of one system on one set, with an item for each utterance."""

    errors: np.ndarray
    lengths: np.ndarray  # the reference's words or characters
    speakers: Sequence[str]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def error_rate(sets: Sequence[Counts]) -> Estimate:
    """In percent. Each set weighs the same."""
    return _estimate(_rates(sets))


def relative_gain(before: Sequence[Counts], after: Sequence[Counts]) -> Estimate | None:
    """The percentage of the errors that `after` saves, in the same draws. None if a draw has no errors to save."""
    old, new = _rates(before), _rates(after)
    return _estimate(100 * (old - new) / old) if old.all() else None


def has_many_speakers(counts: Counts) -> bool:
    """With few, or one who outweighs the others, drawing speakers gives no reliable interval."""
    lengths = Counter[str]()
    for speaker, length in zip(counts.speakers, counts.lengths.tolist(), strict=True):
        lengths[speaker] += length
    return len(lengths) >= LEAST_SPEAKERS and max(lengths.values()) <= LARGEST_SHARE * lengths.total()


def _rates(sets: Sequence[Counts]) -> np.ndarray:
    """The rate as measured, then in each draw. The draws depend on the references alone."""
    random, rates = np.random.default_rng(0), []
    for counts in sets:
        by_speaker = np.unique(counts.speakers, return_inverse=True)[1]
        groups = by_speaker if has_many_speakers(counts) else np.arange(len(by_speaker))
        table = np.column_stack([np.bincount(groups, column) for column in (counts.errors, counts.lengths)])
        drawn = (table[random.integers(len(table), size=len(table))].sum(axis=0) for _ in range(DRAWS))
        errors, lengths = np.array([table.sum(axis=0), *drawn]).T
        rates.append(100 * errors / np.maximum(lengths, 1))
    return np.mean(rates, axis=0)


def _estimate(values: np.ndarray) -> Estimate:
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return Estimate(float(values[0]), float(low), float(high))
