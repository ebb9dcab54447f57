"""The hidden list of what pyasr wrote in a folder. Losing it loses nothing: unlisted files are kept, not replaced."""

import hashlib
import json
import os
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pyasr._base.files import write_text

RECORD = ".pyasr-written.json"
_PIECE = 1 << 20
_held: set[tuple[int, Path]] = set()  # by which thread

# By file name. A name has two hashes, the old and the new, only while its file is being replaced.
Hashes = Mapping[str, frozenset[str]]


def content_hash(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb", buffering=0) as file:
        while piece := file.read(_PIECE):
            digest.update(piece)
    return digest.hexdigest()


def read_record(folder: Path) -> Hashes:
    """Of the files that are still there. A record that is missing or damaged lists none."""
    try:
        listed = json.loads((folder / RECORD).read_bytes())["sha256"]
        hashes = {os.fsdecode(_on_disk(name)): frozenset(own.split()) for name, own in listed.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
    return {name: own for name, own in hashes.items() if os.path.lexists(f"{folder}/{name}")}


def write_record(folder: Path, hashes: Hashes) -> None:
    listed = {_as_text(name): " ".join(sorted(own)) for name, own in hashes.items()}
    with suppress(PermissionError, IsADirectoryError):  # in a folder like /tmp, it may be another user's
        write_text(folder / RECORD, json.dumps({"sha256": listed}, indent=0, sort_keys=True) + "\n")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Runs that share a folder take turns. Where a disk has no locks, they may forget each other's entries."""
    if (own := (threading.get_ident(), folder)) in _held:
        yield
        return
    with ExitStack() as stack:
        with suppress(OSError):
            if sys.platform == "win32":  # which cannot lock a folder
                from filelock import FileLock

                name = hashlib.sha256(os.fsencode(os.path.normcase(folder.resolve()))).hexdigest()[:16]
                stack.enter_context(FileLock(Path(tempfile.gettempdir(), f"pyasr-{name}.lock")))
            else:
                import fcntl

                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        _held.add(own)
        stack.callback(_held.discard, own)
        yield


def _as_text(name: str) -> str:
    """The same in any locale."""
    return os.fsencode(name).decode(errors="surrogateescape")


def _on_disk(name: str) -> bytes:
    return name.encode(errors="surrogateescape")
