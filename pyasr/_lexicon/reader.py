"""Reading a lexicon file."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._lexicon.bulk import paused_collection
from pyasr._lexicon.entries import Entry, read_entries, warn_skipped
from pyasr._lexicon.inventory import is_loose_mark, read_inventory
from pyasr._lexicon.lexicon import Lexicon, Variant
from pyasr._lexicon.tones import marks_of, on_vowels
from pyasr._phones.alphabets import check_alphabet, unit_in
from pyasr._writing import FIXED_RULES, Spellings, WritingSystem, infer
from pyasr._writing.marks import STRESS

_LISTED = 5


@dataclass(frozen=True)
class LexiconFile:
    """Its entries as they were written. Which of them are one word is for the writing system to say."""

    path: Path
    entries: list[tuple[str, Variant]]

    @property
    def spellings(self) -> Spellings:
        return [(spelling, variant.units) for spelling, variant in self.entries]

    @paused_collection()
    def lexicon(self, writing: WritingSystem) -> Lexicon:
        lexicon = Lexicon.from_entries(self.entries, writing)
        merged = defaultdict(set)
        for spelling, _ in self.entries:
            word = lexicon.words.get(writing.word_key(spelling))
            if word is not None and word.spelling != spelling:
                merged[word.spelling].add(spelling)
        if merged:
            listed = "; ".join(" = ".join([word, *sorted(merged[word])]) for word in list(merged)[:_LISTED])
            logging.getLogger(__name__).warning(
                "%s: %d words have entries that differ only in case, signs or Unicode form, and are merged: %s%s",
                *(self.path, len(merged), listed, "; ..." if len(merged) > _LISTED else "."),
            )
        return lexicon


def read_lexicon(path: PathLike, *, alphabet: str = "ipa", encoding: str | None = None) -> Lexicon:
    """With no transcripts at hand, the lexicon alone tells how the language is written."""
    file = read_lexicon_file(path, alphabet=alphabet, encoding=encoding)
    return file.lexicon(infer((), lexicon=file.spellings))


@paused_collection()
def read_lexicon_file(path: PathLike, *, alphabet: str = "ipa", encoding: str | None = None) -> LexiconFile:
    """Read lines of `word [probability] phone ...`, with the phones in ipa, arpabet, xsampa or sampa."""
    path = Path(path)
    check_alphabet(alphabet)
    return _pronounced(read_entries(path, encoding, digit_phones=alphabet in ("xsampa", "sampa")), alphabet, path)


def listed_words(words: Mapping[str, str], name: str) -> LexiconFile:
    """Each word with its phones in IPA, with spaces between. Messages speak of a file with this name."""
    entries = [Entry(line, word, 1.0, tuple(words[word].split())) for line, word in enumerate(words, 1)]
    return _pronounced(entries, "ipa", Path(name))


def _pronounced(entries: list[Entry], alphabet: str, path: Path) -> LexiconFile:
    units = read_inventory(entries, alphabet, path)
    respelt = {symbol for symbol, unit in units.items() if symbol != unit}
    marks = {
        symbol: marks_of(symbol) if unit else symbol * (not is_loose_mark(symbol)) for symbol, unit in units.items()
    }
    marks = {symbol: own.strip(".") for symbol, own in marks.items() if own.strip(".") and symbol in respelt}
    pronunciations, skipped = [], []
    for line, spelling, probability, symbols in entries:
        found = symbols if respelt.isdisjoint(symbols) else tuple(map(units.__getitem__, symbols))
        toned = [] if found is symbols or marks.keys().isdisjoint(symbols) else _marks(symbols, found, marks)
        if found is not symbols and "" in found:
            found, symbols = _phones_only(symbols, units, alphabet)
        if found and (spelling.isalnum() or FIXED_RULES.word_key(spelling)):
            pronunciations.append((spelling, Variant(found, symbols, probability, on_vowels(found, toned))))
        else:
            skipped.append((line, spelling))
    if not pronunciations:
        raise InputError('no line has both a word and phones, as in "cat k æ t".', path)
    warn_skipped(path, "with only punctuation for a word, or only stress and tone for phones", skipped)
    return LexiconFile(path, pronunciations)


def _marks(symbols: tuple[str, ...], units: tuple[str, ...], marks: dict[str, str]) -> list[tuple[int, str]]:
    """Each mark of tone or stress, with the number of phones before it."""
    found, before = [], 0
    for symbol, unit in zip(symbols, units, strict=True):
        if mark := marks.get(symbol):
            found.append((before + (bool(unit) and mark[0] not in STRESS), mark))
        before += bool(unit)
    return found


def _phones_only(
    written: tuple[str, ...], units: dict[str, str], alphabet: str
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Units and symbols, less lone stress and tone marks; other loose marks join the phone before them."""
    symbols: list[str] = []
    for symbol in written:
        if units[symbol]:
            symbols.append(symbol)
        elif symbols and is_loose_mark(symbol):
            symbols[-1] += symbol
    found = tuple(units.get(symbol) or unit_in(symbol, alphabet) for symbol in symbols)
    return found, tuple(symbols)
