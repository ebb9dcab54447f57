"""Tables of recordings, as spreadsheets, scripts and Common Voice write them."""

import csv
import io
import logging
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pyasr._base import limits
from pyasr._base.errors import InputError, refuse
from pyasr._base.naming import quoted
from pyasr._base.progress import check_cancelled
from pyasr._base.text import read_text
from pyasr._base.workbook import Sheet, choose_sheets, is_workbook, read_sheets
from pyasr._corpus.sheets.headings import Columns, has_time, named_columns, parse_time, span_columns, time_columns
from pyasr._corpus.sheets.row_times import Entry, completed

__all__ = ["Entry", "has_header", "lists_transcripts", "read_sheet"]

_SEPARATORS = "\t,;|"
_HEADER_WITHIN = 20  # lines; a title may stand above it
_UNNAMED = ("path", "text", "speaker", "start", "end")

_Record = tuple[int, list[str]]
_IsAudio = Callable[[str], bool]
_log = logging.getLogger(__name__)


class _Layout(NamedTuple):
    separator: str  # empty for a workbook
    header_line: int  # 0 if there is none
    heading: list[str]
    width: int
    columns: Columns


def has_header(path: Path) -> bool:
    """Whether a table names its columns of audio and text. A workbook can be nothing else."""
    if is_workbook(path):
        return True
    layout = _named_layout(_first_rows(path, None))
    return layout is not None and "text" in layout.columns.places


def lists_transcripts(path: Path, encoding: str | None, is_audio: _IsAudio) -> bool:
    """Whether a table that lies among recordings is about them, and not about speakers or anything else."""
    check_cancelled()
    if not is_workbook(path):
        return _lists_transcripts(_first_rows(path, encoding), path, is_audio)
    if path.name.startswith("~$"):  # Excel's note that the workbook is open
        return False
    try:
        return any(_lists_transcripts(_top(sheet), path, is_audio) for sheet in read_sheets(path))
    except InputError as error:
        _log.warning("%s", error)
        return False


def read_sheet(path: Path, encoding: str | None, is_audio: _IsAudio, *, need_text: bool) -> list[Entry]:
    if is_workbook(path):
        return _read_workbook(path, is_audio, need_text)
    lines = read_text(path, encoding).replace("\u00a0", " ").split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise _too_long(path, number)
    layout = _checked(_layout(_split(lines), is_audio), _split(lines)["\t"], path, need_text)
    return _entries(_records(lines, layout, path), layout, str(path))


def _read_workbook(path: Path, is_audio: _IsAudio, need_text: bool) -> list[Entry]:
    def fits(sheet: Sheet) -> bool:
        return _lists_transcripts(_top(sheet), path, is_audio)

    sheets = choose_sheets(path, read_sheets(path), fits)
    entries: list[Entry] = []
    for sheet in sheets:
        place = f"{path}[{sheet.name}]" if len(sheets) > 1 else str(path)
        layout = _checked(_layout(_top(sheet), is_audio), sheet.rows, place, need_text)
        layout = layout._replace(width=max(len(cells) for _, cells in sheet.rows))
        own = _entries([row for row in sheet.rows if row[0] > layout.header_line], layout, place)
        earlier = {(each.path, each.start, each.end, each.speaker) for each in entries}
        new = [each for each in own if (each.path, each.start, each.end, each.speaker) not in earlier]
        if len(new) < len(own):
            _log.warning("%s: %d rows repeat the audio of an earlier sheet, which is used.", place, len(own) - len(new))
        entries += new
    return entries


def _top(sheet: Sheet) -> dict[str, list[_Record]]:
    return {"": sheet.rows[:_HEADER_WITHIN]}


def _first_rows(path: Path, encoding: str | None) -> dict[str, list[_Record]]:
    try:
        return _split(read_text(path, encoding or "latin-1").split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    except InputError:
        return {}


def _split(lines: list[str]) -> dict[str, list[_Record]]:
    """The first rows, as each separator would part them."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()][:_HEADER_WITHIN]
    return {each: [(number, _cells(line, each)) for number, line in filled] for each in _SEPARATORS}


def _cells(line: str, separator: str) -> list[str]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    cells = line.split(separator)
    with suppress(csv.Error):
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _lists_transcripts(splits: dict[str, list[_Record]], path: Path, is_audio: _IsAudio) -> bool:
    layout = _layout(splits, is_audio)
    if layout is None or "text" not in (places := layout.columns.places):
        return False
    rows = [cells for number, cells in splits[layout.separator] if number > layout.header_line]
    if layout.header_line:
        return any(is_audio(cell) or "." in cell for cell in _column(rows, places["path"]))
    # With no header, the second column may as well hold speakers or codes.
    phrases = sum(" " in cell for cell in _column(rows, places["text"]))
    is_likely = 2 * phrases > len(rows) or re.search("transcri|text", path.stem.lower()) is not None
    return is_likely and (len(places) == 2 or span_columns(rows, range(1, layout.width)) is not None)


def _column(rows: Sequence[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows if index < len(row)]


def _layout(splits: dict[str, list[_Record]], is_audio: _IsAudio) -> _Layout | None:
    return _named_layout(splits) or _unnamed_layout(splits, is_audio)


def _named_layout(splits: dict[str, list[_Record]]) -> _Layout | None:
    layouts = [
        _Layout(separator, number, cells, len(cells), columns)
        for separator, records in splits.items()
        for number, cells in records
        if (columns := named_columns(cells))
    ]
    return max(layouts, key=lambda layout: (len(layout.columns.places), -layout.header_line), default=None)


def _unnamed_layout(splits: dict[str, list[_Record]], is_audio: _IsAudio) -> _Layout | None:
    for separator in sorted(splits, key="\t|;,".find):
        rows = [cells for _, cells in splits[separator]]
        if any(len(row) > 1 and is_audio(row[0]) for row in rows[:3]):
            width = min(len(row) for row in rows if len(row) > 1) if separator else max(map(len, rows))
            # In LJSpeech's form, the third column is the text again.
            roles = list(_UNNAMED[: 2 if separator == "|" else width])
            if width > 3 and (span := span_columns(rows, range(1, width))):
                roles = list(_UNNAMED[: min(width - 2, 3)])
                roles[span[0] : span[0]] = [""] * (span[0] - len(roles)) + ["start", "end"]
            return _Layout(separator, 0, [], width, Columns({role: i for i, role in enumerate(roles) if role}, {}))
    return None


def _checked(layout: _Layout | None, rows: Sequence[_Record], place: Path | str, need_text: bool) -> _Layout:
    if layout is None or (need_text and "text" not in layout.columns.places):
        raise InputError(
            f'no column is headed "{"text" if layout else "path"}". The first row must name the columns: path, text, '
            "and if you have them speaker, start, end.",
            place,
            max(layout.header_line if layout else next((number for number, _ in rows), 1), 1),
        )
    return layout


def _too_long(path: Path, number: int) -> InputError:
    return InputError(
        f"this row has more characters than the limit of {limits.LINE_CHARACTERS:,}: break it up into rows with a "
        "start and an end.",
        path,
        number,
    )


def _records(lines: list[str], layout: _Layout, path: Path) -> list[_Record]:
    """Each row with its first line. Common Voice and many scripts write quotes as they are, even unpaired ones."""
    body, first, separator = lines[layout.header_line :], layout.header_line + 1, layout.separator
    reader = csv.reader(io.StringIO("\n".join(body)), delimiter=separator, skipinitialspace=True, strict=True)
    records, number = [], first
    try:
        for cells in reader:
            records.append((number, [cell.strip() for cell in cells]))
            number = first + reader.line_num
    except csv.Error as error:
        # A cell of many lines, unless a stray quote has swallowed the rows after it.
        if "limit" in str(error) and not any(separator in line for line in body[number - first + 1 :][:3]):
            raise _too_long(path, number) from None
    else:
        if not any("\n" in cell and separator in cell and separator in "\t|" for _, row in records for cell in row):
            return records
    if separator in "\t|":
        return [(i, [cell.strip() for cell in line.split(separator)]) for i, line in enumerate(body, first)]
    if any(line.count('"') % 2 for line in body[number - first :]):
        cause = (
            f"a quote opens in this row and does not close within the limit of {limits.LINE_CHARACTERS:,} characters"
        )
        refuse(InputError(f'{cause}. Write a " inside a cell as "".', path, number))
    return records + [(i, _cells(line, separator)) for i, line in enumerate(body[number - first :], number)]


def _entries(records: list[_Record], layout: _Layout, place: str) -> list[Entry]:
    records = [(number, cells) for number, cells in records if any(cells) and cells != layout.heading]
    records = [(number, cells) for number, cells in records if not cells[0].startswith("#") or any(cells[1:])]
    rows = [cells for _, cells in records]
    layout = _with_times(layout, rows, place)
    _name_columns(layout, rows, place)
    entries = []
    for number, cells in records:
        try:
            entries.append(_entry(number, cells, layout))
        except ValueError as error:
            refuse(InputError(str(error), place, number))
    return completed(entries, place) if layout.columns.has_times else entries


def _unread(layout: _Layout, rows: list[list[str]]) -> list[int]:
    """The columns that hold something and have no role. A duration tells nothing without a start."""
    places = layout.columns.places
    read = {index for role, index in places.items() if role != "duration" or "start" in places}
    return sorted({i for row in rows for i, cell in enumerate(row[: layout.width]) if cell} - read)


def _heading(layout: _Layout, index: int) -> str:
    return "".join(layout.heading[index : index + 1]) or f"column {index + 1}"


def _with_times(layout: _Layout, rows: list[list[str]], place: str) -> _Layout:
    """Under unknown headings, numbers are taken for times only where the table makes no sense without."""
    places, unread = layout.columns.places, _unread(layout, rows)
    known = [places[role] for role in ("start", "end") if role in places]
    if len(known) == 2 or (known and "duration" in places) or not unread:
        return layout
    span = span_columns(rows, sorted(unread + known))
    if span is None or any(places.get(role, i) != i for role, i in zip(("start", "end"), span, strict=True)):
        return layout
    paths, names = _column(rows, places["path"]), [_heading(layout, index) for index in span]
    has_clock = all(":" in cell for cell in _column(rows, span[0]) if has_time(cell))
    is_in_other_units = re.search(r"(?i)sample|frame|hz|(?<![a-z])(ms|msec|milli|min|pal|ntsc)", " ".join(names))
    if not has_clock and (is_in_other_units or not (known or 2 * len(set(paths)) <= len(paths))):
        return layout
    _log.warning('%s: "%s" and "%s" are taken for start and end. If they are, head them so.', place, *names)
    return layout._replace(columns=layout.columns._replace(places=places | {"start": span[0], "end": span[1]}))


def _name_columns(layout: _Layout, rows: list[list[str]], place: str) -> None:
    places = layout.columns.places
    if not layout.header_line and len(places) > 2:
        _log.warning("%s: with no header, columns are read as %s.", place, ", ".join(places))
    if unread := _unread(layout, rows):
        hint = ""
        if not layout.columns.has_times:
            hint = " Each row stands for its whole recording"
            hint += ': head any times "start" and "end", in seconds.' if time_columns(rows, unread) else "."
        _log.warning("%s: columns that are not read: %s.%s", place, quoted(_heading(layout, i) for i in unread), hint)


def _entry(number: int, cells: list[str], layout: _Layout) -> Entry:
    places = layout.columns.places
    if any(cells[layout.width :]):
        if places.get("text") != layout.width - 1:
            raise ValueError(
                f"this row has {len(cells)} cells and the table {layout.width} columns. "
                f"Put quotes around a cell that holds {layout.separator!r}."
            )
        cells = [*cells[: layout.width - 1], f"{layout.separator} ".join(cells[layout.width - 1 :])]
    row = {role: cells[index] if index < len(cells) else "" for role, index in places.items()}
    start, end = (_seconds(row, role, layout) for role in ("start", "end"))
    if start is None and end is not None and "start" in row:
        if end != math.inf:
            raise ValueError("this row has an end and no start. Give both, or neither for the whole recording.")
        end = None
    if end in (None, math.inf) and start is not None and (duration := _seconds(row, "duration", layout)) is not None:
        end = start + duration
    text = " ".join(row["text"].split()) if "text" in row else None
    return Entry(number, row["path"], text, row.get("speaker", ""), start, end, row.get("id", ""))


def _seconds(row: dict[str, str], role: str, layout: _Layout) -> float | None:
    if not has_time(cell := row.get(role, "")):
        return None
    if role == "end" and parse_time(cell) == -1:
        return math.inf
    if (seconds := parse_time(cell, layout.columns.units.get(role, 1))) is None:
        cause = "a date, which a spreadsheet may have made of it" if re.match(r"\d{4}-\d\d-", cell) else "not a time"
        raise ValueError(f'the {role} "{cell}" is {cause}. Write seconds, such as 72.5, or 00:01:12.5.')
    return seconds
