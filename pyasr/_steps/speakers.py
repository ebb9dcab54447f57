"""Estimates for each speaker. They are solved inside the shard, unless the speaker spans shards."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol

from pyasr._execution.sums import Sums
from pyasr._steps.shard import Shard, Speech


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


def estimate_by_speaker(speech: Speech, estimator: SpeakerEstimator) -> Speech:
    unfinished = speech.apply(_begin, estimator)
    totals: dict[int, Sums] = {}
    for part in unfinished.gather(_spanning):
        for speaker, statistics in part.items():
            totals[speaker] = totals[speaker] + statistics if speaker in totals else statistics
    solved = {speaker: estimator.solve(statistics) for speaker, statistics in totals.items()}
    return unfinished.apply(_finish, estimator.field, solved)


def _begin(shard: Shard, estimator: SpeakerEstimator) -> _Unfinished:
    result = _Unfinished(shard, {}, {})
    for speaker, statistics in zip(shard.speakers.tolist(), estimator.statistics(shard), strict=True):
        if speaker in shard.spanning:
            result.spanning[speaker] = statistics
        else:
            result.solved[speaker] = estimator.solve(statistics)
    return result


def _spanning(part: _Unfinished) -> dict[int, Sums]:
    return part.spanning


def _finish(part: _Unfinished, field: str, spanning: dict[int, Any]) -> Shard:
    solved = spanning | part.solved
    estimates: dict[str, Any] = {field: tuple(solved[speaker] for speaker in part.shard.speakers.tolist())}
    return replace(part.shard, **estimates)
