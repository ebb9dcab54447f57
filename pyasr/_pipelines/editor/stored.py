"""Keeping a document and its file alike, though other programs may write the file too."""

import os
import shutil
import time
import zlib
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TypeVar
from xml.etree import ElementTree

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path
from pyasr._corpus.formats.elan import parse_elan
from pyasr._pipelines.editor.document import Document

MOST_UNDONE = 100
DRAFTS_WAIT = 5.0  # seconds between two writings that hold only new drafts

T = TypeVar("T")
Stamp = tuple[int, int, int] | None


class Stored:
    def __init__(
        self,
        path: Path,
        new: Callable[[], bytes],
        encoding: str | None,
        tiers: Sequence[str],
        tell: Callable[[str], None],
    ) -> None:
        """`new` gives the content where there is no file yet. `tell` takes a notice for the user."""
        self.path, self._encoding, self._tiers, self._tell = path, encoding, tiers, tell
        self._stamp, self._undo = self._stamp_now(), deque[bytes](maxlen=MOST_UNDONE)
        self.is_ours = self._stamp is None  # drafts are written only to a file that this run has made or changed
        root = ElementTree.fromstring(new()) if self.is_ours else parse_elan(path, encoding)
        self.document = Document(root, path, tiers)
        self._written, self._written_at = b"", 0.0  # compressed
        self._written_version, self._typed, self._last_key = self.document.version, set[str](), object()

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    def refresh(self) -> None:
        """Takes in what another program has saved. If that lacks some of her text from here, both are kept."""
        if (stamp := self._stamp_now()) == self._stamp:
            return
        if stamp is None:
            self._tell(f"{self.path.name} was moved or deleted. It is written again with your next change.")
            self._stamp = None
            return
        mine = self._typed.intersection(row.phrase.text for row in self.document.rows)
        theirs = Document(parse_elan(self.path, self._encoding), self.path, self._tiers, self.document.version)
        notice = f"{self.path.name} was saved by another program, and has been read again."
        if mine.difference(row.phrase.text for row in theirs.rows):
            _write(kept := self._free_name(), zlib.decompress(self._written))
            notice += f" It lacks some of what you typed here, so your version is kept as {kept.name}."
        self.document, self._stamp, self._written_version, self.is_ours = theirs, stamp, theirs.version, False
        self._undo.clear()
        self._typed.clear()
        self._tell(notice)

    def edit(self, change: Callable[[Document], T], typed: str = "", key: object = None) -> T:
        """It is on disk when this returns, and otherwise has not happened. Edits with one `key` are undone together."""
        before, version = self.document.tree.content(), self.document.version
        try:
            result = change(self.document)
            self._save()
        except BaseException:
            if self.document.version != version or self.document.tree.content() != before:
                self._restore(before)
            raise
        if key is None or key != self._last_key:
            self._undo.append(zlib.compress(before, 1))
        self._last_key = key
        self._typed.update(filter(None, [typed]))
        return result

    def undo(self) -> None:
        if not self._undo:
            raise InputError("there is nothing to undo.")
        now = self.document
        self._restore(zlib.decompress(self._undo[-1]))
        try:
            self._save()
        except BaseException:
            self.document = now
            raise
        self._undo.pop()
        self._last_key = None

    def save_drafts(self, *, at_once: bool = False) -> None:
        is_due = at_once or time.monotonic() > self._written_at + DRAFTS_WAIT
        if self.is_ours and is_due and self.document.version != self._written_version and self.document.rows:
            self._save()

    def _restore(self, content: bytes) -> None:
        self.document = Document(ElementTree.fromstring(content), self.path, self._tiers, self.document.version)

    def _save(self) -> None:
        content, self._written_at = self.document.tree.content(), time.monotonic()
        if self._stamp_now() != self._stamp:
            raise InputError(f"another program has just saved {self.path.name}: try again.")
        if self._stamp is not None and not self.is_ours and not self._written:
            _write(kept := self._free_name(), self.path.read_bytes())
            self._tell(f"{self.path.name} as it was before is kept as {kept.name}.")
            self._written = b" "
        _write(self.path, content)
        self._stamp, self._written, self.is_ours = self._stamp_now(), zlib.compress(content, 1), True
        self._written_version = self.document.version

    def _stamp_now(self) -> Stamp:
        with suppress(FileNotFoundError):
            found = self.path.stat()
            return found.st_mtime_ns, found.st_size, found.st_ino
        return None

    def _free_name(self) -> Path:
        names = (self.path.with_suffix(f".kept-{number}{self.path.suffix}") for number in count(1))
        return next(each for each in names if not os.path.lexists(each))


def _write(path: Path, content: bytes) -> None:
    """To the disk itself, so that a loss of power cannot leave an empty file."""
    with atomic_path(path := path.resolve()) as partial:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, partial)
