"""Monophones of one Gaussian a state, one for each phone of each language."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyasr import _core
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.questions import STATES
from pyasr._steps.align.alignment import align
from pyasr._steps.shards.shard import Shard, Sharded

FEWEST_TOKENS = 30  # with fewer, a phone's distance to others is mostly the error of its own estimate


class Tagged(NamedTuple):
    language: str
    phone: str


@dataclass(frozen=True, eq=False)
class TaggedMonophones:
    phones: Sequence[Tagged]
    sums: np.ndarray  # [phone, state]: visits, frames, sums and squares

    @property
    def tokens(self) -> np.ndarray:
        return self.sums[:, 0, 0]

    @cached_property
    def well_heard(self) -> "TaggedMonophones":
        has_every_state = self.sums[:, :, 1].all(axis=1)  # one that is always skipped has no Gaussian
        kept = np.flatnonzero((self.tokens >= FEWEST_TOKENS) & has_every_state)
        return TaggedMonophones([self.phones[i] for i in kept.tolist()], self.sums[kept])

    @cached_property
    def candidates(self) -> "TaggedMonophones":
        """The phones to cluster. Where a symbol is rare in every language, one phone stands for them all together."""
        sums = self.sums.copy()
        symbols = np.array([each.phone for each in self.phones])
        for symbol in set(symbols.tolist()) - {each.phone for each in self.well_heard.phones}:
            rows = np.flatnonzero(symbols == symbol)
            sums[rows[self.tokens[rows].argmax()]] = self.sums[rows].sum(axis=0)
        return TaggedMonophones(self.phones, sums).well_heard


def train_tagged(speech: Sharded, model: AcousticModel, phones: Sequence[Tagged]) -> TaggedMonophones:
    """Each phone learns from its own language alone, along the alignment of a model that all languages share.

    A flat start for each language would cut the phones of each in its own way, and that would pass for distance.
    """
    rows = np.full((len(model.languages), len(model.units)), len(phones), np.int32)  # a spare row takes the pauses
    for row, (language, phone) in enumerate(phones):
        rows[model.languages.index(language), model.units.index(phone)] = row
    sums = align(speech, model).total(_sums, model.projection, rows, len(phones) + 1)
    return TaggedMonophones(phones, sums[:-1])


def _sums(shard: Shard, projection: Projection, rows: np.ndarray, count: int) -> np.ndarray:
    found = shard.aligned
    tagged = rows[np.repeat(shard.languages, np.diff(found.starts)), found.phones]
    states = (tagged[:, None] * STATES + np.arange(STATES, dtype=np.int32)).ravel()
    moments = _core.gmm.class_moments(shard.features(projection), *shard.spread(states), count * STATES)
    visits = np.bincount(states, found.durations.ravel() > 0, count * STATES)
    return np.column_stack([visits, moments]).reshape(count, STATES, -1)
