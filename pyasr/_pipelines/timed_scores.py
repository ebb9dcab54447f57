"""The recordings that `score` compares by time, since the reference and the draft are cut in different places."""

import re
from collections.abc import Set
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from pyasr._corpus import Corpus, Utterance
from pyasr._output import SPEAKERS, Interval, read_ctm, read_rttm
from pyasr._pipelines.archive.names import by_recording
from pyasr._scoring.by_time import score_recording, score_speakers
from pyasr._scoring.errors import UtteranceScore
from pyasr._writing import WritingSystem

_SEGMENT = re.compile(r"-\d{5,}\.\d\d(-\d+)?$")  # what a segment's id adds to its recording's


@dataclass(frozen=True)
class Timed:
    recordings: dict[str, list[Utterance]] = field(default_factory=dict)  # of the reference
    heard_ids: Set[str] = frozenset()  # of those recordings in the draft
    words: dict[str, list[Interval]] = field(default_factory=dict)
    turns: dict[str, list[Interval]] = field(default_factory=dict)

    @staticmethod
    def read(reference: Corpus, ids: Set[str], folder: Path) -> "Timed":
        """`ids` are the draft's, which lies in `folder`."""
        heard: dict[str, set[str]] = {}
        for each in ids:
            heard.setdefault(each if each in reference.recording_seconds else _SEGMENT.sub("", each), set()).add(each)

        def is_cut_otherwise(name: str, own: list[Utterance]) -> bool:
            """A file with one phrase gives it the recording's id, however little of it that covers."""
            covers_part = name in reference.segmented and own[0].id == name
            return name in heard and (covers_part or not heard[name] <= {each.id for each in own})

        said = {name: own for name, own in by_recording(reference.utterances).items() if is_cut_otherwise(name, own)}
        if not (said and (folder / "words.ctm").is_file()):
            return Timed()
        turns = read_rttm(folder / SPEAKERS) if (folder / SPEAKERS).is_file() else {}
        return Timed(said, {each for name in said for each in heard[name]}, read_ctm(folder / "words.ctm"), turns)

    @cached_property
    def said_ids(self) -> set[str]:
        return {each.id for own in self.recordings.values() for each in own}

    def scores(self, writing: WritingSystem) -> list[UtteranceScore]:
        pairs = self.recordings.items()
        return [each for name, own in pairs for each in score_recording(own, self.words.get(name, []), writing)]

    def speaker_error(self) -> float | None:
        """In percent, of the recordings whose reference names its speakers."""
        named = (name for name, own in self.recordings.items() if any(each.speaker != name for each in own))
        seconds = [score_speakers(self.recordings[name], self.turns[name]) for name in named if name in self.turns]
        wrong, whole = map(sum, zip(*seconds, strict=True)) if seconds else (0, 0)
        return 100 * wrong / whole if whole else None
