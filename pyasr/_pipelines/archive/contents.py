"""The hidden list of the recordings in an output folder, and of what each was made from."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._base.record import RECORD
from pyasr._lattice.index_file import INDEX, load_index
from pyasr._output import distinct_file_names
from pyasr._pipelines.archive.tables import TABLES, keys_in

CONTENTS = ".pyasr-archive.json"
FORMAT = 1
_SEGMENT = re.compile(r"-\d{5,}\.\d\d(-\d+)?$")  # what a segment's id adds to its recording's


class Recording(NamedTuple):
    ids: list[str]  # of its utterances
    stem: str  # of its own files
    audio: str = ""  # its file, if it has one and that is known
    stamp: str = ""  # of the audio's sizes and times
    sha256: str = ""  # of the audio's file
    made_from: str = ""  # a hash of all else; empty if it is to be done again
    is_of_open_run: bool = False  # one that was stopped, or is still going on


class CorpusNotes(NamedTuple):
    """What belongs to no recording."""

    skipped: list[str]  # ids
    missing_words: dict[str, int]


@dataclass(frozen=True)
class Contents:
    recordings: dict[str, Recording] = field(default_factory=dict)
    corpora: dict[str, CorpusNotes] = field(default_factory=dict)  # by path
    tables: list[str] = field(default_factory=list)  # those that hold results

    @staticmethod
    def read(folder: Path) -> "Contents":
        """Without the list, as in a folder of an older release, it is made from the results themselves."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            listed = json.loads((folder / CONTENTS).read_bytes())
            if listed["format"] <= FORMAT:
                return _checked(listed)
            raise InputError("a newer pyasr wrote this folder: upgrade, or choose another output.", folder)
        return _of_results(folder) if (folder / RECORD).exists() or (folder / "run.json").exists() else Contents()

    def write(self, draft: Path) -> None:
        write_text(draft / CONTENTS, json.dumps({"format": FORMAT, **vars(self)}, sort_keys=True) + "\n")

    def undone(self) -> "Contents":
        return replace(self, recordings={name: each._replace(made_from="") for name, each in self.recordings.items()})


def _checked(listed: dict[str, Any]) -> Contents:
    recordings = {name: Recording(*own) for name, own in listed["recordings"].items()}
    corpora = {
        path: CorpusNotes(list(own[0]), {a: int(b) for a, b in own[1].items()})
        for path, own in listed["corpora"].items()
    }
    texts = [*listed["tables"], *(text for each in recordings.values() for text in (*each.ids, *each[1:-1]))]
    if not all(isinstance(text, str) for text in texts) or any(
        re.search(r"[/\\\0]|^\.", each.stem) for each in recordings.values()
    ):
        raise ValueError  # a folder may come from anyone, and its list must not lead out of it
    return Contents(recordings, corpora, [name for name in listed["tables"] if name in (*TABLES, INDEX)])


def _of_results(folder: Path) -> Contents:
    places = {}
    with suppress(OSError, InputError):
        places = {place.id: place for part in load_index(folder / INDEX) for place in part.places()}
    ids: dict[str, list[str]] = {name: [] for table in ("words.ctm", "phones.ctm") for name in keys_in(folder, table)}
    for name in dict.fromkeys([*places, *keys_in(folder, "text")]):
        ids.setdefault(
            places[name].recording if name in places else name if name in ids else _SEGMENT.sub("", name), []
        ).append(name)
    audio, stems = {place.recording: place.audio or "" for place in places.values()}, distinct_file_names(ids)
    corpus, missing = "", {}
    with suppress(OSError, ValueError, LookupError, TypeError):
        corpus = str(json.loads((folder / "run.json").read_bytes())["corpus"])
        rows = (line.split("\t") for line in (folder / "missing-words.tsv").read_text("utf-8").splitlines()[1:])
        missing = {word: int(count) for word, count in rows}
    recordings = {name: Recording(own, stems[name], audio.get(name, "")) for name, own in ids.items()}
    return Contents(recordings, {corpus: CorpusNotes(keys_in(folder, "skipped.tsv"), missing)})
