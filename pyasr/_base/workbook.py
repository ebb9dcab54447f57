"""Excel workbooks, as the text that their cells show."""

import datetime
import io
import logging
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.naming import listed, quoted

WORKBOOKS = (".xlsx", ".xlsm")
OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")  # refused, with the remedy

_FULL_CELL = 32767  # characters: Excel cuts off the rest
_LAST_ROW = 1 << 20
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_CALCULATION = re.compile(r"\(|[A-Z]\$?\d")
_NO_VALUE = "hold an error or a formula with no saved value, and are read as empty. Mend them in Excel, and save"
_CUT = f"have {_FULL_CELL:,} characters, where Excel cuts a text off. Put a longer one in a .txt file"
_APOSTROPHE = "begin with an apostrophe that Excel hides, and are read without it. If it is a letter, type it twice"

_log = logging.getLogger(__name__)


class Sheet(NamedTuple):
    name: str
    rows: list[tuple[int, list[str]]]  # those that are not empty, with their numbers, from the first column in use
    is_hidden: bool
    doubts: dict[str, list[str]]  # what is wrong, and with which cells

    def lines(self) -> list[tuple[int, str]]:
        """As if it had been saved with tabs."""
        return [(number, "\t".join(cells)) for number, cells in self.rows]


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (*WORKBOOKS, *OTHER_WORKBOOKS)


def read_sheets(path: Path) -> list[Sheet]:
    """Those that are not empty."""
    if path.suffix.lower() in OTHER_WORKBOOKS:
        raise InputError("this kind of workbook is not read. Save it as .xlsx or CSV.", path)
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError("no such file.", path) from None
    except OSError as error:
        raise InputError(f"cannot read this file: {error.strerror}.", path) from None
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and charts that it would not write back
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved, keep_links=False)
                for saved in (True, False)
            )
            sheets = [_sheet(*pair) for pair in zip(values.worksheets, formulas.worksheets, strict=True)]
    except Exception:  # openpyxl lets through whatever zipfile, the XML parser and its own conversions raise
        raise InputError(
            "this workbook is damaged, has a password, or is not .xlsx. Open it and save it as .xlsx or CSV.", path
        ) from None
    return [sheet for sheet in sheets if sheet.rows or sheet.doubts]


def choose_sheets(
    path: Path, sheets: Sequence[Sheet], fits: Callable[[Sheet], bool], name: str | None = None
) -> list[Sheet]:
    """The sheets that fit, else the first whose name matches, else the first. The others are named in a warning."""
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    named = [sheet for sheet in shown if name and re.search(name, sheet.name, re.IGNORECASE)]
    chosen = list(filter(fits, shown)) or (named or shown)[:1]
    if others := [sheet.name for sheet in sheets if not any(sheet is each for each in chosen)]:
        read = quoted(sheet.name for sheet in chosen) or "none"
        _log.warning("%s: sheets that are not read: %s. Read: %s.", path, quoted(others), read)
    for sheet in chosen:
        for doubt, cells in sheet.doubts.items():
            _log.warning('%s: in sheet "%s", these cells %s: %s.', path, sheet.name, doubt, listed(cells))
    return chosen


def _sheet(values: Any, formulas: Any) -> Sheet:
    with values._get_source() as source:  # openpyxl's streaming reader does not tell of merged cells
        xml = source.read()
    written = {}
    if re.search(rb"<(?:\w+:)?f[ >]", xml):
        written = {(cell.row, cell.column): cell.value for cell in _cells(formulas) if cell.data_type == "f"}
    rows: dict[int, dict[int, str]] = {}
    doubts: dict[str, list[str]] = {}
    for cell in _cells(values):
        text, doubt = _content(cell, written.get((cell.row, cell.column)))
        if doubt:
            doubts.setdefault(doubt, []).append(cell.coordinate)
        if text := " ".join(text.split()):
            rows.setdefault(cell.row, {})[cell.column] = text
    _fill_merged(rows, xml)
    first = min((min(row) for row in rows.values()), default=1)
    dense = [(number, [row.get(i, "") for i in range(first, max(row) + 1)]) for number, row in sorted(rows.items())]
    return Sheet(values.title, dense, values.sheet_state != "visible", doubts)


def _cells(worksheet: Any) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs state a wrong size
    for _, row in zip(range(_LAST_ROW), worksheet.iter_rows(), strict=False):
        yield from (cell for cell in row if hasattr(cell, "row"))


def _fill_merged(rows: dict[int, dict[int, str]], xml: bytes) -> None:
    """A cell that spans rows, as one recording does its segments, holds for each of them."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode())
        if text := rows.get(int(top), {}).get(column):
            for number in range(int(top), min(int(bottom), max(rows)) + 1):
                rows.get(number, {}).setdefault(column, text)


def _content(cell: Any, formula: object) -> tuple[str, str | None]:
    value = cell.value
    if cell.data_type == "e" or (value is None and formula is not None and cell.data_type == "n"):
        if isinstance(formula, str) and not _CALCULATION.search(formula):  # a word such as =ka or -ka
            return formula[1:] if formula.startswith(("=-", "=+")) else formula, None
        return "", _NO_VALUE
    if isinstance(value, str | None):
        text = re.sub(r"_x00[01][0-9A-Fa-f]_", " ", value or "")  # as Excel writes control characters
        if cell.has_style and cell.style_array.quotePrefix and (value == "" or text[:1].isalpha()):
            return text, _APOSTROPHE
        return text, _CUT if len(text) == _FULL_CELL else None
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return _clock(value, cell.number_format), None
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00"), None
    if isinstance(value, bool):
        return str(value).upper(), None
    if re.fullmatch("00+", cell.number_format) and isinstance(value, int):
        return f"{value:0{len(cell.number_format)}}", None
    return f"{value:.15g}" if isinstance(value, float) else str(value), None


def _clock(time: datetime.timedelta, number_format: str) -> str:
    """As it was typed: Excel takes 1:12 for hours and minutes, and shows 25:30 as 25:30:00."""
    sign, (minutes, milliseconds) = "-" * (time.days < 0), divmod(round(abs(time.total_seconds()) * 1000), 60_000)
    hours, minutes = divmod(minutes, 60)
    has_seconds = "s" in re.sub(r'\[\$[^\]]*\]|"[^"]*"', "", number_format.lower())
    if not milliseconds and (not has_seconds or hours >= 24):
        return f"{sign}{hours}:{minutes:02}"
    return f"{sign}{hours}:{minutes:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
