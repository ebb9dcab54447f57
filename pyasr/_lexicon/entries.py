"""The layout of a lexicon file: comments, variant numbers and columns of numbers."""

import math
import re
from itertools import product
from pathlib import Path
from typing import NamedTuple

from pyasr._base import limits
from pyasr._base.errors import InputError, refuse
from pyasr._lexicon.comments import without_comments
from pyasr._lexicon.cutting import has_click
from pyasr._lexicon.lift import is_lift, read_lift
from pyasr._lexicon.word_table import NUMBER, lexicon_lines, warn_skipped

_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_QUOTED_CELL = re.compile(r'(?<![^\t])"([^\t]+)"(?![^\t])')
_PHONE_DIGITS = frozenset("23456789")  # X-SAMPA; its 1 is the only phone that is also a probability
# Its digits are vowels, but for 4 and 5, so two make a diphthong or a long vowel: German has 96.
_DIGIT_DIPHTHONGS = frozenset(map("".join, product("1236789", repeat=2)))
_ALIGNER_COLUMNS = 4  # the probability, then three figures about silence


class Entry(NamedTuple):
    line: int
    spelling: str
    probability: float
    symbols: tuple[str, ...]


def read_entries(path: Path, encoding: str | None, *, digit_phones: bool) -> list[Entry]:
    """`digit_phones` says that the alphabet has phones written as 1 and as two digits."""
    if is_lift(path):
        return _lift_entries(path, encoding)
    lines = without_comments(lexicon_lines(path, encoding), path)
    _refuse_other_formats(lines, path)
    rows = [(number, _fields(line)) for number, line in _without_phrases(lines, path)]
    seconds = {fields[1] for _, fields in rows if len(fields) > 1}
    numbers = set(filter(NUMBER.fullmatch, seconds))
    phone_digits = _PHONE_DIGITS | _DIGIT_DIPHTHONGS | {"1"} if digit_phones else _PHONE_DIGITS
    # A SAMPA vowel at the start of every word does not make a column.
    has_column = numbers == {"1"} == seconds or (numbers == seconds and not numbers <= phone_digits)
    if numbers - phone_digits:
        _refuse_bad_cells(lines, path)
    entries: list[Entry] = []
    bare = []
    for number, fields in rows:
        spelling, probability, start = fields[0], 1.0, 1
        if len(fields) > 1 and fields[1] in numbers and (has_column or fields[1] not in phone_digits):
            start += _ALIGNER_COLUMNS if _has_aligner_columns(fields[1:], phone_digits) else 1
            probability = float(fields[1].replace(",", "."))
            if not 0 <= probability < math.inf:
                refuse(InputError(f"{fields[1]} is not a probability: give 0 to 1, not a logarithm.", path, number))
                continue
        if len(fields) - start > limits.WORD_PHONES:
            cause = f'"{spelling}" has {len(fields) - start} phones, and the limit is {limits.WORD_PHONES}'
            refuse(InputError(f"{cause}: put each word on a line of its own.", path, number))
            continue
        if start == len(fields):
            bare.append((number, spelling))
            continue
        if spelling[-1] == ")":
            spelling = _VARIANT_NUMBER.sub("", spelling)
            if entries and entries[-1].spelling.lower() == spelling.lower():  # its case parts it from no other word
                spelling = entries[-1].spelling
        entries.append(Entry(number, spelling, probability, tuple(fields[start:])))
    if not entries:
        raise InputError('there are no pronunciations: a line is a word and its phones, as in "cat k æ t".', path)
    warn_skipped(path, "without phones", bare)
    return entries


def _lift_entries(path: Path, encoding: str | None) -> list[Entry]:
    entries = []
    skipped: dict[str, list[tuple[int, str]]] = {}
    for line, spelling, pronunciations, is_affix in read_lift(path, encoding):
        if not pronunciations:
            reason = "with no pronunciation"
        elif is_affix or " " in spelling:
            reason = "of affixes or of several words"
        elif max(map(len, pronunciations)) > limits.WORD_PHONES:
            reason = f"with over {limits.WORD_PHONES} phones"
        else:
            entries += [Entry(line, spelling, 1.0, symbols) for symbols in pronunciations]
            continue
        skipped.setdefault(reason, []).append((line, spelling))
    if not entries:
        raise InputError(
            "no word has a pronunciation. In FLEx, fill in the Pronunciation field, or the lexeme form in an IPA "
            "writing system. Or leave out --lexicon: the words are then spelt, by an --orthography table if you like.",
            path,
        )
    for reason, own in skipped.items():
        warn_skipped(path, reason, own)
    return entries


def _fields(line: str) -> list[str]:
    if line[-1] == '"' and "\t" in line:  # a spreadsheet's quotes
        line = _QUOTED_CELL.sub(r"\1", line)
    fields = line.split()
    if "#" in line and "#" in fields[1:]:
        del fields[fields.index("#", 1) :]
    if line[-1] in "/]" and len(fields) > 1 and fields[1][0] + fields[-1][-1] in ("//", "[]"):  # /k æ t/
        return [fields[0], *" ".join(fields[1:])[1:-1].split()]
    return fields


def _has_aligner_columns(fields: list[str], phone_digits: frozenset[str]) -> bool:
    cells = fields[:_ALIGNER_COLUMNS]
    return len(cells) == _ALIGNER_COLUMNS and all(map(NUMBER.fullmatch, cells)) and cells[1] not in phone_digits - {"1"}


def _refuse_bad_cells(lines: list[tuple[int, str]], path: Path) -> None:
    """In a table of word, number and phones, a cell such as "n/a" must not become a phone."""
    for number, line in lines:
        cells = line.split("\t")
        if len(cells) == 3 and " " in cells[2] and cells[1] and not NUMBER.fullmatch(cells[1].strip(' "')):
            refuse(InputError(f'"{cells[1]}" stands where other lines have a probability: give 0 to 1.', path, number))


def _without_phrases(lines: list[tuple[int, str]], path: Path) -> list[tuple[int, str]]:
    """Where a tab ends each headword, one with spaces is a phrase: its second word must not become a phone."""
    phrases = {number: head for number, line in lines if " " in (head := line.partition("\t")[0].rstrip())}
    if not phrases or len(phrases) > len(lines) / 2:
        return lines
    phrases = {number: phrases[number] for number, line in lines if number in phrases and "\t" in line}
    warn_skipped(path, "of several words (list each word alone)", list(phrases.items()))
    return [(number, line) for number, line in lines if number not in phrases]


def _refuse_other_formats(lines: list[tuple[int, str]], path: Path) -> None:
    sample = lines[:200]
    if any(line == "\\data\\" for _, line in sample):
        raise InputError("this is an ARPA language model, not a lexicon: pass it as --lm.", path)
    for separator in ",;|":
        marked = [number for number, line in sample if _seems_parted(line, separator)]
        if len(marked) > len(sample) / 2:
            raise InputError(
                f'the columns seem to be separated by "{separator}": put a tab or a space after each word'
                + ("." if separator == "|" else ', or head them "word" and "IPA".'),
                path,
                marked[0],
            )


def _seems_parted(line: str, separator: str) -> bool:
    """The sign is a letter if it begins the word, if a tab follows the word, or if the word has a click."""
    return (
        separator in line.split()[0][1:]
        and "\t" not in line
        and not (separator == "|" and any(map(has_click, line.split()[1:])))
    )
