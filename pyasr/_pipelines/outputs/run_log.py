"""What a run left out or had to guess: counted in a warning, and listed beside its output."""

import json
import logging
import operator
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pyasr._base.files import write_text
from pyasr._corpus import Skipped
from pyasr._guard import Draft
from pyasr._lexicon import Lexicon
from pyasr._library.alignment import Mismatch
from pyasr._library.inputs import Reader
from pyasr._output import Interval, write_lines, write_rows, write_skipped
from pyasr._phones import NOISE, SILENCE, tone_of, toneless, write_phone_map

_SKIPPED, _UNFINISHED, _NO_WORDS, _MISMATCHES = "skipped.tsv", "unfinished.txt", "no-words.tsv", "mismatches.tsv"

_log = logging.getLogger(__name__)


@dataclass
class Notes:
    """What went wrong in some utterances."""

    skipped: list[Skipped] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)
    without_words: list[tuple[str, Interval]] = field(default_factory=list)  # each with its recording
    mismatches: list[Mismatch] = field(default_factory=list)
    usable: int = 0  # of the utterances, those whose audio was

    def __iadd__(self, other: "Notes") -> "Notes":
        for name, own in vars(other).items():
            setattr(self, name, operator.iadd(getattr(self, name), own))
        return self

    def write(self, draft: Draft) -> None:
        skipped, mismatches = draft.path(_SKIPPED), draft.path(_MISMATCHES)  # an earlier run's are stale
        if self.skipped:
            write_skipped(skipped, self.skipped)
        if self.unfinished:
            write_lines(draft.path(_UNFINISHED), sorted(self.unfinished))
        if self.without_words:
            rows = ([name, f"{start:.2f}", f"{end:.2f}", who] for name, (start, end, who) in self.without_words)
            write_rows(draft.path(_NO_WORDS), [["recording", "start", "end", "speaker"], *rows])
        if self.mismatches:
            rows = (
                [m.utterance.id, m.utterance.recording, f"{m.start:.2f}", f"{m.end:.2f}", m.problem, m.text]
                for m in self.mismatches
            )
            write_rows(mismatches, [["id", "recording", "start", "end", "problem", "text"], *rows])

    def warn(self, path_of: Callable[[str], Path]) -> None:
        for own in self.skipped[:1]:
            _log.warning(
                'left out %d, such as "%s": %s. All are in %s', len(self.skipped), own.id, own.reason, path_of(_SKIPPED)
            )
        if ids := self.unfinished:
            _log.warning(
                'in %d utterances, such as "%s", the search ended inside a word, which may be lost: the audio is cut '
                "off, or --beam or --max-active is too small. All are in %s",
                *(len(ids), min(ids), path_of(_UNFINISHED)),
            )
        if found := self.without_words:
            _log.warning(
                '%.0f s seem to have speech and got no words, such as at %.0f s of "%s". Listen to them: all are in %s',
                *(sum(each.end - each.start for _, each in found), found[0][1].start, found[0][0], path_of(_NO_WORDS)),
            )
        for first in self.mismatches[:1]:
            _log.warning(
                'text and sound disagree in %d stretches, such as at %.0f s of "%s": %s. All are in %s',
                *(len(self.mismatches), first.start, first.utterance.recording, first.problem, path_of(_MISMATCHES)),
            )


@dataclass(frozen=True)
class RunLog:
    draft: Draft

    def run(self, command: str, reader: Reader, **inputs: object) -> None:
        """Which files were read, and how, so that a report can find them again."""
        places = {name: _place(given) for name, given in inputs.items()}
        facts = {
            "command": command,
            **places,
            "reader": asdict(reader) | {"writing_system": _place(reader.writing_system)},
        }
        write_text(self.draft.path("run.json"), json.dumps(facts, indent=2))

    def training(self, curves: Mapping[str, Sequence[float]]) -> None:
        write_text(self.draft.path("training.json"), json.dumps(curves))

    def notes(self, notes: Notes) -> None:
        notes.write(self.draft)
        notes.warn(self.draft.final)

    def missing_words(self, missing: Counter[str]) -> None:
        path = self.draft.path("missing-words.tsv")
        if missing:
            write_rows(path, [("word", "count"), *((word, str(count)) for word, count in missing.most_common())])

    def phone_map(self, mapping: Mapping[str, str], lexicon: Lexicon) -> None:
        """A tone does not change a phone's stand-in, and a model's own phone with a tone needs none."""
        phones = {
            toneless(unit): own for unit, own in mapping.items() if unit not in (SILENCE, NOISE) and not tone_of(own)
        }
        write_phone_map(self.draft.path("phone-map.txt"), phones, lexicon.spellings())


def _place(given: object) -> str | bool | None:
    """A file's whole path. A name or a switch stays as it is, and a model that Python passed has no place."""
    if isinstance(given, bool):
        return given
    if not isinstance(given, str | Path):
        return None
    return str(Path(given).absolute() if Path(given).exists() else given)
