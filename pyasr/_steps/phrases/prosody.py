"""How words were said: their pitch and their tempo, and what these show of each gap between two."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyasr._steps.shards.shard import Shard

EDGE = 15  # frames at a word's start or end whose pitch counts
AROUND = 15  # words on each side, against whose mean a word is measured
LONGEST_PAUSE = 2.0  # seconds
_PAUSE_STEPS = (0.02, 0.1, 0.25, 0.5)  # seconds


class Spoken(NamedTuple):
    """Words in a row, by one speaker."""

    keys: Sequence[str]
    times: np.ndarray  # each word's start and end, in seconds
    prosody: np.ndarray  # of `word_prosody`


def pitch_by_utterance(shard: Shard) -> list[np.ndarray]:
    """A model with no network has none."""
    if shard.streams is None or (block := shard.streams.pitch) is None:
        return [np.zeros((0, 2))] * len(shard.utterances)
    return np.split(block.frames, block.starts[1:-1])


def word_prosody(spans: ArrayLike, phones: np.ndarray, pitch: np.ndarray) -> np.ndarray:
    """For each word, in logarithms: the pitch at its start and end, and the frames of its last and of its mean phone.

    `spans` and `phones` have a first and an end frame in each row. What is not known is NaN.
    """
    firsts, ends = np.reshape(spans, (-1, 2)).astype(int).T
    weights = pitch[:, 0].astype(float).clip(0) ** 4
    sums = np.vstack([[0, 0], np.column_stack([weights, weights * np.log(pitch[:, 1].astype(float).clip(1))])]).cumsum(
        0
    )

    def mean_pitch(first: np.ndarray, end: np.ndarray) -> np.ndarray:
        weight, total = (sums[end.clip(0, len(pitch))] - sums[first.clip(0, len(pitch))]).T
        return np.where(weight > 0.5, total / weight.clip(0.5), np.nan)

    first_phones, end_phones = np.searchsorted(phones.mean(axis=1), [firsts, ends])
    lengths = np.append(np.diff(phones, axis=1), np.nan)
    last = np.where(end_phones > first_phones, lengths[end_phones - 1], np.nan)
    tempo = (ends - firsts).clip(1) / (end_phones - first_phones).clip(1)
    pitches = mean_pitch(firsts, np.minimum(firsts + EDGE, ends)), mean_pitch(np.maximum(ends - EDGE, firsts), ends)
    return np.column_stack([*pitches, np.log(last), np.log(tempo)])


def gap_features(said: Spoken) -> np.ndarray:
    """For the gap after each word. That after the last counts as a long pause."""
    pauses = np.append(said.times[1:, 0] - said.times[:-1, 1], LONGEST_PAUSE).clip(0, LONGEST_PAUSE)
    own = _against_neighbours(said.prosody)
    own[:, :2] = own[:, :2].clip(-0.5, 0.5) * 4  # an octave's error in tracking must not decide
    after, before = np.vstack([own[1:], 0 * own[:1]]), np.vstack([0 * own[:1], own[:-1]])
    steps = [np.minimum(pauses / each, 1) for each in _PAUSE_STEPS]
    return np.column_stack([np.ones(len(pauses)), *steps, pauses, own, after, before[:, 1]])


def _against_neighbours(values: np.ndarray) -> np.ndarray:
    """Less the mean of the words around, so that no voice or tempo matters. What is not known is 0."""
    known, places = ~np.isnan(values), np.arange(len(values))
    first, end = (places - AROUND).clip(0), (places + AROUND + 1).clip(max=len(values))
    sums, counts = (np.vstack([0 * each[:1], each.cumsum(axis=0)]) for each in (np.nan_to_num(values), 1.0 * known))
    return np.nan_to_num(values - (sums[end] - sums[first]) / (counts[end] - counts[first]).clip(1))
