"""The files that hold rows of every recording, and merging new rows into them."""

import heapq
import re
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path
from pyasr._base.text import read_text


class Table(NamedTuple):
    is_by_recording: bool  # or else by the id of an utterance, or of a piece of one
    column: int = 0  # that holds the key
    has_heading: bool = False
    has_blocks: bool = False  # a key stands alone on its line, and its rows end at an empty one
    is_result: bool = True  # and no note of what went wrong


TABLES = {
    "text": Table(False),
    "words.ctm": Table(True),
    "phones.ctm": Table(True),
    "speakers.rttm": Table(True, 1),
    "utt2lang": Table(False),
    "nbest.tsv": Table(False, has_heading=True),
    "lattices.txt": Table(False, has_blocks=True),
    "skipped.tsv": Table(False, has_heading=True, is_result=False),
    "unfinished.txt": Table(False, is_result=False),
    "no-words.tsv": Table(True, has_heading=True, is_result=False),
    "mismatches.tsv": Table(True, 1, has_heading=True, is_result=False),
}
_PIECE = re.compile(r"\[\d+\.\d\d-\d+\.\d\d\]$")
_ESCAPED = re.compile("^'(?=[-=+@\"＝＋－＠])")  # for a spreadsheet

_Rows = tuple[str, bytes]  # a key, and the lines that it has


def keys_in(folder: Path, name: str) -> list[str]:
    return list(dict.fromkeys(key for key, _ in _rows(folder / name, TABLES[name]) if key))


def fields_of(folder: Path, name: str, keys: Set[str]) -> Iterator[list[str]]:
    """Of each line that has one of the keys."""
    for key, lines in _rows(folder / name, TABLES[name]) if keys else ():
        if key in keys:
            yield from filter(None, map(str.split, lines.decode(errors="surrogateescape").split("\n")))


def merge(name: str, folder: Path, draft: Path, kept: Set[str]) -> bool:
    """The draft's table gets the folder's rows whose keys are `kept`. False if the folder's has nothing to change."""
    table, old, new = TABLES[name], folder / name, draft / name
    if not old.is_file():
        return new.exists()
    if not new.exists():
        keys = {key for key, _ in _rows(old, table) if key}
        if not keys or kept.isdisjoint(keys) or keys <= kept:
            return not (keys and keys <= kept)
    heading = next(_lines(new if new.exists() else old), b"") if table.has_heading else b""
    rows = heapq.merge((own for own in _rows(old, table) if own[0] in kept), _rows(new, table), key=itemgetter(0))
    with atomic_path(new) as partial, partial.open("wb") as file:
        file.writelines(chain([heading], map(itemgetter(1), rows)))
    return True


def _rows(path: Path, table: Table) -> Iterator[_Rows]:
    lines, column = _lines(path), table.column
    if table.has_heading:
        next(lines, None)
    if table.has_blocks:
        blocks = (list(own) for is_filled, own in groupby(lines, lambda line: line != b"\n") if is_filled)
        found: Iterable[tuple[list[bytes], Iterable[bytes]]] = ((own[0].split()[:1], [*own, b"\n"]) for own in blocks)
    else:
        found = groupby(lines, lambda line: line.split(None, column + 1)[column : column + 1])
    for key, own in found:
        text = b"".join(key).decode(errors="surrogateescape")
        text = _ESCAPED.sub("", text) if table.has_heading else text
        yield text if table.is_result else _PIECE.sub("", text), b"".join(own)


def _lines(path: Path) -> Iterator[bytes]:
    """The user may have saved it again, in her editor's own way."""
    with suppress(FileNotFoundError, IsADirectoryError, InputError), path.open("rb") as file:
        if _is_as_written(file):
            yield from file
        else:
            yield from (f"{line}\n".encode() for line in read_text(path).removesuffix("\n").split("\n"))


def _is_as_written(file: BinaryIO) -> bool:
    head = file.read(1 << 16)
    file.seek(max(file.seek(0, 2) - 1, 0))
    last = file.read()
    file.seek(0)
    return last in (b"", b"\n") and re.search(rb"^\xef\xbb\xbf|[\0\r]", head) is None
