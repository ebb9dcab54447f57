"""Rows of times and text: ELAN's tab-delimited export, Audacity's labels and Praat's tables."""

import csv
import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path, PureWindowsPath
from statistics import median
from typing import NamedTuple

from pyasr._base.errors import InputError
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, media_named, one_line

# ELAN may write each time in several of these. The first is the one that is read.
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d\d?):(\d\d(?:[.,]\d{1,9})?)")
_DECIMAL = re.compile(r"\d{1,9}[.,]\d{1,20}(?:[eE][-+]?0?\d)?|\d[eE][-+]0?\d")
_WHOLE = re.compile(r"\d{1,12}")
_FRAMES = re.compile(r"(\d\d):(\d\d):(\d\d)[:;](\d\d)")
_NOTATIONS = (_CLOCK, _DECIMAL, _WHOLE, _FRAMES)
_TIME = r"(\d{1,9}[.,]\d{1,20}|\d[\d:]{0,6}:\d\d(?:[.,]\d{1,9})?)"
_SPACED = re.compile(rf"[\[(]?{_TIME}(?: ?(?:-->|[-–]) ?| +){_TIME}[\])]?(?: +(.*))?")
_TIME_HEADINGS = {"start": "begin|start|tmin|xmin|onset", "end": "end|stop|tmax|xmax|offset", "duration": "duration"}
_UNIT = r"(?:[ _]?time)?[\W_]*(?:hh:mm\S*|ss\.msec|msec|ms|s|sec|seconds|pal\S*|ntsc\S*|smpte.*)?\W*"
_HEADINGS = {
    **{role: re.compile(f"(?:{names}){_UNIT}") for role, names in _TIME_HEADINGS.items()},
    "tier": re.compile(r"tier( name)?"),
    "speaker": re.compile(r"participant|speaker([ _]?(id|name|label))?|who"),
    "file": re.compile(r"file ?(name|path)?"),
}
_NO_ROW = re.compile(r'"?\\"?[\s,;]+"?-?\d|"?#?file:/|"?#.* -- |sep=.$')
_THOUSANDS = re.compile(r"\d{1,3}(?:[., ]\d{3})+")
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．，：", "0123456789.,:")
_LONGEST_SECONDS = 100  # of the median row; whole numbers that differ by more are milliseconds
_LONGEST_NAME = 3  # words

_Row = tuple[int, list[str]]


class _Layout(NamedTuple):
    columns: dict[str, int]  # by the keys of _HEADINGS
    texts: dict[int, str]  # the columns of text, each with its heading
    unit: str = ""  # the heading of the start


def read_timed_rows(text: str, path: Path, *, is_table: bool = False) -> Annotation | None:
    """None if this is running text, or a table whose headings are of other things than times."""
    rows = _rows(text.replace("\u00a0", " "))
    header = next((index for index, (_, cells) in enumerate(rows[:5]) if _headed_layout(cells)), None)
    layout = _bare_layout(rows) if header is None else _headed_layout(rows[header][1])
    if layout is None or (is_table and header is None and _has_headings(rows)):
        return None
    if header is not None:
        rows = [row for row in rows[header + 1 :] if row[1] != rows[header][1]]
    if not layout.texts:
        layout = _with_column_of_text(layout, rows)
    clock = _Clock(rows, layout)
    spans: dict[tuple[str, str, str], list[Span]] = {}
    lost = []
    for number, cells in rows:
        row = {role: _cell(cells, column) for role, column in layout.columns.items()}
        if (times := clock.times(row)) is None:
            lost.append(f"line {number}, {excerpt(one_line(' '.join(cells)))}, has no start and end")
            continue
        file = PureWindowsPath(row.get("file", "")).stem
        for column, heading in layout.texts.items():
            is_last = column > max(layout.columns.values()) and column == max(layout.texts)
            last = None if is_last else column + 1  # a label may hold a tab
            label = one_line(" ".join(cells[column:last]))
            name = row["tier"] if "tier" in row and len(layout.texts) == 1 else heading
            own = spans.setdefault((name, row.get("speaker", ""), file), [])
            if label or len(layout.texts) == 1:
                own.append(Span(*times, label))
    if not spans and lost:
        raise InputError(f"{lost[0]}. Write seconds, such as 72.5, or 00:01:12.5.", path)
    several = len({file for *_, file in spans}) > 1
    tiers = [
        Tier(
            name,
            sorted(own),
            speaker,
            is_speech=None if name else True,
            recording=media_named(f"{file}.wav") if several else None,
            lost=tuple(lost),
        )
        for (name, speaker, file), own in spans.items()
    ]
    media = [media_named(f"{file}.wav") for file in {file for *_, file in spans} if file and not several]
    return Annotation(path, tiers, media, clock.warnings)


def _with_column_of_text(layout: _Layout, rows: Sequence[_Row]) -> _Layout:
    """A table of turns has none, so it gets an empty one. But a tier of sentences may be named "speaker"."""
    columns = dict(layout.columns)
    lengths = [len(_cell(cells, columns["speaker"]).split()) for _, cells in rows if "speaker" in columns]
    if lengths and median(lengths) > _LONGEST_NAME:
        return _Layout(columns, {columns.pop("speaker"): "speaker"}, layout.unit)
    return layout._replace(texts={max([*columns.values(), *(len(cells) for _, cells in rows)]) + 1: ""})


def _rows(text: str) -> list[_Row]:
    """Without Audacity's frequencies and ELAN's lines about the media."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [each for each in lines if not _NO_ROW.match(each[1])]
    separator = max("\t;,", key=lambda sign: _timed_lines(lines[:20], sign))
    rows = []
    for number, line in _with_broken_cells_joined(lines, separator):
        spaced = None if "\t" in line else _SPACED.fullmatch(line.strip())
        rows.append((number, [cell or "" for cell in spaced.groups()] if spaced else _cells(line, separator)))
    return [(number, cells) for number, cells in rows if any(cells)]


def _with_broken_cells_joined(lines: list[tuple[int, str]], separator: str) -> list[tuple[int, str]]:
    """A spreadsheet puts a cell of several lines in quotes."""
    joined: list[tuple[int, str]] = []
    is_open = False
    for number, line in lines:
        if is_open and not _has_times(_cells(line, separator)):
            joined[-1] = joined[-1][0], f"{joined[-1][1]}\n{line}"
            is_open = line.count('"') % 2 == 0
        else:
            joined.append((number, line))
            is_open = line.count('"') % 2 == 1 and f'{separator}"' in line
    return joined


def _has_headings(rows: Sequence[_Row]) -> bool:
    return sum(bool(re.match(r"[^\W\d]", cell)) for cell in rows[0][1]) > 2 and not any(map(_notation, rows[0][1]))


def _timed_lines(lines: Sequence[tuple[int, str]], separator: str) -> int:
    return sum(_has_times(_cells(line, separator)) for _, line in lines)


def _cells(line: str, separator: str) -> list[str]:
    """Quotes are the label's own, unless they are those of a spreadsheet."""
    cells = line.split(separator)
    cut_apart = "\n" in line or any(cell.count('"') == 1 for cell in cells)
    if '"' in line and (separator != "\t" or line.startswith('"') or '""' in line or cut_apart):
        try:
            cells = next(csv.reader([line], delimiter=separator, strict=True))
        except csv.Error:
            cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _notation(cell: str) -> re.Pattern[str] | None:
    return next((each for each in _NOTATIONS if each.fullmatch(cell.translate(_WIDE_DIGITS))), None)


def _has_times(cells: Sequence[str]) -> bool:
    """Two times side by side, after a tier and a participant at most."""
    return any(_notation(cells[index]) and _notation(cells[index + 1]) for index in range(min(len(cells) - 1, 3)))


def _headed_layout(cells: list[str]) -> _Layout | None:
    roles = [
        next((role for role, each in _HEADINGS.items() if each.fullmatch(cell.lower())), "") for cell in cells[:500]
    ]
    columns = {role: roles.index(role) for role in dict.fromkeys(roles) if role}
    texts = {index: cell for index, (cell, role) in enumerate(zip(cells, roles, strict=False)) if cell and not role}
    if "start" not in columns or not columns.keys() & {"end", "duration"}:
        return None
    return _Layout(columns, texts, cells[columns["start"]].lower())


def _bare_layout(rows: Sequence[_Row]) -> _Layout | None:
    """[tier [participant]] start end [duration] text [file], where each time may take several columns."""
    timed = [cells for _, cells in rows if _has_times(cells)]
    if not timed or 2 * len(timed) < len(rows):
        return None
    width = max(map(len, timed))
    files = [c for c in range(2, min(width, 20)) if all(_cell(row, c).lower().endswith(".eaf") for row in timed)]
    kinds: dict[int, re.Pattern[str]] = {}
    for column in range(min(max(min(files, default=width) - 1, 2), 16)):
        found = [_notation(_cell(cells, column)) for cells in timed]
        if 2 * found.count(None) < len(found):
            kinds[column] = next(each for each in _NOTATIONS if each in found)
        elif len(kinds) > 1:
            break
    if len(kinds) < 2:
        return None
    best = [column for column, kind in kinds.items() if kind is min(kinds.values(), key=_NOTATIONS.index)]
    best = best if len(best) > 1 else list(kinds)  # a spreadsheet writes 2.0 as 2
    start, end = next((each[:2] for each in combinations(best, 3) if _adds_up(timed[:50], *each)), best[:2])
    if start == 0 and all(kind is _WHOLE for kind in kinds.values()) and not _are_in_order(timed, start, end):
        return None  # chapter and verse, or a list of numbers
    backwards = sum(_number(_cell(cells, end)) < _number(_cell(cells, start)) for cells in timed)
    columns = {"start": start, "duration" if 2 * backwards >= len(timed) > 1 else "end": end}
    columns |= dict(zip(("tier", "speaker"), range(start), strict=False)) | ({"file": files[0]} if files else {})
    return _Layout(columns, {max(kinds) + 1: ""})


def _adds_up(rows: Sequence[Sequence[str]], *columns: int) -> bool:
    times = ([_number(_cell(cells, column)) for column in columns] for cells in rows)
    return all(abs(start + duration - end) < 0.05 for start, end, duration in times)


def _are_in_order(rows: Sequence[Sequence[str]], start: int, end: int) -> bool:
    times = [(_number(_cell(cells, start)), _number(_cell(cells, end))) for cells in rows]
    return len(rows[0]) > 2 and all(first < last for first, last in times) and len(dict(times)) > len(times) / 2


def _number(cell: str, frame_rate: float = 25) -> float:
    cell = cell.translate(_WIDE_DIGITS)
    if frames := _FRAMES.fullmatch(cell):
        return 3600 * int(frames[1]) + 60 * int(frames[2]) + int(frames[3]) + int(frames[4]) / frame_rate
    if clock := _CLOCK.fullmatch(cell):
        return round(3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", ".")), 9)
    return float(cell.replace(",", ".")) if _notation(cell) else 0.0


class _Clock:
    """The unit of a file's times, where their notation does not give it."""

    def __init__(self, rows: Sequence[_Row], layout: _Layout) -> None:
        second = layout.columns.get("end", layout.columns.get("duration", 0))
        pairs = [(_cell(cells, layout.columns["start"]), _cell(cells, second)) for _, cells in rows]
        pairs = [pair for pair in pairs if all(map(_notation, pair))]
        cells = [cell for pair in pairs for cell in pair]
        self._per_second, self._frame_rate = 1, 25
        self.warnings: tuple[str, ...] = ()
        is_named_ms = bool(re.search(r"(?<![a-z.])(ms|msec)\W*$", layout.unit))
        self._has_thousands = is_named_ms and not any(re.match(r"(0|\d{4,})[.,]", cell) for cell in cells)
        if is_named_ms and not any(":" in cell for cell in cells):
            self._per_second = 1000
        elif cells and all(_WHOLE.fullmatch(cell.removesuffix(".0")) for cell in cells):
            lengths = [_number(last) - _number(first) * ("end" in layout.columns) for first, last in pairs]
            self._per_second = 1000 if median(lengths) >= _LONGEST_SECONDS else 1
        elif frames := [int(found[4]) for found in map(_FRAMES.fullmatch, cells) if found]:
            is_ntsc = "ntsc" in layout.unit or any(";" in cell for cell in cells)
            self._frame_rate = 50 if max(frames) >= 30 else 30 if is_ntsc or max(frames) >= 25 else 25
            self.warnings = (f"its times are read as {self._frame_rate} frames a second; export them as ss.msec",)

    def times(self, row: dict[str, str]) -> tuple[float, float] | None:
        cells = [row["start"], row["end"] if "end" in row else row["duration"]]
        if self._has_thousands:
            cells = [re.sub(r"\D", "", cell) if _THOUSANDS.fullmatch(cell) else cell for cell in cells]
        if not all(map(_notation, cells)):
            return None
        start, other = (_number(cell, self._frame_rate) / self._per_second for cell in cells)
        return start, other if "end" in row else round(start + other, 9)
