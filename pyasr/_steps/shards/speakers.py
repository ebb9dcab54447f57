"""Estimates for each speaker. They are solved inside the shard, unless the speaker spans shards."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from typing import Any, Protocol

import numpy as np

from pyasr._execution.sums import Sums
from pyasr._steps.shards.shard import Shard, Sharded


class SpeakerEstimator(Protocol):
    @property
    def field(self) -> str:
        """Where in the shard the estimates go."""

    def statistics(self, shard: Shard) -> Iterator[Any]:
        """Sums for each of the shard's speakers."""

    def solve(self, statistics: Any) -> Any: ...


@dataclass(frozen=True)
class _Unfinished:
    shard: Shard
    solved: dict[int, Any]
    spanning: dict[int, Sums]


def estimate_by_speaker(speech: Sharded, estimator: SpeakerEstimator) -> Sharded:
    unfinished = speech.apply(_begin, estimator)
    solved = {}
    # Speakers come in order, so only one's sums are held at a time.
    pieces = (piece for part in unfinished.gather(_spanning) for piece in part.items())
    for speaker, own in groupby(pieces, operator.itemgetter(0)):
        solved[speaker] = estimator.solve(reduce(operator.add, (statistics for _, statistics in own)))
    return unfinished.apply(_finish, estimator.field, solved)


def _begin(shard: Shard, estimator: SpeakerEstimator) -> _Unfinished:
    result = _Unfinished(shard, {}, {})
    for speaker, statistics in zip(shard.speakers.tolist(), estimator.statistics(shard), strict=True):
        if speaker in shard.spanning:
            result.spanning[speaker] = replace(statistics, **_held(shard, vars(statistics)))
        else:
            result.solved[speaker] = estimator.solve(statistics)
    return replace(result, solved=_held(shard, result.solved))


def _held(shard: Shard, values: dict[Any, Any]) -> dict[Any, Any]:
    arrays = {key: value for key, value in values.items() if isinstance(value, np.ndarray)}
    return values | dict(zip(arrays, shard.held(list(arrays.values())), strict=True))


def _spanning(part: _Unfinished) -> dict[int, Sums]:
    return part.spanning


def _finish(part: _Unfinished, field: str, spanning: dict[int, Any]) -> Shard:
    solved = spanning | part.solved
    estimates: dict[str, Any] = {field: tuple(solved[speaker] for speaker in part.shard.speakers.tolist())}
    return replace(part.shard, **estimates)
