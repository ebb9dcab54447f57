"""The layout of an orthography table's file: headings, columns and comments."""

import logging
import re
from collections.abc import Collection, Iterable
from itertools import takewhile
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.naming import listed
from pyasr._lexicon.columns import Lines, cells_of, find_heading, headed_rows, heading_place, read_tables, warn_unread
from pyasr._lexicon.cutting import cut_phones, has_click, is_phone
from pyasr._lexicon.entries import Entry
from pyasr._lexicon.orthography_cells import SILENT, is_chart_pair, letters_in, phones_in

__all__ = ["SILENT", "read_rows"]

_ROW = re.compile(r'("(?:[^"]|"")+"(?=[\s,;→]|$)|.[^\s,;→]*?)(?:\s*(→|->|=>|[,;])|\s+([=>])(?=\s)|\s|$)(.*)')
_ARROW = re.compile(r"(?<=.)(?:→|->|=>)")
_REMARK = re.compile(r"\s#(\s.*|$)")
_LETTERS = (
    "graphemes?|letters?|orth(ography|ographic)?|spellings?|practical( orthography)?|lower ?case|small( letters?)?",
    "letras?|grafemas?|lettres?|graphies?|buchstaben?|huruf|буква|characters?|symbols?|alphabet",
)
_NO_LETTERS = ("^", "$", "")  # a profile has rows for the edges of words, and for the space

_Row = tuple[int, list[str]]
_log = logging.getLogger(__name__)


def read_rows(path: Path, encoding: str | None) -> list[Entry]:
    """Letters as they were written, each with its phones' symbols."""
    tables = read_tables(path, encoding, _LETTERS, "orth|alphabet|letter|graph|spell")
    return [entry for lines in tables for entry in _table(lines, path)]


def _table(lines: Lines, path: Path) -> list[Entry]:
    lines = [(number, line) for number, line in lines if line.strip(",;\t") and not line.startswith("```")]
    if heading := find_heading(lines, _LETTERS):
        rows = list(headed_rows(lines, heading, [heading.spelling, heading.phones], path))
        rows = _without_comments(rows, {number for number, _ in rows}, heading.separator, path)
        return _entries(rows, path, is_profile=heading.cells[heading.spelling] == "Grapheme")
    lines = [(number, line.strip()) for number, line in lines]
    plain = [line for _, line in lines if not line.startswith("#")]
    separator = next((each for each in "\t,;" if _most(each in _REMARK.sub("", line)[1:] for line in plain)), "")
    if not separator:
        _refuse_lists(lines, path)
    else:
        lines = _without_title(lines, separator, path)
    rows = [(number, _cells(line, separator)) for number, line in lines]
    in_cells = {number for number, line in lines if re.match(r"\S+ *[\t,;→]|\S+ *[-=]>", line)}
    rows = _without_comments(rows, in_cells, separator, path)
    if rows and heading_place(rows[0][1][:1], _LETTERS) is not None:
        del rows[0]
    return _entries(_two_columns(rows, path), path, is_profile=False)


def _most(truths: Iterable[object]) -> bool:
    found = list(map(bool, truths))
    return 2 * sum(found) > len(found)


def _without_title(lines: Lines, separator: str, path: Path) -> Lines:
    above = takewhile(lambda row: row[1].startswith("#") or separator not in row[1].rstrip(separator), lines)
    title = {number for number, line in above if line[0] != "#" and re.search(r"\w{5}", line)}
    if title:
        _log.warning("%s: lines above the table are not read: %s.", path, listed(sorted(title)))
    return [(number, line) for number, line in lines if number not in title]


def _cells(line: str, separator: str) -> list[str]:
    """A first character is never a separator, so that a comma or an arrow's own signs may be letters."""
    line = _REMARK.sub("", line).rstrip(" ")
    arrow = _ARROW.search(line)
    if arrow and "\t" not in line[: arrow.start()].rstrip() and line[: arrow.start()].strip():
        return [line[: arrow.start()].strip(), *cells_of(line[arrow.end() :].strip(), "\t")]
    if "\t" in line:
        return [cell for cell in cells_of(line, "\t") if cell not in ("=", ">") or line.startswith(cell)] or [""]
    if separator in (",", ";") and separator in line[1:]:
        cells = cells_of(line, separator)
        return [separator, *cells[2:]] if line.startswith(2 * separator) else cells
    letters, *_, phones = _ROW.findall(line)[0]
    return [cells_of(letters, "\t")[0], "".join(cells_of(phones.strip(" ,;"), "\t"))]


def _refuse_lists(lines: Lines, path: Path) -> None:
    """Where only spaces part the columns, `c,k k` may be two letters and a phone, or a letter and two phones."""
    plain = [(number, _REMARK.sub("", line)) for number, line in lines if not line.startswith("#")]
    if _most(re.fullmatch(r"\S+ +[^\s,;=>→-][^,;→]*", line) for _, line in plain):
        for number, line in plain:
            if re.match(r"[^\s,]+(, ?[^\s,]+)+ +\S", line) and "\t" not in line and not _ARROW.search(line):
                raise InputError(f'in "{line}", where do the letters end? Put a tab before the phones.', path, number)


def _without_comments(rows: list[_Row], in_cells: Collection[int], separator: str, path: Path) -> list[_Row]:
    """`#` is also a letter, mostly for a click. Its row has phones where a comment has words."""
    width = max((len(cells) for _, cells in rows if not cells[0].startswith("#")), default=2)
    shaped = {
        number: symbols
        for number, cells in rows
        if re.fullmatch(r"#\S{0,3}", cells[0])
        and 1 < len(cells) <= max(width, 2)
        and (symbols := cells[1].strip("/[]").split())
        and (all(map(_is_symbol, symbols)) if number in in_cells or not separator else all(map(has_click, symbols)))
        and (cells[0] != "#" or len(symbols) == 1 or has_click(symbols[0]) or number in in_cells)
    }
    own = {symbol for number, cells in rows if cells[0] == "#" for symbol in shaped.get(number, ())}
    found, doubtful = [], []
    for number, cells in rows:
        symbols = shaped.get(number, [])
        if not cells[0].startswith("#") or any(each in own or has_click(each) for each in symbols):
            found.append((number, cells))
        elif symbols:
            doubtful.append(number)
    if doubtful:
        _log.warning("%s: these lines are comments, as no row makes # a letter: %s.", path, listed(doubtful))
    return found


def _is_symbol(symbol: str) -> bool:
    is_sampa = re.fullmatch(r"[A-Z\d?@&{}][\\`:]?", symbol) is not None
    return is_sampa or is_phone(symbol) or symbol in (SILENT[0], "NULL", "ts", "dz")


def _two_columns(rows: list[_Row], path: Path) -> list[_Row]:
    """Letters and phones, of a table with no headings."""
    if all(sum(map(bool, cells[1:])) <= 1 for _, cells in rows):  # tabs may only be lining things up
        rows = [(number, [cells[0], "".join(cells[1:])]) for number, cells in rows]
        rows = _parted_at_spaces(rows)
    width = max((len(cells) for _, cells in rows), default=2)
    rows = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    filled = [i for i in range(1, width) if any(cells[i] for _, cells in rows)]
    if len(filled) > 1 and _most(
        is_chart_pair(cells[0], cells[filled[0]]) and any(cells[filled[1] :]) for _, cells in rows
    ):
        small = filled.pop(0)
        for _, cells in rows:
            cells[0] += f" {cells[small]}" if cells[small] not in ("", cells[0]) else ""
    read = next(([i] for i in filled if not _most(_is_example(cells[0], cells[i]) for _, cells in rows)), filled[:1])
    later = [i for i in filled if i > read[0]] if read else []
    if later and not _most(cells[later[0]] for _, cells in rows):  # a phone to a cell
        read += later if all(is_phone(cells[i]) for _, cells in rows for i in later if cells[i]) else []
    warn_unread(path, [i for i in filled if i not in read])
    return [(number, [cells[0], " ".join(cells[i] for i in read).strip()]) for number, cells in rows]


def _parted_at_spaces(rows: list[_Row]) -> list[_Row]:
    """Where only spaces part them, a chart's small letters and a column of examples look like phones."""
    words = [(number, cells[0], cells[1].split()) for number, cells in rows]
    if _most(len(rest) > 1 and is_chart_pair(first, rest[0]) for _, first, rest in words):
        words = [
            (number, f"{first} {rest[0]}", rest[1:])
            if rest and is_chart_pair(first, rest[0])
            else (number, first, rest)
            for number, first, rest in words
        ]
    examples = [
        next((i for i, word in enumerate(rest) if i and _is_example(first, word)), None) for _, first, rest in words
    ]
    if len(rows) < 2 or not _most(examples):
        return [(number, [first, " ".join(rest)]) for number, first, rest in words]
    ends = [
        end or next((i for i, word in enumerate(rest) if i and not _is_symbol(word)), len(rest))
        for end, (_, _, rest) in zip(examples, words, strict=True)
    ]
    return [
        (number, [first, " ".join(rest[:end]), " ".join(rest[end:])])
        for end, (number, first, rest) in zip(ends, words, strict=True)
    ]


def _is_example(letters: str, cell: str) -> bool:
    """A word that is written with these letters."""
    own, word = re.split(r"[ ,]", letters.lower().strip("^$"))[0], cell.lower()
    return own in word and len(word) > len(own) and "_" not in word and len(cut_phones(word.partition(" ")[0][:9])) > 1


def _entries(rows: list[_Row], path: Path, *, is_profile: bool) -> list[Entry]:
    halves = [(cells[0][: len(cells[0]) // 2], cells[0][len(cells[0]) // 2 :]) for _, cells in rows]
    is_chart = len(rows) > 1 and _most(is_chart_pair(*pair) for pair in halves)  # Aa Bb Chch
    strips_brackets = not is_profile or _most(cells[0].startswith(tuple("<⟨‹〈")) for _, cells in rows)
    entries = []
    remarks: dict[str, list[int]] = {}
    for (number, (letters, phones)), pair in zip(rows, halves, strict=True):
        try:
            symbols, remark = phones_in(phones, letters, is_profile=is_profile)
            spellings = list(pair) if is_chart and is_chart_pair(*pair) else letters_in(letters, strips_brackets)
        except ValueError as error:
            if not is_profile or " " not in letters:
                raise InputError(str(error), path, number) from None
            symbols, spellings, remark = (), [], "a rule cannot span words, and is not used"
        if remark:
            remarks.setdefault(remark, []).append(number)
        entries += [Entry(number, each, 1.0, symbols) for each in spellings if symbols or each not in _NO_LETTERS]
    for remark, numbers in remarks.items():
        _log.warning("%s: %s, on these lines: %s.", path, remark, listed(numbers))
    return entries
