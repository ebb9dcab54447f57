"""Turning the symbols of a lexicon into units, and telling the user of any that needed a guess."""

import logging
import unicodedata
from itertools import chain
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._lexicon.entries import Entry
from pyasr._phones.alphabets import ALPHABETS, likely_alphabet, to_ipa, unit_in
from pyasr._phones.units import non_speech, segments

_MAX_PARTS = 3  # a triphthong
_TONE_DIGITS = frozenset("123456")


def read_inventory(entries: list[Entry], alphabet: str, path: Path) -> dict[str, str]:
    """The unit of each symbol; empty for symbols that are no phone: stress, tone, and marks that stand apart."""
    symbols = list(dict.fromkeys(chain.from_iterable(entry.symbols for entry in entries)))
    no_phones = {symbol for symbol in symbols if is_loose_mark(symbol)} | _tone_digits(entries, symbols, alphabet)
    phones = [symbol for symbol in symbols if symbol not in no_phones]
    odd = [symbol for symbol in phones if to_ipa(symbol, alphabet) is None]
    _refuse_other_alphabet(entries, phones, odd, alphabet, path)
    units = {symbol: unit_in(symbol, alphabet) for symbol in phones} | dict.fromkeys(no_phones, "")
    _refuse_unsplit(entries, units, path)
    if run_together := [symbol for symbol, unit in units.items() if len(segments(unit)) > _MAX_PARTS]:
        listed = ", ".join(f'"{symbol}"' for symbol in run_together[:10])
        logging.getLogger(__name__).warning(
            "%s: each of these is read as one phone; are spaces missing? %s", path, listed
        )
    if odd:
        readings = ", ".join(
            f'"{symbol}" as {units[symbol] if segments(units[symbol]) else "a phone of its own"}' for symbol in odd
        )
        logging.getLogger(__name__).warning("%s: not %s, so read: %s.", path, ALPHABETS[alphabet], readings)
    return units


def is_loose_mark(symbol: str) -> bool:
    """A length mark or diacritic that a space has parted from its phone."""
    return all(character in "ː:ˑ˞~" or unicodedata.category(character) == "Mn" for character in symbol)


def _tone_digits(entries: list[Entry], symbols: list[str], alphabet: str) -> set[str]:
    """Among IPA, several digits that never start a word are tones, not stray X-SAMPA vowels."""
    digits = set(_TONE_DIGITS.intersection(symbols))
    if alphabet != "ipa" or len(digits) < 3 or all(map(str.isascii, symbols)):
        return set()
    return set() if any(entry.symbols[0] in digits for entry in entries) else digits


def _refuse_other_alphabet(entries: list[Entry], phones: list[str], odd: list[str], alphabet: str, path: Path) -> None:
    likely = likely_alphabet(phones)
    if likely == alphabet or (alphabet != "ipa" and likely != "arpabet" and len(odd) <= len(phones) / 5):
        return
    if likely is None and len(odd) < 5:
        return
    if alphabet != "ipa" and likely == "arpabet" and not any(len(p) > 1 and not non_speech(p) for p in phones):
        return  # single capitals are as much SAMPA as ARPAbet
    if likely == "arpabet":  # in lower case, most of it passes for IPA or SAMPA letters
        odd = [symbol for symbol in phones if symbol in odd or (len(symbol) > 1 and not non_speech(symbol))] or phones
    line = next(entry.line for entry in entries if odd[0] in entry.symbols)
    message = f'"{odd[0]}" is not {ALPHABETS[alphabet]}'
    if len(odd) > 1:
        message += f", nor {'is' if len(odd) == 2 else 'are'} {len(odd) - 1} of the other {len(phones) - 1} phones"
    if likely is None:
        remedy = "Write the phones in IPA, ARPAbet or X-SAMPA."
    else:
        remedy = f"They look like {ALPHABETS[likely]}: pass --alphabet {likely}."
    raise InputError(f"{message}. {remedy}", path, line)


def _refuse_unsplit(entries: list[Entry], units: dict[str, str], path: Path) -> None:
    long_symbols = {symbol for symbol, unit in units.items() if len(segments(unit)) > 2}
    unsplit = [entry for entry in entries if entry.symbols[0] in long_symbols] if long_symbols else []
    if len(unsplit) > len(entries) / 2:
        first = unsplit[0]
        raise InputError(
            f'"{first.symbols[0]}" is more than one phone, and most lines are like it: after the word, '
            'put a space between the phones, as in "cat k æ t".',
            path,
            first.line,
        )
