"""The order of work: batches small enough to be kept soon, with all of a speaker's speech in one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyasr._corpus import Utterance
from pyasr._steps.segment.pauses import is_long
from pyasr._steps.shards.subsets import drawn

# Seconds of speech for each thread. Batches grow from the least to the most, as each has a cost of its own.
LEAST_SECONDS, MOST_SECONDS = 30, 300
SHORT_UTTERANCES_SECONDS = 900  # their results come shard by shard
# With less new speech than this, speech that is done is heard again to learn from.
SECONDS_TO_ADAPT, SECONDS_TO_SELF_TRAIN = 60, 600


class Batch(NamedTuple):
    wanted: list[Utterance]
    heard: list[Utterance]  # those, and others to adapt to


def batches(
    new: Sequence[Utterance],
    same_run: Sequence[Utterance],
    earlier: Sequence[Utterance],
    threads: int | None,
    learns_from_all: bool,
) -> Iterator[Batch]:
    """`same_run` was done before this run was stopped. With no number of `threads`, as on a cluster, there is one."""
    if learns_from_all:
        further = drawn(earlier, SECONDS_TO_SELF_TRAIN - _seconds([*new, *same_run]))
        heard = [*new, *same_run, *(each for each in earlier if each.id in further)]
    else:
        heard = [*new, *same_run, *_more_of_speakers(new, same_run, earlier)]
    ids = {each.id for each in new}
    groups = [heard] if learns_from_all or threads is None else _sharing_speakers(heard)
    groups = [group for group in groups if any(each.id in ids for each in group)]
    batch, seconds, before = list[Utterance](), 0.0, 0.0
    for number, group in enumerate(groups, 1):
        batch += group
        seconds += _seconds(group)
        enough = min(max(before / 2 / (threads or 1), LEAST_SECONDS), MOST_SECONDS)
        if number == len(groups) or seconds >= (threads or 1) * (
            enough if any(map(is_long, group)) else SHORT_UTTERANCES_SECONDS
        ):
            batch.sort(key=lambda each: (each.speaker, each.id))
            yield Batch([each for each in batch if each.id in ids], batch)
            batch, seconds, before = [], 0.0, before + seconds


def _seconds(utterances: Sequence[Utterance]) -> float:
    return sum(each.duration for each in utterances)


def _more_of_speakers(
    new: Sequence[Utterance], same_run: Sequence[Utterance], earlier: Sequence[Utterance]
) -> Iterator[Utterance]:
    lacking = {each.speaker: float(SECONDS_TO_ADAPT) for each in new}
    for each in (*new, *same_run):
        if each.speaker in lacking:
            lacking[each.speaker] -= each.duration
    for each in earlier:
        if lacking.get(each.speaker, 0) > 0 and not is_long(each):
            lacking[each.speaker] -= each.duration
            yield each


def _sharing_speakers(utterances: Sequence[Utterance]) -> list[list[Utterance]]:
    """Groups of whole recordings, in the order of their first."""
    leaders: dict[tuple[bool, str], tuple[bool, str]] = {}

    def leader(key: tuple[bool, str]) -> tuple[bool, str]:
        while (above := leaders.setdefault(key, key)) != key:
            leaders[key] = key = leaders[above]
        return key

    for each in utterances:
        leaders[leader((False, each.recording))] = leader((True, each.speaker))
    groups: dict[tuple[bool, str], list[Utterance]] = {}
    for each in sorted(utterances, key=lambda each: each.recording):
        groups.setdefault(leader((False, each.recording)), []).append(each)
    return list(groups.values())
