"""Who speaks when: as the corpus says or, where it does not, by the voices."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import count
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from pyasr._base.progress import track
from pyasr._corpus import AudioSource, Phrase, Utterance
from pyasr._execution.shards import Shards
from pyasr._execution.workers import start_workers
from pyasr._output import Interval
from pyasr._steps.segment.pauses import cut_at_pauses, cut_by_voice, is_long
from pyasr._steps.segment.sound import seconds_at
from pyasr._steps.voices.embeddings import is_named, known_names
from pyasr._steps.voices.turns import Turn, Voices


class Speakers(NamedTuple):
    """Of one utterance."""

    turns: list[Interval]  # that cover it
    spoken: list[Interval]  # without the longer pauses
    were_found: bool  # and not given

    def at(self, second: float) -> str:
        return self.turns[max(bisect_right(self.turns, second, key=lambda turn: turn.start) - 1, 0)].label


class Cut(NamedTuple):
    pieces: list[Utterance]
    speakers: Speakers
    fixed: Sequence[Phrase] = ()  # of an earlier draft; each is a piece

    @staticmethod
    def of(utterance: Utterance, pieces: list[Utterance]) -> "Cut":
        """With the speaker that the corpus gives."""
        whole = [Interval(utterance.start, utterance.end, utterance.speaker)]
        return Cut(pieces, Speakers(whole, whole, False))


def cut_into_turns(
    utterances: Sequence[Utterance],
    voices: int | None,
    embeddings: Mapping[str, np.ndarray],
    jobs: int | None,
    drafted: Mapping[str, int] = MappingProxyType({}),
) -> dict[Utterance, Cut]:
    """`voices` is their number in each recording, if that is known. Otherwise an earlier draft's number holds."""
    recordings: dict[str, list[Utterance]] = {}
    for each in sorted(utterances, key=lambda each: each.start):
        recordings.setdefault(each.recording, []).append(each)
    found: dict[Utterance, Cut] = {}
    if unknown := [
        (own, voices or drafted.get(name) or None)
        for name, own in recordings.items()
        if name in drafted or _needs_listening(own, voices)
    ]:
        with start_workers(jobs) as workers:
            for own in track(Shards.place(workers, unknown).gather(_cut, embeddings), "finding-voices", len(unknown)):
                found |= own
    for each, pieces in cut_at_pauses([each for each in utterances if each not in found]).items():
        found[each] = Cut.of(each, pieces)
    return {each: found[each] for each in utterances}


def _names(recording: Sequence[Utterance]) -> set[str]:
    return {each.speaker for each in recording if is_named(each)}


def _needs_listening(recording: Sequence[Utterance], voices: int | None) -> bool:
    """One name for a long recording may be that of its folder, and tell nothing."""
    if len(names := _names(recording)) > 1 or not all(isinstance(each.source, AudioSource) for each in recording):
        return False
    return not names or (voices or 0) > 1 or any(map(is_long, recording))


def _cut(task: tuple[Sequence[Utterance], int | None], embeddings: Mapping[str, np.ndarray]) -> dict[Utterance, Cut]:
    recording, voices = task
    pieces, found = cut_by_voice(recording, voices)
    names = _voice_names(found, _names(recording), embeddings)
    return {
        each: Cut(pieces[each], _speakers(each, turns, names))
        for each, turns in zip(recording, found.turns, strict=True)
    }


def _voice_names(voices: Voices, given: set[str], embeddings: Mapping[str, np.ndarray]) -> list[str]:
    known = known_names(voices.sums, embeddings)
    if given and len(voices.sums) == 1:
        return [known.get(0) or min(given)]
    unused = (name for number in count(1) if (name := f"voice-{number}") not in embeddings)
    return [known.get(voice) or next(unused) for voice in range(len(voices.sums))]


def _speakers(utterance: Utterance, turns: Sequence[Turn], names: Sequence[str]) -> Speakers:
    def interval(first: int, end: int, voice: int) -> Interval:
        return Interval(
            seconds_at(utterance, first) if first else utterance.start, seconds_at(utterance, end), names[voice]
        )

    spoken = [interval(*span, turn.voice) for turn in turns for span in turn.spoken]
    return Speakers([interval(turn.first, turn.end, turn.voice) for turn in turns], spoken, True)
