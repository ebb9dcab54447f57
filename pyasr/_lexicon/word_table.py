"""Lexicons that are kept as tables, with headings or in workbooks."""

import logging
import re
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.workbook import is_workbook
from pyasr._lexicon.columns import Lines, find_heading, headed_rows, heading_place, read_tables, warn_unread
from pyasr._lexicon.cutting import cut_variants, is_phone
from pyasr._phones.units import is_ipa

_WORDS = ("(head ?)?words?|lexemes?( form)?|orth(ography)?|spelling|forms?|entry|lemma|palabra|mot|wort|kata|слово",)
_PROBABILITY = ("prob(ability)?|weight",)
NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")


def lexicon_lines(path: Path, encoding: str | None) -> Lines:
    """Any lexicon's rows as lines of a word, any probability, and phones."""
    tables = read_tables(path, encoding, _WORDS, "lexi|dict|word")
    return [line for table in tables for line in _word_and_phones(table, path)]


def _word_and_phones(lines: Lines, path: Path) -> Lines:
    """Without a spreadsheet's other columns."""
    heading = find_heading(lines, _WORDS)
    if heading is not None:
        probability = heading_place(heading.cells, _PROBABILITY)
        read = [index for index in (heading.spelling, probability, heading.phones) if index is not None]
        rows = list(headed_rows(lines, heading, read, path))
        warn_skipped(path, "without a word", [(number, cells[-1]) for number, cells in rows if not cells[0]])
        return _as_lines([(number, cells) for number, cells in rows if cells[0]], path)
    if not is_workbook(path):
        return lines
    rows = [(number, line.split("\t")) for number, line in lines]
    for number, cells in rows[:1]:
        if heading_place(cells, _WORDS) is not None and all(re.fullmatch(r"(\w{3}.*)?", cell) for cell in cells):
            raise InputError('no column is headed "IPA" or "pronunciation". Head that of the phones so.', path, number)
    warn_skipped(path, "without a word", [(number, " ".join(cells).strip()) for number, cells in rows if not cells[0]])
    rows = [(number, cells) for number, cells in rows if cells[0]]
    width = max((len(cells) for _, cells in rows), default=0)
    columns = [[cells[index] for _, cells in rows if index < len(cells) and cells[index]] for index in range(width)]
    phones = next((i for i in range(1, width) if not all(map(NUMBER.fullmatch, columns[i]))), width)
    later = [cell for column in columns[phones:] for cell in column]
    if any(" " in cell for cell in later) or 2 * sum(map(is_phone, later)) <= len(later):  # not a phone to a cell
        warn_unread(path, [index for index in range(phones + 1, width) if columns[index]])
        width = phones + 1
    return _as_lines([(number, cells[:width]) for number, cells in rows], path)


def _as_lines(rows: list[tuple[int, list[str]]], path: Path) -> Lines:
    """A word list in a spreadsheet mostly has running IPA, with no spaces between the phones."""
    rows = [(number, list(filter(None, cells))) for number, cells in rows]
    said = [cells[-1] for _, cells in rows if len(cells) > 1]
    running = [cell for cell in said if " " not in cell and sum(map(len, cut_variants(cell))) > 1]
    if 2 * len(running) > len(said) and 2 * sum(is_ipa(cell.strip("/[]")) for cell in running) > len(running):
        example = f'"{running[0]}" as {" ".join(cut_variants(running[0])[0])}'
        logging.getLogger(__name__).warning("%s: no spaces part the phones, so they are cut: %s.", path, example)
        rows = [
            (number, [*cells[:-1], " ".join(phones)] if phones else cells[:1])
            for number, cells in rows
            for phones in (len(cells) > 1 and cut_variants(cells[-1])) or [()]
        ]
    return [(number, "\t".join(cells)) for number, cells in rows]


def warn_skipped(path: Path, reason: str, skipped: list[tuple[int, str]]) -> None:
    if skipped:
        listed = ", ".join(f'"{text}" (line {number})' for number, text in skipped[:5])
        count = "1 entry" if len(skipped) == 1 else f"{len(skipped)} entries"
        more = ", ..." if len(skipped) > 5 else "."
        logging.getLogger(__name__).warning("%s: skipped %s %s: %s%s", path, count, reason, listed, more)
