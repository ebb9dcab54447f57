"""What `search -o` writes: a table, a page, or a tier for each recording."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_bytes
from pyasr._guard import Draft, Guard, Kind
from pyasr._lattice.concordance import COLUMNS, Line
from pyasr._lattice.index import Index, Place
from pyasr._output import Interval, distinct_file_names, elan_document, write_csv, write_rows, write_textgrid
from pyasr._pipelines.archive.contents import Contents

_TABLES, _TIERS = (".csv", ".tsv"), (".eaf", ".textgrid")
_SUFFIXES = (*_TABLES, *_TIERS, ".html", ".htm")
_TIER = "hits"

_log = logging.getLogger(__name__)


class HitFiles:
    """A tier lies in one recording. Where there are several, `hits.eaf` stands for `hits.RECORDING.eaf`."""

    def __init__(self, path: Path, folders: Sequence[Path], parts: Sequence[Index], inputs: Iterable[object]) -> None:
        self._path, self._folders, self._suffix = path, folders, path.suffix.lower()
        if self._suffix not in _SUFFIXES:
            raise InputError("end the name of the hits' file in .csv, .tsv, .eaf, .TextGrid or .html.", path)
        places = (place for index in parts for place in index.places()) if self._suffix in _TIERS else ()
        self._recordings = {place.recording: place for place in places}
        known = {
            name: own for each in folders if self._recordings for name, own in Contents.read(each).recordings.items()
        }
        self._stems = distinct_file_names(self._recordings, {name: each.stem for name, each in known.items()})
        drafts = [
            each / f"{stem}{suffix}"
            for each in folders
            for stem in self._stems.values()
            for suffix in (".eaf", ".TextGrid")
        ]
        if len(self._recordings) > 1:
            self._names = {name: f"{path.stem}.{stem}{path.suffix}" for name, stem in self._stems.items()}
            self._guard = Guard.of_folder(path.parent, self._names.values(), [*inputs, drafts])
        else:
            self._names = dict.fromkeys(self._recordings, path.name)
            self._guard = Guard.of_file(path, Kind("a file of hits", (self._suffix,)), [*inputs, drafts])

    def write(self, queries: Sequence[str], hits: Sequence[Line]) -> None:
        with self._guard.writing() as draft:
            if self._suffix in _TIERS:
                self._write_tiers(draft, hits)
            elif self._suffix in _TABLES:
                rows = [COLUMNS, *(list(map(str, hit.as_dict().values())) for hit in hits)]
                (write_csv if self._suffix == ".csv" else write_rows)(draft.file, rows)
            else:
                from pyasr._report.hits import hits_page  # slow to import

                write_bytes(
                    draft.file, hits_page(", ".join(each.resolve().name for each in self._folders), queries, hits)
                )

    def _write_tiers(self, draft: Draft, hits: Sequence[Line]) -> None:
        draft.claimed.update(self._names.values())
        tiers: dict[str, list[Interval]] = {name: [] for name in self._recordings if len(self._recordings) == 1}
        for hit in hits:
            label = f"{hit.query} ({hit.score:.2f})"
            tiers.setdefault(hit.place.recording, []).append(Interval(hit.start, hit.end, label))
        for name, tier in tiers.items():
            place, path = self._recordings[name], draft.folder / self._names[name]
            if self._suffix == ".eaf":
                write_bytes(path, self._elan(place, tier))
            else:
                write_textgrid(path, place.seconds, {_TIER: tier})
        if len(self._recordings) > 1:
            pattern = self._path.with_suffix(f".RECORDING{self._path.suffix}")
            _log.warning(
                "a tier lies in one recording, so each of the %d with hits has a file %s.", len(tiers), pattern
            )

    def _elan(self, place: Place, tier: Sequence[Interval]) -> bytes:
        """A copy of the recording's ELAN file, if the folders have one."""
        own = (each / f"{self._stems[place.recording]}.eaf" for each in self._folders)
        audio = Path(place.audio) if place.audio else None
        return elan_document({_TIER: tier}, {}, audio, self._path.parent, next(filter(Path.is_file, own), None))
