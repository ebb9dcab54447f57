"""Kaldi's tables: a line is an id and a value, in any order."""

import logging
import math
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pyasr._base.errors import InputError, refuse
from pyasr._base.files import write_text
from pyasr._base.text import read_lines
from pyasr._corpus.corpus import Skipped
from pyasr._corpus.sources import UnusableError

_MAX_OVERSHOOT = 0.5  # seconds that a segment may reach past its recording, as in Kaldi


class Row(NamedTuple):
    id: str  # as the user wrote it
    value: str
    line: int


class Segment(NamedTuple):
    id: str
    recording: str  # as id_key gives it
    start: float = 0.0
    end: float | None = None  # None is the recording's end
    channel: int | None = None  # from 1


def id_key(name: str) -> str:
    """Ids made from file names on macOS are decomposed, and typed ones are not."""
    return unicodedata.normalize("NFC", name)


def read_table(
    path: Path, encoding: str | None, skipped: list[Skipped], *, value_name: str | None = None
) -> dict[str, Row]:
    """Rows by id_key. The first row of an id counts. A value may be empty unless it has a `value_name`."""
    rows: dict[str, Row] = {}
    repeats = []
    for number, line in read_lines(path, encoding):
        name, *value = line.split(maxsplit=1)
        row = Row(name, "".join(value), number)
        if value_name and not value:
            refuse(InputError(f'expected an id, a space and {value_name}, and found only "{line}".', path, number))
            continue
        first = rows.setdefault(id_key(name), row)
        if first is not row:
            repeats.append(row)
            skipped.append(Skipped(name, f"{path.name}:{number} repeats the id of line {first.line}, which is used"))
    if repeats:
        logging.getLogger(__name__).warning(
            '%s:%d: the id "%s" is repeated (%d such lines in all); the first line of each id is used.',
            *(path, repeats[0].line, repeats[0].id, len(repeats)),
        )
    return rows


def read_segments(path: Path, encoding: str | None, skipped: list[Skipped]) -> dict[str, Segment]:
    segments = {}
    for key, row in read_table(path, encoding, skipped).items():
        try:
            segments[key] = _segment(row, path)
        except InputError as error:
            refuse(error)
    return segments


def _segment(row: Row, path: Path) -> Segment:
    fields = row.value.split()
    if len(fields) not in (3, 4) or not all(field.isdecimal() and len(field) < 10 for field in fields[3:]):
        raise InputError(f'expected "utterance recording start end", and found "{row.id} {row.value}".', path, row.line)
    start, end = (parse_seconds(field, path, row.line) for field in fields[1:3])
    channel = int(fields[3]) + 1 if fields[3:] else None  # Kaldi counts channels from 0
    return Segment(row.id, id_key(fields[0]), start, None if end == -1 else end, channel)


def end_within(start: float, end: float | None, seconds: float) -> float:
    """The end of a segment in a recording of `seconds`. None is the recording's end."""
    end = seconds if end is None else end
    if not 0 <= start < seconds or end > seconds + _MAX_OVERSHOOT:
        raise UnusableError(f"the segment, {start:g} to {end:g} s, is outside its recording of {seconds:g} s")
    if end <= start:
        raise UnusableError(f"the segment ends at {end:g} s, not after its start at {start:g} s")
    return min(end, seconds)


def parse_seconds(field: str, path: Path, line: int) -> float:
    try:
        seconds = float(field)
    except ValueError:
        seconds = math.nan
    if not math.isfinite(seconds):
        raise InputError(f'"{field}" is not a time. Write seconds with a decimal point, such as 12.5.', path, line)
    return seconds


def write_table(path: Path, rows: Mapping[str, object]) -> None:
    """In the order of the ids' bytes, as Kaldi needs it."""
    write_text(path, "".join(f"{name} {rows[name]}".rstrip() + "\n" for name in sorted(rows)))


def write_speakers(folder: Path, speakers: Mapping[str, str]) -> None:
    """utt2spk and spk2utt, from each utterance's speaker."""
    said: dict[str, list[str]] = {}
    for name in sorted(speakers):
        said.setdefault(speakers[name], []).append(name)
    write_table(folder / "utt2spk", speakers)
    write_table(folder / "spk2utt", {speaker: " ".join(names) for speaker, names in said.items()})
