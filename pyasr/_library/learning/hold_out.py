"""Which utterances test a ported model: new voices or recordings if there are several, and only new texts."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from operator import attrgetter

from pyasr._corpus import Utterance
from pyasr._scoring.errors import scored_words
from pyasr._steps.shards.subsets import as_if_by_chance
from pyasr._writing import WritingSystem

TESTED_SHARE = 0.12
MOST_TESTED_SECONDS = 120
WITHHELD_SHARE = 0.25  # of the speech, for whole speakers or recordings
WANTED_GROUPS = 3
LARGEST_SHARE = 0.5  # for the smallest of them
REPEATED_SHARE = 0.12  # more, for other utterances of the tested texts


@dataclass(frozen=True)
class HeldOut:
    covers: str = "utterances"  # what is new in the tested ones: "speakers", "recordings" or "utterances"
    tested: frozenset[str] = frozenset()
    withheld: frozenset[str] = frozenset()  # from the trial's training: the tested, and all that would give them away


def hold_out(utterances: Sequence[Utterance], writing: WritingSystem) -> HeldOut:
    spoken = sorted((each for each in utterances if each.text), key=lambda each: as_if_by_chance(each.id))
    # Two transcriptions of one item often differ in their tones and spaces.
    texts = {each.id: "".join(map(writing.toneless, scored_words(each.text or "", writing))) for each in spoken}
    total = _seconds(spoken)
    saying = _grouped(spoken, lambda each: texts[each.id])
    wanted = min(TESTED_SHARE * total, MOST_TESTED_SECONDS)
    for covers, groups in _ways(spoken, wanted):
        whole = list(chain.from_iterable(groups)) if covers != "utterances" else []
        tested, withheld = set(), {each.id for each in whole}
        room, spare = wanted, (REPEATED_SHARE + TESTED_SHARE * (not whole)) * total
        for each in filter(None, chain.from_iterable(zip_longest(*groups))):  # the groups take turns
            same = [other for other in saying[texts[each.id]] if other.id not in withheld]
            if texts[each.id] and each.duration <= room and _seconds(same) <= spare:
                tested.add(each.id)
                withheld.update(other.id for other in same)
                room, spare = room - each.duration, spare - _seconds(same)
        if tested:
            return HeldOut(covers, frozenset(tested), frozenset(withheld))
    logging.getLogger(__name__).warning(
        "the utterances are too few, too long or too alike to hold some out, so the error is not estimated."
    )
    return HeldOut()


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
    smallest = min(groups.values(), key=_seconds)
    return chosen or [smallest] * (_seconds(smallest) <= LARGEST_SHARE * total)


def _grouped(utterances: Iterable[Utterance], key: Callable[[Utterance], str]) -> dict[str, list[Utterance]]:
    groups = defaultdict(list)
    for utterance in utterances:
        groups[key(utterance)].append(utterance)
    return groups


def _seconds(utterances: Iterable[Utterance]) -> float:
    return sum(each.duration for each in utterances)
