"""Outputs are checked before the work, drafted apart, and then moved in."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, check_output, draft_folder
from pyasr._base.progress import check_cancelled
from pyasr._base.record import RECORD, locked
from pyasr._corpus import AudioSource, Corpus, Language
from pyasr._guard.kinds import FIGURE, Kind
from pyasr._guard.replacing import move_in
from pyasr._model.bundled import is_bundled
from pyasr._output.plots import check_plot

_DATA_TABLES = ("text", "wav.scp", "feats.scp", "segments", "utt2spk", "spk2utt")  # what is read of a data folder

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Draft:
    """Where a run writes. Beside a single output, each name follows the output's own: `mine.model.skipped.tsv`."""

    folder: Path
    _destination: Path
    _name: str  # of a single output, or else empty
    claimed: set[str] = field(default_factory=set)

    @property
    def file(self) -> Path:
        """The single output."""
        return self.folder / self._name

    def path(self, name: str) -> Path:
        """If nothing is written there, an earlier run's file of this name is stale, and goes."""
        self.claimed.add(whole := self.final(name).name)
        return self.folder / whole

    def final(self, name: str) -> Path:
        """Where it will lie, for messages."""
        return self._destination / (f"{self._name}.{name}" if self._name else name)


class Guard:
    """`inputs` are a command's arguments as they came: paths, lists of them, languages, or things with no file."""

    def __init__(self, folder: Path, name: str, inputs: Iterable[object]) -> None:
        self._shown, self._name = folder, name
        self._folder = Path(os.path.realpath(folder))  # `new/../old` exists only once `new` does
        self._inputs = list(_files_of(inputs))
        self._results: list[str] = []

    @staticmethod
    def of_file(path: PathLike, kind: Kind, inputs: Iterable[object] = ()) -> "Guard":
        """For one file, and any beside it that are named after it."""
        path = Path(path)
        check_output(path)
        guard = Guard(path.parent, path.name, inputs)
        guard.claim([path.name])
        target = guard._folder / path.name
        if path.name == RECORD or (os.path.exists(target) and kind.rules_out(target)):  # noqa: PTH110
            raise InputError(
                f"this file is not {kind.name}, and the output would overwrite it: choose another name.", path
            )
        return guard

    @staticmethod
    def of_folder(folder: PathLike, names: Iterable[str], inputs: Iterable[object] = ()) -> "Guard":
        """`names` are the results proper. Any other file that is also an input just stays as it is."""
        check_output(Path(folder), folder=True)
        guard = Guard(Path(folder), "", inputs)
        guard.claim(names)
        return guard

    def claim(self, names: Iterable[str]) -> None:
        """Refuse the run if it could not write these files."""
        self._results += names
        if not (taken := [name for name in self._results if os.path.lexists(f"{self._folder}/{name}")]):
            return
        inputs = self._input_identities()
        for name in taken:
            if _identity(self._folder / name) in inputs:
                problem = "this is an input of the run, and would be overwritten. pyasr does not overwrite inputs"
            elif (self._folder / name).is_dir():
                problem = "this is a folder, where a file is to be written"
            else:
                continue
            raise InputError(f"{problem}: choose another output.", self._shown / name)

    def add_corpus(self, place: PathLike, corpus: Corpus, names: Iterable[str] = ()) -> None:
        """Its files are inputs too. `names` are the results that it brings."""
        sources = {each.source for each in corpus.utterances}
        files = {each: Path(each.location.name) for each in sources if each.location.is_file}
        own = [*corpus.annotations.values(), *(path for each, path in files.items() if isinstance(each, AudioSource))]
        here = _identity(self._folder)
        if here and here in map(_identity, {Path(place), *(path.parent for path in own)}):
            raise InputError(
                "this is the corpus, whose own files could be lost: choose another output folder.", self._shown
            )
        self._inputs += {*corpus.annotations.values(), *files.values()}
        self.claim(names)

    @contextmanager
    def alone(self) -> Iterator[None]:
        """For writing that depends on what the folder holds: other runs wait."""
        is_new = not self._folder.exists()
        self._folder.mkdir(parents=True, exist_ok=True)
        with locked(self._folder):
            try:
                yield
            finally:
                if is_new and not any(self._folder.iterdir()):
                    self._folder.rmdir()

    @contextmanager
    def writing(self) -> Iterator[Draft]:
        """Nothing changes unless the block ends well. What is in the way is judged only then: it may be edited yet."""
        with draft_folder(self._folder, self._shown / self._name) as folder:
            yield (draft := Draft(folder, self._shown, self._name))
            written, inputs = {path.name for path in folder.iterdir()}, self._input_identities()
            stale = draft.claimed - written
            for name in sorted(written | stale):
                is_folder = os.path.isdir(path := f"{self._folder}/{name}")  # noqa: PTH112
                if is_folder and name in written:
                    _log.warning("%s is a folder, so the file of that name is not written.", self._shown / name)
                if is_folder or _identity(path) in inputs:
                    (folder / name).unlink(missing_ok=True)
                    stale.discard(name)
            check_cancelled()
            move_in(folder, self._folder, stale, self._shown)

    def _input_identities(self) -> set[tuple[int, int]]:
        """Taken anew each time, as an editor saves by making another file."""
        return set(filter(None, map(_identity, self._inputs)))


def guard_plot(path: PathLike, inputs: Iterable[object]) -> Guard:
    check_plot(path)
    return Guard.of_file(path, FIGURE, inputs)


def _identity(path: PathLike) -> tuple[int, int] | None:
    """What all links to a file, and all spellings of its path, have in common."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _files_of(inputs: Iterable[object]) -> Iterator[Path]:
    for each in inputs:
        if isinstance(each, Language):
            yield from _files_of([each.corpus, each.lexicon, each.lm])
        elif isinstance(each, list | tuple):
            yield from _files_of(each)
        elif isinstance(each, str | os.PathLike) and not is_bundled(each):
            path = Path(each).absolute()
            yield from [path / name for name in _DATA_TABLES] if os.path.isdir(path) else [path]  # noqa: PTH112
