"""What a run left out or had to guess: counted in a warning, and listed beside its output."""

import json
import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from pyasr._base.files import write_text
from pyasr._corpus import Skipped
from pyasr._guard import Draft
from pyasr._lexicon import Lexicon
from pyasr._library.alignment import Mismatch
from pyasr._library.inputs import Reader
from pyasr._output import Interval, write_rows, write_skipped
from pyasr._phones import NOISE, SILENCE, tone_of, toneless, write_phone_map

_log = logging.getLogger(__name__)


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

    def skipped(self, skipped: Sequence[Skipped]) -> None:
        path = self.draft.path("skipped.tsv")
        if not skipped:
            return
        write_skipped(path, skipped)
        _log.warning(
            'left out %d, such as "%s": %s. All are in %s',
            *(len(skipped), skipped[0].id, skipped[0].reason, self.draft.final("skipped.tsv")),
        )

    def unfinished(self, ids: Sequence[str]) -> None:
        path = self.draft.path("unfinished.txt")
        if not ids:
            return
        write_text(path, "".join(f"{name}\n" for name in sorted(ids)))
        _log.warning(
            'in %d utterances, such as "%s", the search ended inside a word, which may be lost: the audio is cut off, '
            "or --beam or --max-active is too small. All are in %s",
            *(len(ids), min(ids), self.draft.final("unfinished.txt")),
        )

    def without_words(self, found: Sequence[tuple[str, Interval]]) -> None:
        """Each stretch comes with its recording."""
        path = self.draft.path("no-words.tsv")
        if not found:
            return
        rows = ([recording, f"{start:.2f}", f"{end:.2f}", speaker] for recording, (start, end, speaker) in found)
        write_rows(path, [["recording", "start", "end", "speaker"], *rows])
        _log.warning(
            '%.0f s seem to have speech and got no words, such as at %.0f s of "%s". Listen to them: all are in %s',
            *(sum(each.end - each.start for _, each in found), found[0][1].start, found[0][0]),
            self.draft.final("no-words.tsv"),
        )

    def mismatches(self, found: Sequence[Mismatch]) -> None:
        path = self.draft.path("mismatches.tsv")
        if not found:
            return
        rows = (
            [m.utterance.id, m.utterance.recording, f"{m.start:.2f}", f"{m.end:.2f}", m.problem, m.text] for m in found
        )
        write_rows(path, [["id", "recording", "start", "end", "problem", "text"], *rows])
        _log.warning(
            'text and sound disagree in %d stretches, such as at %.0f s of "%s": %s. All are in %s',
            *(len(found), found[0].start, found[0].utterance.recording, found[0].problem),
            self.draft.final("mismatches.tsv"),
        )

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
