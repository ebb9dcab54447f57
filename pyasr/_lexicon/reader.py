"""Reading a lexicon file."""

from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.text import word_key
from pyasr._lexicon.entries import Entry, read_entries, warn_skipped
from pyasr._lexicon.inventory import is_loose_mark, read_inventory
from pyasr._lexicon.lexicon import Lexicon, Variant
from pyasr._phones.alphabets import check_alphabet, unit_in


def read_lexicon(path: PathLike, *, alphabet: str = "ipa", encoding: str | None = None) -> Lexicon:
    """Read lines of `word [probability] phone ...`, with the phones in ipa, arpabet, xsampa or sampa."""
    path = Path(path)
    check_alphabet(alphabet)
    entries = read_entries(path, encoding, digit_phones=alphabet in ("xsampa", "sampa"))
    units = read_inventory(entries, alphabet, path)
    pronunciations, skipped = [], []
    for entry in entries:
        variant = Variant(tuple(map(units.__getitem__, entry.symbols)), entry.symbols, entry.probability)
        if "" in variant.units:
            variant = _phones_only(entry, units, alphabet)
        if variant.units and (entry.spelling.isalnum() or word_key(entry.spelling)):
            pronunciations.append((entry.spelling, variant))
        else:
            skipped.append((entry.line, entry.spelling))
    if not pronunciations:
        raise InputError('no line has both a word and phones, as in "cat k æ t".', path)
    warn_skipped(path, "with only punctuation for a word, or only stress and tone for phones", skipped)
    return Lexicon.from_entries(pronunciations)


def _phones_only(entry: Entry, units: dict[str, str], alphabet: str) -> Variant:
    """Drop the stress and tone marks that stand alone, and join other loose marks to the phone before them."""
    symbols: list[str] = []
    for symbol in entry.symbols:
        if units[symbol]:
            symbols.append(symbol)
        elif symbols and is_loose_mark(symbol):
            symbols[-1] += symbol
    found = tuple(units.get(symbol) or unit_in(symbol, alphabet) for symbol in symbols)
    return Variant(found, tuple(symbols), entry.probability)
