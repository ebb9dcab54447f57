"""Phone alphabets other than IPA: converting them, and noticing them."""

from collections.abc import Collection

from pyasr._base.errors import InputError
from pyasr._phones.sampa import from_sampa, from_xsampa
from pyasr._phones.units import is_ipa, non_speech, unit

ALPHABETS = {"ipa": "IPA", "arpabet": "ARPAbet", "xsampa": "X-SAMPA", "sampa": "SAMPA"}

_ARPABET = {
    "AA": "ɑː", "AE": "æ", "AH": "ʌ", "AH0": "ə", "AO": "ɔː", "AW": "aʊ", "AX": "ə", "AXR": "ɚ", "AY": "aɪ", "EH": "ɛ",
    "ER": "ɝ", "ER0": "ɚ", "EY": "eɪ", "IH": "ɪ", "IX": "ɨ", "IY": "iː", "OW": "oʊ", "OY": "ɔɪ", "UH": "ʊ", "UW": "uː",
    "UX": "ʉ", "B": "b", "CH": "tʃ", "D": "d", "DH": "ð", "DX": "ɾ", "EL": "l̩", "EM": "m̩", "EN": "n̩", "ENG": "ŋ̍",
    "F": "f", "G": "ɡ", "H": "h", "HH": "h", "HV": "ɦ", "JH": "dʒ", "K": "k", "L": "l", "M": "m", "N": "n", "NG": "ŋ",
    "NX": "ɾ̃", "P": "p", "Q": "ʔ", "R": "ɹ", "S": "s", "SH": "ʃ", "T": "t", "TH": "θ", "V": "v", "W": "w", "WH": "ʍ",
    "Y": "j", "Z": "z", "ZH": "ʒ",
}  # fmt: skip
# Even in lower case, these are no plausible IPA.
_ONLY_ARPABET = {"AH", "EH", "IH", "UH", "IY", "UW", "HH", "AX", "ER"}


def _from_arpabet(symbol: str) -> str | None:
    return _ARPABET.get(symbol.upper()) or _ARPABET.get(symbol.upper().rstrip("012"))


def check_alphabet(alphabet: str) -> None:
    if alphabet not in ALPHABETS:
        raise InputError(f'there is no alphabet "{alphabet}": choose one of {", ".join(ALPHABETS)}.')


def to_ipa(symbol: str, alphabet: str) -> str | None:
    """The symbol in IPA, or None if it is not of this alphabet."""
    check_alphabet(alphabet)
    if non_speech(symbol):
        return symbol
    if alphabet == "arpabet":
        return _from_arpabet(symbol)
    if alphabet != "ipa":
        if not symbol.isascii():
            return None
        symbol = from_xsampa(symbol) if alphabet == "xsampa" else from_sampa(symbol)
    return symbol if is_ipa(symbol) else None


def unit_in(symbol: str, alphabet: str) -> str:
    """The unit for a symbol of the named alphabet. Strays from other alphabets are read as `unit` reads them."""
    ipa = to_ipa(symbol, alphabet)
    return unit(symbol if ipa is None else ipa)


def likely_alphabet(symbols: Collection[str]) -> str | None:
    """The alphabet of an inventory, allowing for a few strays; None if it is in none that we know."""
    speech = [symbol for symbol in symbols if not non_speech(symbol)]

    def share(alphabet: str) -> float:
        return sum(to_ipa(symbol, alphabet) is not None for symbol in speech) / len(speech) if speech else 1.0

    telling = {symbol.upper().rstrip("012") for symbol in speech} & _ONLY_ARPABET
    if share("arpabet") >= 0.9 and (share("ipa") < 0.5 or len(telling) >= 2):
        return "arpabet"
    if share("xsampa") >= 0.95 and share("ipa") < 0.8 and sum(not is_ipa(symbol) for symbol in speech) >= 3:
        return "xsampa"
    return "ipa" if share("ipa") >= 0.5 else None
