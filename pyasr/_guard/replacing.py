"""Moving finished files into their folder. What is in the way is replaced if pyasr wrote it so, and else kept."""

import logging
import os
import stat
from collections.abc import Collection
from contextlib import suppress
from itertools import count
from pathlib import Path

from pyasr._base.files import IS_WINDOWS, move
from pyasr._base.record import RECORD, Hashes, content_hash, locked, read_record, write_record

_IN_USE = (PermissionError,) if IS_WINDOWS else ()  # as by ELAN or Excel
_MOST_NAMED = 10  # kept files that get a warning each

_log = logging.getLogger(__name__)


def move_in(draft: Path, folder: Path, stale: Collection[str], shown: Path) -> None:
    """The draft's files go into `folder`, which messages call `shown`, and those named `stale` leave it."""
    # A hidden file lists what is done, so it moves last.
    paths = sorted(draft.iterdir(), key=lambda path: (path.name.startswith("."), path.name))
    new = {path.name: frozenset([content_hash(path)]) for path in paths}
    if not folder.exists():
        write_record(draft, new)
        with suppress(OSError):  # another run has just made it
            draft.rename(folder)
            return
        (draft / RECORD).unlink()
    with locked(folder):
        move = _Move(draft, folder, new, stale, shown)
        try:
            move.start()
            try:
                move.finish()
            except KeyboardInterrupt:  # too late to keep the old files, so let all be new
                move.finish()
                raise
        finally:
            move.count_unnamed()


class _Move:
    def __init__(self, draft: Path, folder: Path, new: Hashes, stale: Collection[str], shown: Path) -> None:
        self._draft, self._folder, self._new, self._stale, self._shown = draft, folder, new, stale, shown
        self._old = old = read_record(folder)
        self._ours = {**old, **{name: own | old.get(name, own) for name, own in new.items()}}
        self._kept = 0
        self._in_use: set[str] = set()

    def start(self) -> None:
        """Whenever the process ends from here on, the next run knows both the old files and the new."""
        write_record(self._folder, self._ours)

    def finish(self) -> None:
        """It may be called again, and goes on where it was."""
        for name in self._new:
            if (path := self._draft / name).exists():
                self._put(path)
        for name in sorted(self._stale):
            try:
                self._make_way(name)
                (self._folder / name).unlink(missing_ok=True)
            except _IN_USE:
                self._in_use.add(name)
                _log.warning("%s is of an earlier run, and stays as it is open in another program.", self._shown / name)
        others = {name: own for name, own in self._old.items() if name in self._in_use or name not in self._stale}
        placed = {name: own for name, own in self._new.items() if name not in self._in_use}
        with suppress(OSError):  # the one that `start` wrote will do
            write_record(self._folder, {**others, **placed})

    def _put(self, path: Path) -> None:
        try:
            self._make_way(path.name)
            move(path, self._folder / path.name)
        except _IN_USE:
            self._in_use.add(path.name)
            move(path, self._folder / (free := self._free_name(path, "new")))
            _log.warning(
                "%s is open in another program, so the new one is %s.", self._shown / path.name, self._shown / free
            )

    def _free_name(self, path: Path, word: str) -> str:
        names = (f"{path.stem}.{word}-{number}{path.suffix}" for number in count(1))
        return next(each for each in names if each not in self._new and not os.path.lexists(self._folder / each))

    def _make_way(self, name: str) -> None:
        path = self._folder / name
        if os.path.lexists(path) and not _is_expendable(path, self._ours.get(name, ())):
            move(path, self._folder / (free := self._free_name(path, "kept")))
            self._kept += 1
            if self._kept <= _MOST_NAMED:
                why = "has changed since pyasr wrote it" if name in self._old else "is not on record as pyasr's own"
                _log.warning("%s %s, so it is kept as %s.", self._shown / name, why, self._shown / free)

    def count_unnamed(self) -> None:
        if (more := self._kept - _MOST_NAMED) > 0:
            _log.warning('%s: %d more files are kept likewise, with ".kept-" in their names.', self._shown, more)


def _is_expendable(path: Path, hashes: Collection[str]) -> bool:
    """Whether it is empty or has one of these contents, and was not saved again while it was being read."""
    try:
        before = path.stat()
        if not stat.S_ISREG(before.st_mode) or (before.st_size and content_hash(path) not in hashes):
            return False
        after = path.stat()
    except OSError:
        return False
    return (before.st_ino, before.st_size, before.st_mtime_ns) == (after.st_ino, after.st_size, after.st_mtime_ns)
