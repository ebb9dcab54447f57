"""Tables of spellings and phones that have headings, in text files and workbooks."""

import csv
import logging
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pyasr._base.naming import listed, quoted
from pyasr._base.text import read_lines, read_text
from pyasr._base.workbook import choose_sheets, is_workbook, read_sheets

Lines = Sequence[tuple[int, str]]

# The likeliest first.
PHONES = (
    ".*ipa.*|api|afi",
    r"phon(e|eme|etic|emic)?s?|pron(unciations?)?|segments|sounds?|(x ?)?sampa|arpabet|mapping",
    "fonemas?|sonidos?|sons?|laute?|bunyi|звук|prononciation|pronunciacion",
)
_HEADING_WITHIN = 30  # lines; a title and remarks may stand above it
_CELL_LINES = 20
_log = logging.getLogger(__name__)


class Heading(NamedTuple):
    place: int  # among the lines
    separator: str
    cells: list[str]
    spelling: int
    phones: int


def read_tables(path: Path, encoding: str | None, spellings: Sequence[str], sheet_name: str) -> list[Lines]:
    """The lines of a text file, or those of each sheet that counts, with tabs between cells."""
    if is_workbook(path):
        sheets = choose_sheets(
            path, read_sheets(path), lambda sheet: find_heading(sheet.lines(), spellings) is not None, sheet_name
        )
        return [sheet.lines() for sheet in sheets]
    lines = list(read_lines(path, encoding))
    heading = find_heading(lines, spellings)
    if heading and heading.separator == "\t" and path.is_file():  # a first cell may be empty
        raw = read_text(path, encoding).split("\n")
        lines = [(number, "\t" * re.split(r"\S", raw[number - 1])[0].count("\t") + line) for number, line in lines]
    return [lines]


def cells_of(line: str, separator: str) -> list[str]:
    cells = line.split(separator)
    if '"' in line:
        with suppress(csv.Error):  # a lone quote is a letter
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    return [cell.strip() for cell in cells]


def heading_place(cells: Sequence[str], patterns: Sequence[str], but: Sequence[int | None] = ()) -> int | None:
    names = [_plain(cell) if i not in but and not cell.startswith("#") else "" for i, cell in enumerate(cells)]
    for pattern in patterns:
        for index, name in enumerate(names):
            if re.fullmatch(rf"({pattern})( \(.*\))?", name):
                return index
    return None


def _plain(heading: str) -> str:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", heading[:60]).lower())
    return " ".join(re.sub(r"[-_:]|\(s\)", " ", letters).split())


def find_heading(lines: Lines, spellings: Sequence[str]) -> Heading | None:
    for index, (_, line) in enumerate(lines[:_HEADING_WITHIN]):
        is_numbered = line[:2] in ("#\t", "#,", "#;") and any(row[:1].isdigit() for _, row in lines[index + 1 :][:1])
        for separator in "\t,;":
            if separator in line and (is_numbered or not line.startswith("#")):
                cells = cells_of(line, separator)
                spelling = heading_place(cells, spellings)
                if spelling is not None and (phones := heading_place(cells, PHONES, [spelling])) is not None:
                    return Heading(index, separator, cells, spelling, phones)
    return None


def headed_rows(lines: Lines, heading: Heading, read: Sequence[int], path: Path) -> Iterator[tuple[int, list[str]]]:
    """The cells of the columns to `read`. Other columns, and what stands above the heading, are named."""
    unread: set[int] = set()
    for number, line in _whole_rows(lines[heading.place + 1 :], heading):
        if (cells := cells_of(line, heading.separator)) != heading.cells:
            unread.update(index for index, cell in enumerate(cells) if cell)
            if any(row := ["".join(cells[index : index + 1]) for index in read]):
                yield number, row
    above = [number for number, line in lines[: heading.place] if not re.match(r"#|sep=|```|[\s,;]*$", line)]
    if above:
        _log.warning("%s: lines above the headings are not read: %s.", path, listed(above))
    warn_unread(path, sorted(unread.difference(read)), heading.cells)


def _whole_rows(lines: Lines, heading: Heading) -> Iterator[tuple[int, str]]:
    """A quoted cell may span lines. Among the spellings, a lone quote is a letter."""
    index = 0
    while index < len(lines):
        (number, row), count = lines[index], 1
        cells = row.split(heading.separator) if row.count('"') % 2 else []
        if any(cell.startswith('"') and cell.count('"') % 2 for i, cell in enumerate(cells) if i != heading.spelling):
            following = [line for _, line in lines[index + 1 : index + _CELL_LINES]]
            last = next((i for i, line in enumerate(following, 1) if line.count('"') % 2), 0)
            with suppress(csv.Error):
                next(
                    csv.reader([whole := " ".join([row, *following[:last]])], delimiter=heading.separator, strict=True)
                )
                row, count = whole, last + 1
        yield number, row
        index += count


def warn_unread(path: Path, columns: Sequence[int], headings: Sequence[str] = ()) -> None:
    if columns:
        names = ("".join(headings[index : index + 1]) or f"column {index + 1}" for index in columns)
        _log.warning("%s: columns that are not read: %s.", path, quoted(names))
