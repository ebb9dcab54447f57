"""The folder of the feature cache: finding an utterance in whichever file has it, and the bound on the total size.

A file for each utterance would be slow, and would be copied to make a shard's array. So utterances lie in the files of
their shards, and a catalogue has a record for each: its key, then its file's name. A look-up reads only the part of
the catalogue that is named by the key's first digits. Records are appended without locks, since one that is stale or
lost costs no more than computing an utterance again.
"""

import errno
import functools
import os
import threading
import time
import uuid
import weakref
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Set
from contextlib import suppress
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import remove_abandoned, write_bytes
from pyasr._features.shard_file import SUFFIX, Entry, Index, read_entry, read_index, write_shard

_CATALOGUE = "catalogue"
_PART_DIGITS = 2
_NAME, _RECORD = 16, 32  # bytes of a key or a file's name, and of both
_SAVE_EVERY = 1.0  # seconds of finished work that a killed run may lose
_DEFAULT_GIGABYTES = "10"
_TRIMMED_SHARE = 0.05  # of the limit, written between two trimmings

_in_use = weakref.WeakKeyDictionary[object, Path]()
_untrimmed = Counter[Path]()  # bytes
_lock = threading.Lock()


class _DiskFullError(InputError):
    pass


class FrameStore:
    """The cache while one shard is made. New utterances are saved in interim files until the shard's own is whole."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._catalogue = folder, f"{folder / _CATALOGUE}{os.sep}"
        self._files: dict[str, tuple[Path, Index | None, dict[str, int]]] = {}
        self._unsaved: list[Entry] = []
        self._interim: list[Path] = []
        self._saved_at = time.monotonic()

    def get(self, key: str) -> Entry | None:
        records, wanted = _read_part(self._catalogue + key[:_PART_DIGITS]), bytes.fromhex(key)
        place = len(records)
        while (place := records.rfind(wanted, 0, place)) >= 0:
            if entry := self._read(key, records[place + _NAME : place + _RECORD].hex()):
                return entry
        return None

    def __setitem__(self, key: str, entry: Entry) -> None:
        self._unsaved.append(entry)
        if time.monotonic() - self._saved_at >= _SAVE_EVERY:
            self._save()

    def write(self, path: Path, entries: Callable[[], Iterable[Entry]]) -> Index:
        """Files that no run of this process uses make room for it, if the cache is at its limit or the disk full."""
        try:
            index = self._write_whole(path, entries())
        except _DiskFullError:
            trim_cache(self._folder, spared={*_spared(), *self._interim}, limit=0)
            index = self._write_whole(path, entries())
        _untrimmed[self._folder] += index.starts[-1]
        if _untrimmed[self._folder] > _TRIMMED_SHARE * _size_limit():
            trim_cache(self._folder, spared={*_spared(), path})
        return index

    def _write_whole(self, path: Path, entries: Iterable[Entry]) -> Index:
        try:
            index = self._write(path, entries)
        except BaseException as error:
            self._save()
            if not isinstance(error, OSError):
                raise
            remedy = "Make room, or set XDG_CACHE_HOME to another folder."
            kind = _DiskFullError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InputError
            raise kind(f"cannot write the feature cache: {error.strerror}. {remedy}", self._folder) from None
        for interim in self._interim:
            _delete(interim)
        return index

    def _read(self, key: str, name: str) -> Entry | None:
        if name not in self._files:
            index = read_index(path := self._folder / (name + SUFFIX))
            self._files[name] = path, index, {each: row for row, each in enumerate(index.keys)} if index else {}
        path, index, rows = self._files[name]
        return read_entry(path, index, rows[key]) if index and key in rows else None

    def _save(self) -> None:
        if self._unsaved:
            self._interim.append(self._folder / (uuid.uuid4().hex + SUFFIX))
            with suppress(OSError):
                self._write(self._interim[-1], self._unsaved)
        self._unsaved, self._saved_at = [], time.monotonic()

    def _write(self, path: Path, entries: Iterable[Entry]) -> Index:
        index, name, parts = write_shard(path, entries), path.stem, defaultdict[str, str](str)
        for key, start, end in zip(index.keys, index.starts, index.starts[1:], strict=False):
            if end > start:  # a failure may not last, so other shards try again
                parts[key[:_PART_DIGITS]] += key + name
        with suppress(OSError):
            (self._folder / _CATALOGUE).mkdir(exist_ok=True)
        for part, records in parts.items():
            with suppress(OSError), open(self._catalogue + part, "ab", buffering=0) as file:  # noqa: PTH123
                file.write(bytes.fromhex(records))
        return index


def _spared() -> set[Path]:
    with _lock:
        return set(_in_use.values())


def note_use(user: object, path: Path) -> None:
    """While the user lives, the file stays: every pass would otherwise compute it again."""
    with _lock:
        _in_use[user] = path


def trim_cache(cache: Path, spared: Set[Path] = frozenset(), limit: float | None = None) -> None:
    """Delete the least recently used shards beyond PYASR_CACHE_GB, and what killed runs left half written."""
    room, files, stale_parts = _size_limit() if limit is None else limit, [], set[str]()
    _untrimmed[cache] = 0
    for path in cache.glob(f"*{SUFFIX}"):
        with suppress(OSError):  # another run may be trimming too
            files.append((path, path.stat()))
    for path, status in sorted(files, key=lambda file: (file[0] not in spared, -file[1].st_mtime_ns)):
        room -= status.st_size
        if room < 0 and path not in spared:
            if index := read_index(path):
                stale_parts.update(key[:_PART_DIGITS] for key in index.keys if key)
            _delete(path)
    _drop_stale_records(cache, stale_parts)
    for folder in (cache, cache / _CATALOGUE):
        remove_abandoned(folder)


def _drop_stale_records(cache: Path, parts: Iterable[str]) -> None:
    exists = functools.cache(lambda name: (cache / (name.hex() + SUFFIX)).exists())
    for path in (cache / _CATALOGUE / part for part in parts):
        content = _read_part(str(path))
        records = dict.fromkeys(content[place : place + _RECORD] for place in range(0, len(content), _RECORD))
        with suppress(OSError):
            if kept := b"".join(record for record in records if exists(record[_NAME:])):
                write_bytes(path, kept)
            else:
                path.unlink()


def _read_part(name: str) -> bytes:
    try:
        with open(name, "rb", buffering=0) as file:  # noqa: PTH123 (a Path for each utterance is slow)
            return file.read()
    except OSError:
        return b""


def _size_limit() -> float:
    setting = os.environ.get("PYASR_CACHE_GB") or _DEFAULT_GIGABYTES
    with suppress(ValueError):
        if float(setting) >= 0:
            return float(setting) * 1e9
    raise InputError(f'PYASR_CACHE_GB is "{setting}". Set it to a number of gigabytes, such as 10 or 0.5.')


def _delete(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
