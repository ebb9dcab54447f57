"""The layout of an orthography table's file: headings, columns and comments."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pyasr._base.text import read_lines
from pyasr._lexicon.entries import Entry

SILENT = ("∅", "-", "NULL")
_ROW = re.compile(r'("[^"]+"|.[^\s,;→]*?)(?:\s*(?:→|->|=>|[,;])|\s+[=>](?=\s)|\s|$)(.*)')
_LETTERS_HEADING = re.compile(r"(?i)graphemes?|letters?|orth(ography)?|spelling")
_PHONES_HEADING = re.compile(r"(?i)ipa|phon(e|eme)?s?|pronunciation|sounds?|(x-?)?sampa|arpabet")


def read_rows(path: Path, encoding: str | None) -> list[Entry]:
    """Letters as they were written, each with its phones' symbols."""
    lines = [(number, line) for number, line in read_lines(path, encoding) if not line.startswith(("#", "```"))]
    return _entries([(number, line) for number, line in lines if line.strip(",;")])


def _entries(lines: Sequence[tuple[int, str]]) -> list[Entry]:
    """Under a heading, only its columns of letters and phones count, and nothing above it."""
    entries = [_entry(number, *_ROW.findall(line)[0]) for number, line in lines]
    for place, (_, line) in enumerate(lines):
        for separator in "\t,;":
            if line.count(separator) and (columns := _columns(_cells(line, separator))):
                rows = ((number, _cells(row, separator)) for number, row in lines[place + 1 :] if row != line)
                pairs = ((number, ["".join(row[i : i + 1]) for i in columns]) for number, row in rows)
                return [_entry(number, *pair) for number, pair in pairs if any(pair)]
    return entries[bool(entries and _LETTERS_HEADING.fullmatch(entries[0].spelling)) :]


def _cells(line: str, separator: str) -> list[str]:
    cells = line.split(separator)
    with suppress(csv.Error):
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _columns(cells: Sequence[str]) -> list[int]:
    found = [
        [i for i, cell in enumerate(cells) if heading.fullmatch(cell)]
        for heading in (_LETTERS_HEADING, _PHONES_HEADING)
    ]
    return [places[0] for places in found] if all(found) else []


def _entry(number: int, letters: str, phones: str) -> Entry:
    phones = re.sub(r"(^|\s)#(\s.*|$)", "", phones).strip(" \t,;").strip('"')
    if phones[:1] + phones[-1:] in ("//", "[]"):
        phones = phones[1:-1]
    return Entry(number, letters.strip('"'), 1.0, tuple(each for each in phones.split() if each not in SILENT))
