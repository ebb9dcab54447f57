"""Which utterances test a ported model: new voices or recordings if there are several, and only new texts."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from operator import attrgetter
from typing import NamedTuple

from pyasr._corpus import Utterance
from pyasr._scoring.errors import scored_words
from pyasr._steps.shards.subsets import as_if_by_chance
from pyasr._writing import WritingSystem

TESTED_SHARE = 0.12
MOST_TESTED_SECONDS = 120
SHARE_OF_TWO = 0.65  # of that, for each of two tests
WITHHELD_SHARE = 0.25  # of the speech, for whole speakers or recordings
WANTED_GROUPS = 3
LARGEST_SHARE = 0.5  # for the smallest of them
REPEATED_SHARE = 0.12  # more, for other utterances of the tested texts


class Test(NamedTuple):
    covers: str  # what is new in its utterances: "speakers", "recordings" or "utterances"
    ids: frozenset[str]


@dataclass(frozen=True)
class HeldOut:
    tests: tuple[Test, ...] = ()  # the hardest that the corpus allows; after one of new speakers, one of the others
    withheld: frozenset[str] = frozenset()  # from the trial's training: the tested, and all that would give them away
    unread: frozenset[str] = frozenset()  # by its language model: those, and the rest of their recordings

    @property
    def tested(self) -> frozenset[str]:
        return frozenset(name for test in self.tests for name in test.ids)


def hold_out(utterances: Sequence[Utterance], writing: WritingSystem) -> HeldOut:
    spoken = sorted((each for each in utterances if each.text), key=lambda each: as_if_by_chance(each.id))
    # Two transcriptions of one item often differ in their tones and spaces.
    texts = {each.id: "".join(map(writing.toneless, scored_words(each.text or "", writing))) for each in spoken}
    total, saying = _seconds(spoken), _grouped(spoken, lambda each: texts[each.id])
    wanted = min(TESTED_SHARE * total, MOST_TESTED_SECONDS)

    def drawn(groups: Sequence[list[Utterance]], room: float, spare: float, withheld: set[str]) -> frozenset[str]:
        """The groups take turns. `withheld` gains all that has the same texts, for up to `spare` seconds."""
        tested = set()
        for each in filter(None, chain.from_iterable(zip_longest(*groups))):
            same = [other for other in saying[texts[each.id]] if other.id not in withheld]
            if texts[each.id] and each.duration <= room and _seconds(same) <= spare:
                tested.add(each.id)
                withheld.update(other.id for other in same)
                room, spare = room - each.duration, spare - _seconds(same)
        return frozenset(tested)

    for covers, groups in _ways(spoken, wanted):
        withheld = {each.id for each in chain(*groups)} if covers != "utterances" else set()
        room = wanted * (SHARE_OF_TWO if covers == "speakers" else 1)
        if not (tested := drawn(groups, room, (REPEATED_SHARE + TESTED_SHARE * (not withheld)) * total, withheld)):
            continue
        tests, unread = [Test(covers, tested)], set[str]()
        if covers == "speakers":
            rest = [each for each in spoken if each.id not in withheld]
            kind, others = next(
                way for way in _ways(rest, room) if way[0] != covers and way[1] and _keeps_voices(*way, rest)
            )
            if heard := drawn(others, room, TESTED_SHARE * total, withheld):
                tests.append(Test(kind, heard))
                unread = {each.id for each in chain(*others) if kind == "recordings"}
        return HeldOut(tuple(tests), frozenset(withheld), frozenset(withheld | unread))
    logging.getLogger(__name__).warning(
        "the utterances are too few, too long or too alike to hold some out, so the error is not estimated."
    )
    return HeldOut()


def _keeps_voices(covers: str, groups: Sequence[list[Utterance]], spoken: Sequence[Utterance]) -> bool:
    recordings = {own[0].recording for own in groups if covers == "recordings"}
    return {each.speaker for each in spoken if each.recording not in recordings} >= {each.speaker for each in spoken}


def _ways(spoken: Sequence[Utterance], wanted_seconds: float) -> Iterator[tuple[str, list[list[Utterance]]]]:
    """The hardest test first. Where nobody has named the speakers, each recording passes for one."""
    speakers, recordings = (_grouped(spoken, attrgetter(name)) for name in ("speaker", "recording"))
    if any(each.speaker != each.recording for each in spoken):
        yield "speakers", _some(speakers, wanted_seconds)
    if len(recordings) < len(spoken):
        yield "recordings", _some(recordings, wanted_seconds)
    yield "utterances", [list(spoken)]


def _some(groups: Mapping[str, list[Utterance]], wanted_seconds: float) -> list[list[Utterance]]:
    chosen: list[list[Utterance]] = []
    total, seconds = sum(map(_seconds, groups.values())), 0.0
    for name in sorted(groups, key=as_if_by_chance):
        is_enough = len(chosen) >= WANTED_GROUPS and seconds >= wanted_seconds
        if not is_enough and seconds + _seconds(groups[name]) <= WITHHELD_SHARE * total:
            chosen.append(groups[name])
            seconds += _seconds(groups[name])
    smallest = min(groups.values(), key=_seconds, default=[])
    return chosen or [smallest] * (_seconds(smallest) <= LARGEST_SHARE * total)


def _grouped(utterances: Iterable[Utterance], key: Callable[[Utterance], str]) -> dict[str, list[Utterance]]:
    groups = defaultdict(list)
    for utterance in utterances:
        groups[key(utterance)].append(utterance)
    return groups


def _seconds(utterances: Iterable[Utterance]) -> float:
    return sum(each.duration for each in utterances)
