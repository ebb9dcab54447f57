"""Writing files so that a reader sees the old one or the new one, never a part."""

import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyasr._base.errors import InputError

PathLike = str | os.PathLike[str]

IS_WINDOWS = sys.platform == "win32"
_BUSY_PAUSES = (0.05, 0.2, 0.75) if IS_WINDOWS else ()  # seconds
_PARTIALS = f".{32 * '[0-9a-f]'}.partial"
_ABANDONED_AFTER = 24 * 3600  # seconds since a partial file last changed


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """A temporary path beside `path` that takes its place if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_in(path.parent)
    try:
        yield partial
        move(partial, path)
    except OSError as error:
        _blame(error, path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def move(path: Path, to: Path) -> None:
    """Windows moves no file that is open, nor replaces one. A virus scanner or an indexer soon lets go."""
    for pause in _BUSY_PAUSES:
        with suppress(PermissionError):
            path.replace(to)
            return
        time.sleep(pause)
    path.replace(to)


@contextmanager
def draft_folder(folder: Path, output: Path) -> Iterator[Path]:
    """A temporary folder on the disk of `folder`, which need not exist. A failure to write is blamed on `output`."""
    draft = _partial_in(folder if folder.exists() else folder.parent)
    remove_abandoned(draft.parent)
    try:
        draft.mkdir(parents=True)
        yield draft
    except OSError as error:
        _blame(error, output)
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def remove_abandoned(folder: Path) -> None:
    """Delete what killed runs left half written."""
    for path in folder.glob(_PARTIALS):
        with suppress(OSError):  # another run may be at it too
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def _partial_in(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.partial"


def _blame(error: OSError, path: Path) -> None:
    """A full disk names no file, or a temporary one that means nothing to the user."""
    if error.errno and (error.filename is None or ".partial" in str(error.filename)):
        error.filename = str(path)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "surrogateescape"))


def check_output(path: Path, *, folder: bool = False) -> None:
    """Refuse, before any long work, a place where the result could not be written."""
    if path.exists() and path.is_dir() != folder:
        found, wanted = ("a file", "a folder") if folder else ("a folder", "a file")
        raise InputError(f"this is {found}, and the output is {wanted}: choose another name.", path)
    start = path if folder else path.parent
    nearest = next(place for place in (start.absolute(), *start.absolute().parents) if place.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write in {nearest}: choose another place.", path)


def cache_folder() -> Path:
    usual = os.environ.get("LOCALAPPDATA") if IS_WINDOWS else None
    return Path(os.environ.get("XDG_CACHE_HOME") or usual or Path.home() / ".cache") / "pyasr"
