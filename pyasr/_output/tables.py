"""Outputs with one line an item: CTM, transcripts, and the list of what was skipped."""

import csv
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path
from pyasr._base.text import read_lines
from pyasr._corpus import Skipped
from pyasr._output.interval import Interval

_NOT_TEXT = tuple(
    '=+-@"＝＋－＠'
)  # a spreadsheet takes a cell that starts so for a formula, or reads on to the next quote


def write_ctm(path: Path, rows: Iterable[tuple[str, Interval] | tuple[str, Interval, float]]) -> None:
    """`recording 1 start duration label`, then the confidence if there is one, in the order given."""
    write_lines(path, (ctm_line(*row) for row in rows))


def write_transcripts(path: Path, transcripts: Iterable[tuple[str, Sequence[str]]]) -> None:
    write_lines(path, (" ".join([name, *words]) for name, words in transcripts))


def write_rows(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Every table that a person opens: cells with tabs between them, which a spreadsheet takes as they are."""
    write_lines(path, ("\t".join(map(_one_cell, row)) for row in rows))


def write_csv(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Without the mark of Unicode at its start, Excel would guess a code page."""
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_one_cell, row) for row in rows)


def write_skipped(path: Path, skipped: Iterable[Skipped]) -> None:
    write_rows(path, chain([("id", "reason")], ((item.id, item.reason) for item in skipped)))


def read_ctm(path: Path) -> dict[str, list[Interval]]:
    """By recording."""
    found: dict[str, list[Interval]] = {}
    for number, line in read_lines(path):
        try:
            recording, _, start, seconds, label, *_ = line.split()
            word = Interval(float(start), float(start) + float(seconds), label)
            if not 0 <= word.start <= word.end < math.inf:
                raise ValueError
        except ValueError:
            raise InputError("this line is no timed word: run `decode` again.", path, number) from None
        found.setdefault(recording, []).append(word)
    return found


def ctm_line(recording: str, interval: Interval, confidence: float | None = None) -> str:
    # Rounding the ends, not the duration, keeps neighbours touching.
    start, end = round(interval.start * 1000), round(interval.end * 1000)
    line = f"{one_field(recording)} 1 {start / 1000:.3f} {(end - start) / 1000:.3f} {one_field(interval.label)}"
    return line if confidence is None else f"{line} {confidence:.2f}"


def one_field(text: str) -> str:
    return "_".join(text.split())


def _one_cell(text: str) -> str:
    cell = " ".join(text.split())
    return f"'{cell}" if cell.startswith(_NOT_TEXT) else cell


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with (
        atomic_path(path) as partial,
        partial.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file,
    ):
        file.writelines(line + "\n" for line in lines)
