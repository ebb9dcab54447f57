"""Which of a corpus's recordings an output folder still lacks, and adding each as it is finished."""

import inspect
import logging
import operator
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, TypeVar

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import check_cancelled, uncancelled
from pyasr._base.record import content_hash, read_record
from pyasr._corpus import Corpus, Utterance, read_languages
from pyasr._guard import Draft, Guard
from pyasr._lattice.index import Place
from pyasr._lattice.index_file import INDEX, load_index, save_index
from pyasr._library.digest import digest
from pyasr._library.inputs import NoAudioError, Reader, Resources, warn_of_weak_adaptation
from pyasr._library.model import Model, source_of
from pyasr._library.speech import Speech, speech_of
from pyasr._model.bundled import ModelSource, file_of
from pyasr._model.model import SavedModel
from pyasr._output import Interval, distinct_file_names
from pyasr._pipelines.archive.batches import Batch, batches
from pyasr._pipelines.archive.contents import Contents, CorpusNotes, Recording
from pyasr._pipelines.archive.names import by_recording, hash_of, named_for
from pyasr._pipelines.archive.tables import TABLES, fields_of, merge
from pyasr._pipelines.outputs.documents import SUFFIXES, Documents
from pyasr._pipelines.outputs.run_log import Notes, RunLog

T = TypeVar("T")
V = TypeVar("V")

_WRITING_SHARE = 0.05  # of the time, at most, as the tables of a large archive take long to write
_FILES = ("lexicon", "lm", "languages", "phone_map", "writing_system", "template")
_NO_SETTINGS = ("corpus", "output", "formats", "redo", "weights", "allow_commands", "jobs", "cluster", "listener")

_log = logging.getLogger(__name__)


class Archive(Generic[T]):
    """For one run. `T` is what it finds for an utterance."""

    def __init__(
        self, command: Callable[..., object], arguments: Mapping[str, Any], corpus: Corpus, guard: Guard
    ) -> None:
        self._folder, self._guard, self._redo = Path(arguments["output"]), guard, arguments["redo"]
        self._place = str(Path(arguments["corpus"]).absolute())
        self._before = Contents.read(self._folder)
        known = self._before.recordings
        self.corpus, self._own_names = named_for(corpus, known, self._folder, replaces=self._redo)
        self._recordings = by_recording(self.corpus.utterances)
        self.stems = distinct_file_names(self._recordings, {name: each.stem for name, each in known.items()})
        self._command, self._settings = command.__name__, _settings(command, arguments)
        self._entries = {name: self._entry(name) for name in self._recordings}
        self._waiting: dict[str, dict[Utterance, tuple[T, Notes]]] = {}
        self._finished: list[str] = []
        self._notes, self._added, self._next_writing = Notes(skipped=list(corpus.skipped)), 0, 0.0
        self._is_whole, self.done = True, set[str]()

    def find_done(self, documents: Documents) -> None:
        known = self._before.recordings
        done = {name for name in self._recordings if name in known and self._is_same(name, known[name])}
        self._is_whole = _is_whole(self._folder, self._before)
        has_files = (
            name for name in done if all((self._folder / own).exists() for own in documents.names_of(name).values())
        )
        self.done = set(has_files) if self._is_whole else set()
        if self.done:
            _log.warning(
                '%s: %d of the %d recordings, such as "%s", are done already, and are skipped. --redo does them again.',
                *(self._folder, len(self.done), len(self._recordings), min(self.done)),
            )

    def by_own_names(self, found: Mapping[str, V]) -> dict[str, V]:
        """As the corpus has them, sorted."""
        return dict(
            sorted(((self._own_names.get(name, name), own) for name, own in found.items()), key=operator.itemgetter(0))
        )

    def texts_done(self) -> dict[str, str]:
        texts = {each: "" for name in self.done for each in self._entries[name].ids}
        return texts | {name: " ".join(words) for name, *words in fields_of(self._folder, "text", texts.keys())}

    def phones_done(self) -> dict[str, list[Interval]]:
        found: dict[str, list[Interval]] = {}
        for name, *fields in fields_of(self._folder, "phones.ctm", self.done):
            with suppress(ValueError, IndexError):  # the user may have written in it
                start = float(fields[1])
                found.setdefault(name, []).append(Interval(start, round(start + float(fields[2]), 3), fields[3]))
        return found

    @contextmanager
    def started(self, resources: Resources, model: Model) -> Iterator[Speech]:
        """The corpus with running workers."""
        kinds = Counter[str]()
        with speech_of(self.corpus, replace(resources, weakly_adapted=kinds))._started(model._weights) as speech:
            yield speech
        warn_of_weak_adaptation(kinds)

    def batches(self, speech: Speech, *, learns_from_all: bool = False) -> Iterator[Batch]:
        workers = speech._resources.workers
        threads = workers.jobs if workers and speech._resources.cluster is None else None
        kinds: dict[bool | None, list[Utterance]] = {None: [], True: [], False: []}
        for each in self.corpus.utterances:
            kinds[
                self._before.recordings[each.recording].is_of_open_run if each.recording in self.done else None
            ].append(each)
        for batch in batches(kinds[None], kinds[True], kinds[False], threads, learns_from_all):
            if self._added:
                _log.info("Done: %d of %d recordings", len(self.done) + self._added, len(self._recordings))
            yield batch

    @contextmanager
    def adding(
        self,
        write: Callable[[Draft, Mapping[Utterance, T]], None],
        reader: Reader,
        facts: Mapping[str, object],
        missing_words: Mapping[str, int] = MappingProxyType({}),
    ) -> Iterator[Callable[[Utterance, T, Notes], None]]:
        """`write` drafts the files of some recordings, as if there were no others. `facts` are for run.json."""

        def log(draft: Draft) -> None:
            RunLog(draft).run(self._command, reader, corpus=self._place, **facts)

        def keep(*, is_last: bool) -> None:
            start = time.monotonic()
            self._keep(write, log, dict(missing_words), is_last=is_last)
            self._next_writing = start + (time.monotonic() - start) / _WRITING_SHARE

        def add(utterance: Utterance, found: T, notes: Notes) -> None:
            own = self._waiting.setdefault(name := utterance.recording, {})
            own[utterance] = found, notes
            self._notes += notes
            if len(own) == len(self._recordings[name]):
                self._finished.append(name)
                self._added += 1
                is_last = len(self.done) + self._added == len(self._recordings)
                if self._has_sound and not is_last and time.monotonic() >= self._next_writing:
                    keep(is_last=False)
            check_cancelled()

        try:
            yield add
        except BaseException:
            with suppress(Exception), uncancelled():  # the first failure is the one to tell
                if self._finished and self._has_sound:
                    keep(is_last=False)
            raise
        if not self._has_sound:
            raise NoAudioError(self._notes.skipped[len(self.corpus.skipped) :])
        keep(is_last=True)
        self._notes.warn(self._folder.joinpath)

    @property
    def _has_sound(self) -> bool:
        return bool(self.done or self._notes.usable)

    def _entry(self, name: str) -> Recording:
        own, annotation = self._recordings[name], self.corpus.annotations.get(name)
        # An annotation file's codes for speakers get other names as other files join them.
        rows = [
            (
                each.id.removeprefix(name),
                each.start,
                each.end,
                each.text,
                annotation is None and each.speaker != name and each.speaker,
            )
            for each in own
        ]
        sources = dict.fromkeys(each.source for each in own)
        stamp = digest([(ascii(each), each.location.stamp()) for each in sources])
        made_from = digest(
            ascii(
                (
                    self._settings,
                    sorted(rows, key=ascii),
                    hash_of(annotation),
                    [getattr(each, "channel", 0) for each in sources],
                )
            )
        )
        return Recording([each.id for each in own], self.stems[name], own[0].audio_file or "", stamp, "", made_from)

    def _is_same(self, name: str, earlier: Recording) -> bool:
        entry = self._entries[name]
        if entry.made_from != earlier.made_from or (self._redo and not earlier.is_of_open_run):
            return False
        return entry.stamp == earlier.stamp or (bool(earlier.sha256) and hash_of(entry.audio) == earlier.sha256)

    def _keep(
        self,
        write: Callable[[Draft, Mapping[Utterance, T]], None],
        log: Callable[[Draft], None],
        missing: dict[str, int],
        *,
        is_last: bool,
    ) -> None:
        found = {each: own for name in sorted(self._finished) for each, own in self._waiting[name].items()}
        notes = reduce(operator.iadd, (own for _, own in found.values()), Notes(skipped=list(self.corpus.skipped)))
        new = {name: self._finished_entry(name, is_last) for name in self._finished}
        with self._guard.alone():
            old = Contents.read(self._folder)  # another run may have added to it
            self._check_names(old, new)
            contents = self._with(old if self._is_whole else old.undone(), new, missing, is_last)
            if new or contents != old:
                with self._guard.writing() as draft:
                    if found:
                        write(draft, {each: found[each][0] for each in self.corpus.utterances if each in found})
                    notes.write(draft)
                    RunLog(draft).missing_words(
                        sum((Counter(each.missing_words) for each in contents.corpora.values()), Counter())
                    )
                    log(draft)
                    self._merge(draft, old, contents, new)
        self._is_whole = True
        for name in self._finished:
            del self._waiting[name]
        self._finished = []

    def _finished_entry(self, name: str, is_last: bool) -> Recording:
        """One whose audio was of no use is tried again, and so is one that has changed meanwhile."""
        entry = self._entries[name]._replace(sha256=hash_of(self._entries[name].audio), is_of_open_run=not is_last)
        stamp = digest(
            [
                (ascii(each), each.location.stamp())
                for each in dict.fromkeys(own.source for own in self._recordings[name])
            ]
        )
        is_done = stamp == entry.stamp and any(notes.usable for _, notes in self._waiting[name].values())
        return entry if is_done else entry._replace(made_from="")

    def _check_names(self, old: Contents, new: Mapping[str, Recording]) -> None:
        for name, entry in new.items():
            if name not in self._before.recordings and old.recordings.get(name, entry).audio != entry.audio:
                raise InputError(f'another run has just added a recording "{name}": run this again.', self._folder)

    def _with(self, old: Contents, new: Mapping[str, Recording], missing: dict[str, int], is_last: bool) -> Contents:
        taken, recordings = {each for entry in new.values() for each in entry.ids}, {}
        for name, entry in old.recordings.items():
            if name in self.done:  # it may have moved
                own = self._entries[name]
                entry = entry._replace(audio=own.audio, stamp=own.stamp)
            if is_last and name in self._recordings:
                entry = entry._replace(is_of_open_run=False)
            if not taken.isdisjoint(entry.ids):
                entry = entry._replace(ids=[each for each in entry.ids if each not in taken], made_from="")
            recordings[name] = entry
        notes = CorpusNotes([each.id for each in self.corpus.skipped], missing)
        corpora = {place: own for place, own in (old.corpora | {self._place: notes}).items() if any(own)}
        return Contents(recordings | dict(new), corpora, old.tables)

    def _merge(self, draft: Draft, old: Contents, contents: Contents, new: Mapping[str, Recording]) -> None:
        others = {name: entry for name, entry in contents.recordings.items() if name not in new}
        ids = {each for entry in others.values() for each in entry.ids}
        here = {*(each.id for each in self.corpus.skipped), *(each for name in new for each in new[name].ids)}
        skipped = {each for place, own in contents.corpora.items() if place != self._place for each in own.skipped}
        for name, table in TABLES.items():
            kept = others.keys() if table.is_by_recording else ids if table.is_result else (ids | skipped) - here
            (draft.claimed.add if merge(name, self._folder, draft.folder, kept) else draft.claimed.discard)(name)
        self._merge_index(draft, ids, others)
        for name, entry in new.items():
            if old.recordings.get(name, entry).made_from not in ("", entry.made_from):
                draft.claimed.update(entry.stem + suffix for suffix in SUFFIXES.values())
        results = [INDEX, *(name for name, table in TABLES.items() if table.is_result)]
        tables = [
            name for name in results if ((draft.folder if name in draft.claimed else self._folder) / name).is_file()
        ]
        replace(contents, tables=tables).write(draft.folder)

    def _merge_index(self, draft: Draft, ids: set[str], others: Mapping[str, Recording]) -> None:
        def kept(place: Place) -> Place | None:
            entry = others.get(place.recording) if place.id in ids else None
            return entry and place._replace(audio=entry.audio or place.audio)

        parts, is_changed = [], False
        with suppress(FileNotFoundError, IsADirectoryError, InputError):  # a damaged one is moved aside
            for part in load_index(self._folder / INDEX):
                places = list(map(kept, before := part.places()))
                parts.append(part if places == before else part.with_places(places))
                is_changed |= places != before
        if (path := draft.folder / INDEX).exists() or is_changed:
            draft.claimed.add(INDEX)
            if any(map(len, parts)):
                save_index(parts + (load_index(path) if path.exists() else []), path)


def _settings(command: Callable[..., object], arguments: Mapping[str, Any]) -> str:
    """Files count by their content. Arguments at their defaults are left out, so that a new one changes nothing."""
    defaults = inspect.signature(command).parameters
    given = {
        name: arguments[name]
        for name, own in defaults.items()
        if name not in _NO_SETTINGS and arguments[name] != own.default
    }
    files: list[PathLike | None] = []
    if "languages" in given:
        languages = read_languages(given["languages"], arguments["encoding"], need_corpus=False)
        files += (path for each in languages for path in (each.lexicon, each.lm))
    given |= {name: hash_of(given[name]) for name in _FILES if name in given}
    given |= {name: float(value) for name, value in given.items() if isinstance(value, int)}
    given["model"] = _model_hash(source_of(arguments["model"]))
    return digest(ascii((command.__name__, sorted(given.items()), list(map(hash_of, files)))))


def _model_hash(model: ModelSource) -> str:
    if not isinstance(model, SavedModel):
        return hash_of(file_of(model))
    with tempfile.TemporaryDirectory() as folder:
        model.save(path := Path(folder, "model"))
        return hash_of(path)


def _is_whole(folder: Path, contents: Contents) -> bool:
    """If a table of results is lost, no recording is done."""
    is_whole = all((folder / name).is_file() for name in contents.tables)
    if is_whole and INDEX in contents.tables and content_hash(folder / INDEX) not in read_record(folder).get(INDEX, ()):
        try:
            for part in load_index(folder / INDEX):
                part.places()
        except InputError:
            is_whole = False
    if not is_whole:
        _log.warning(
            "%s: a file of results is missing or damaged, so each recording is done again when it is given.", folder
        )
    return is_whole
