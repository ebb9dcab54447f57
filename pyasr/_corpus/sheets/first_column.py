"""A list of words or phrases, which may have glosses or other columns beside it."""

import csv
import logging
import re
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_lines
from pyasr._base.workbook import WORKBOOKS, read_sheets

_HEADING = re.compile(r"(?i)(head)?words?|quer(y|ies)|forms?|lexemes?|lemmas?|terms?|phrases?|text|entry|orthography")


def first_column(path: Path, encoding: str | None) -> list[tuple[int, str]]:
    """Each cell that is not empty, with its line. Commas part cells only in a .csv file: a phrase may have them."""
    is_workbook = path.suffix.lower() in WORKBOOKS
    lines = (
        [line for sheet in read_sheets(path)[:1] for line in sheet.lines()]
        if is_workbook
        else list(read_lines(path, encoding))
    )
    lines = [(number, line) for number, line in lines if not re.fullmatch("sep=.", line)]
    separators = "\t;," if path.suffix.lower() == ".csv" else "\t"
    separator = max(separators, key=lambda sign: sum(sign in line for _, line in lines))
    is_table = is_workbook or path.suffix.lower() in (".csv", ".tsv")
    try:
        rows = [
            (n, next(csv.reader([line], delimiter=separator)) if is_table else line.split("\t")) for n, line in lines
        ]
    except csv.Error as error:
        raise InputError(f"this table cannot be read ({error}). Save it as plain text, a query a line.", path) from None
    rows = [(number, cells) for number, cells in rows if cells and cells[0].strip()]
    has_columns = any(len(cells) > 1 for _, cells in rows)
    if (is_table or has_columns) and len(rows) > 1 and _HEADING.fullmatch(rows[0][1][0].strip()):
        logging.getLogger(__name__).warning('%s: "%s" is taken for a heading.', path, rows.pop(0)[1][0].strip())
    return [(number, cells[0].strip()) for number, cells in rows]
