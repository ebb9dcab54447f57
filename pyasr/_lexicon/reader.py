"""Reading a lexicon file."""

from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.text import word_key
from pyasr._lexicon.bulk import paused_collection
from pyasr._lexicon.entries import read_entries, warn_skipped
from pyasr._lexicon.inventory import is_loose_mark, read_inventory
from pyasr._lexicon.lexicon import Lexicon, Variant
from pyasr._phones.alphabets import check_alphabet, unit_in


@paused_collection()
def read_lexicon(path: PathLike, *, alphabet: str = "ipa", encoding: str | None = None) -> Lexicon:
    """Read lines of `word [probability] phone ...`, with the phones in ipa, arpabet, xsampa or sampa."""
    path = Path(path)
    check_alphabet(alphabet)
    entries = read_entries(path, encoding, digit_phones=alphabet in ("xsampa", "sampa"))
    units = read_inventory(entries, alphabet, path)
    respelt = {symbol for symbol, unit in units.items() if symbol != unit}
    pronunciations, skipped = [], []
    for line, spelling, probability, symbols in entries:
        found = symbols if respelt.isdisjoint(symbols) else tuple(map(units.__getitem__, symbols))
        if found is not symbols and "" in found:
            found, symbols = _phones_only(symbols, units, alphabet)
        if found and (spelling.isalnum() or word_key(spelling)):
            pronunciations.append((spelling, Variant(found, symbols, probability)))
        else:
            skipped.append((line, spelling))
    if not pronunciations:
        raise InputError('no line has both a word and phones, as in "cat k æ t".', path)
    warn_skipped(path, "with only punctuation for a word, or only stress and tone for phones", skipped)
    return Lexicon.from_entries(pronunciations)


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
