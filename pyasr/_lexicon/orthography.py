"""Orthography tables: letters and the phones that they spell."""

import logging
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._lexicon.inventory import read_inventory
from pyasr._lexicon.orthography_table import SILENT, read_rows
from pyasr._lexicon.spelling import LOOSE, Phones, letters_of
from pyasr._phones.alphabets import check_alphabet
from pyasr._writing import Spellings, WritingSystem
from pyasr._writing.marks import MODIFIERS

START, END = "^", "$"  # of a word
Rules = Mapping[str, Phones]  # by letters in NFD

_PAD = "ʔ"  # a letter that has no case, and composes with no accent
_HEADING = "# Letters and their phones. The longest match counts; ^ and $ are a word's edges. Use with --orthography."


def rule_key(letters: str) -> str:
    return unicodedata.normalize("NFD", letters)


def matches(word: str, keys: Collection[str], longest: int) -> Iterator[str]:
    """The word cut into keys, longest first and then those that name an edge. A letter that begins none is its own."""
    return (key for key, _, _ in spans(letters_of(word), keys, longest))


def spans(letters: Sequence[str], keys: Collection[str], longest: int) -> Iterator[tuple[str, int, int]]:
    """Each key of `matches`, with its first letter and its end. A tone may stand outside a word's edge."""
    letters, first = list(map(rule_key, letters)), 0
    spoken = [place for place, letter in enumerate(letters) if letter != LOOSE] or [0]
    while first < len(letters):
        key, end = next(
            (
                (before + "".join(letters[first:end]) + after, end)
                for end in range(min(first + longest, len(letters)), first, -1)
                for before in ((START, "") if first == spoken[0] else ("",))
                for after in ((END, "") if end == spoken[-1] + 1 else ("",))
                if before + "".join(letters[first:end]) + after in keys
            ),
            (letters[first], first + 1),
        )
        yield key, first, end
        first = end


@dataclass(frozen=True)
class OrthographyTable:
    """Its rows as they were written. Which of them are for the same letters is for the writing system to say."""

    path: Path
    rows: list[tuple[int, str, Phones]]  # each with its line
    symbols: dict[str, str]  # the user's, by unit

    @property
    def spellings(self) -> Spellings:
        """A rule for a word's edge counts only for letters that have no other."""
        rows = sorted(self.rows, key=lambda row: row[1] == _bare(row[1]))
        return list({_bare(letters): phones for _, letters, phones in rows}.items())

    def rules(self, writing: WritingSystem) -> Rules:
        """Of rows that the writing system makes alike, the one that it leaves unchanged counts, or else the first."""
        first: dict[str, tuple[int, str, Phones]] = {}
        for number, letters, phones in sorted(self.rows, key=lambda row: _key(row[1], writing) != rule_key(row[1])):
            line, other, kept = first.setdefault(_key(letters, writing), (number, letters, phones))
            if kept != phones and other == letters:
                raise InputError(f'"{letters}" has other phones on line {line}: keep one.', self.path, number)
            if kept != phones and _key(letters, writing).strip(START + END):
                logging.getLogger(__name__).warning(
                    '%s:%d: "%s" is read as "%s", whose phones on line %d count. To part them, see --writing-system.',
                    *(self.path, number, letters, other, line),
                )
        return {key: phones for key, (_, _, phones) in first.items() if key.strip(START + END)}


def read_orthography(path: Path, alphabet: str, encoding: str | None) -> OrthographyTable:
    check_alphabet(alphabet)
    entries = read_rows(path, encoding)
    spoken = [entry for entry in entries if entry.symbols]
    if not spoken:
        raise InputError('there are no rules: a line is letters and their phones, as in "ng ŋ".', path)
    units = read_inventory(spoken, alphabet, path)
    rows = []
    for number, letters, _, symbols in entries:
        if not letters.strip(START + END) or len(letters.split()) > 1:
            raise InputError(f'"{letters}" is not a letter or a run of letters. Give each its own line.', path, number)
        phones = tuple(units[symbol] for symbol in symbols if units[symbol])
        rows.append((number, letters, _as_modifier(symbols) or phones))
    return OrthographyTable(path, rows, {unit: symbol for symbol, unit in units.items() if unit})


def _as_modifier(symbols: Phones) -> Phones:
    """The row `: ː` lengthens the phone before it. Such a mark is the rule's phone until the word is spelt."""
    return (symbols[0].replace(":", "ː"),) if len(symbols) == 1 and symbols[0] in tuple(MODIFIERS) else ()


def _bare(letters: str) -> str:
    return letters.removeprefix(START).removesuffix(END)


def _key(letters: str, writing: WritingSystem) -> str:
    """As the letters would stand inside a word of a transcript, without their tones."""
    bare = _bare(letters)
    inside = writing.toneless(writing.word_key(f"{_PAD}{bare}{_PAD}")[1:-1] or bare)
    return rule_key(START * letters.startswith(START) + inside + END * letters.endswith(END))


def write_orthography(path: Path, rules: Rules) -> None:
    keys = sorted(rules, key=lambda key: (key.strip(START + END), key))
    rows = (f"{unicodedata.normalize('NFC', key)}\t{' '.join(rules[key]) or SILENT[0]}" for key in keys)
    write_text(path, "\n".join([_HEADING, *rows]) + "\n")
