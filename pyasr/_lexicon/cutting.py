"""Cutting running IPA, as a dictionary prints it, into phones."""

import re
import unicodedata

from pyasr._phones.units import is_ipa, segments, unit

_TIES = "\u035c\u0361"
_STRESS = "ˈˌ"
_BREAKS = ".‿|‖-=()"
_PRENASAL = "ᵐⁿᵑᶮᶯᶬ"
_TONE = re.compile("[˥-˩꜀-꜖⁰¹²³⁴-⁹0-9]+")
_AFFRICATES = frozenset(("tʃ", "dʒ", "tɕ", "dʑ", "tʂ", "dʐ", "ʈʂ", "ɖʐ"))  # ts and dz are as often two phones
_CLICK = re.compile(r"[ʘǀǁǂǃ]|[!|=O]\\")  # in IPA or X-SAMPA
_LONGEST_PHONE = 12  # characters
_BETWEEN_VARIANTS = re.compile(r"[,;/\[\]]|\s~\s")


def cut_variants(text: str) -> list[tuple[str, ...]]:
    """The phones of each pronunciation in a field such as `[oko], [ɔko]`."""
    return [phones for each in _BETWEEN_VARIANTS.split(text) if (phones := tuple(cut_phones(each)))]


def cut_phones(text: str) -> list[str]:
    """A letter with its marks is a phone, as are tied letters. Stress and tone letters stand apart."""
    phones: list[str] = []
    for word in unicodedata.normalize("NFC", text).split():
        is_open, waits = False, False  # whether the last phone may take marks, and whether it needs a letter
        for index, sign in enumerate(word):
            last = phones[-1] if is_open else ""
            if sign in _BREAKS:
                is_open = waits = False
                continue
            if _TONE.match(sign):
                joins, is_open = bool(phones) and index > 0 and bool(_TONE.match(word[index - 1])), False
            elif sign in _STRESS:
                joins = is_open = False
            elif sign in _PRENASAL and word[index + 1 : index + 2].isalpha() and not _is_stop(last):
                joins, is_open, waits = False, True, True
            elif unicodedata.category(sign) in ("Mn", "Lm", "Sk") or sign in ":'’":
                joins, waits, is_open = is_open, sign in _TIES or not is_open or waits, True
            else:
                joins, is_open, waits = is_open and (waits or last[-1] + sign in _AFFRICATES), True, False
            if joins:
                phones[-1] += sign
            else:
                phones.append(sign)
    return phones


def _is_stop(phone: str) -> bool:
    """After one, a raised nasal is its release."""
    return phone[:1] in tuple("pbtdkɡg")


def has_click(symbol: str) -> bool:
    return len(symbol) <= _LONGEST_PHONE and _CLICK.search(symbol) is not None


def is_phone(symbol: str) -> bool:
    """Whether it is plainly one phone, and no word of a comment."""
    if has_click(symbol):
        return True
    return (
        len(symbol) <= _LONGEST_PHONE
        and len(cut_phones(symbol)) == 1
        and is_ipa(symbol)
        and bool(segments(unit(symbol)))
    )
