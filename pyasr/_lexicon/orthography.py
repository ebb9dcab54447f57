"""Orthography tables: letters and the phones that they spell."""

import unicodedata
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._base.text import word_key
from pyasr._lexicon.inventory import read_inventory
from pyasr._lexicon.orthography_table import SILENT, read_rows
from pyasr._lexicon.spelling import Phones, letters_of
from pyasr._phones.alphabets import check_alphabet

START, END = "^", "$"  # of a word
Rules = Mapping[str, Phones]  # by letters in NFD

_HEADING = "# Letters and their phones. The longest match counts; ^ and $ are a word's edges. Use with --orthography."


def rule_key(letters: str) -> str:
    return unicodedata.normalize("NFD", letters)


def matches(word: str, keys: Collection[str], longest: int) -> Iterator[str]:
    """The word cut into keys, longest first and then those that name an edge. A letter that begins none is its own."""
    letters, first = [rule_key(letter) for letter in letters_of(word)], 0
    while first < len(letters):
        key, first = next(
            (
                (before + "".join(letters[first:end]) + after, end)
                for end in range(min(first + longest, len(letters)), first, -1)
                for before in ((START, "") if first == 0 else ("",))
                for after in ((END, "") if end == len(letters) else ("",))
                if before + "".join(letters[first:end]) + after in keys
            ),
            (letters[first], first + 1),
        )
        yield key


def read_orthography(path: Path, alphabet: str, encoding: str | None) -> tuple[Rules, dict[str, str]]:
    """The rules, and the user's symbol for each unit."""
    check_alphabet(alphabet)
    entries = read_rows(path, encoding)
    spoken = [entry for entry in entries if entry.symbols]
    if not spoken:
        raise InputError('there are no rules: a line is letters and their phones, as in "ng ŋ".', path)
    units = read_inventory(spoken, alphabet, path)
    rules: dict[str, Phones] = {}
    first_lines: dict[str, int] = {}
    for number, letters, _, symbols in entries:
        key, phones = _key(letters), tuple(units[symbol] for symbol in symbols if units[symbol])
        if not key.strip(START + END) or len(letters.split()) > 1:
            raise InputError(f'"{letters}" is not a letter or a run of letters. Give each its own line.', path, number)
        if rules.setdefault(key, phones) != phones:
            raise InputError(
                f'"{letters}" has other phones on line {first_lines[key]}, and case does not count. Keep one, '
                "and give words that differ in a --lexicon.",
                path,
                number,
            )
        first_lines.setdefault(key, number)
    return rules, {unit: symbol for symbol, unit in units.items() if unit}


def _key(letters: str) -> str:
    """As the letters would stand inside a word of a transcript."""
    bare = letters.removeprefix(START).removesuffix(END)
    inside = word_key(f"0{bare}0")[1:-1] or bare
    return rule_key(START * letters.startswith(START) + inside + END * letters.endswith(END))


def write_orthography(path: Path, rules: Rules) -> None:
    keys = sorted(rules, key=lambda key: (key.strip(START + END), key))
    rows = (f"{unicodedata.normalize('NFC', key)}\t{' '.join(rules[key]) or SILENT[0]}" for key in keys)
    write_text(path, "\n".join([_HEADING, *rows]) + "\n")
