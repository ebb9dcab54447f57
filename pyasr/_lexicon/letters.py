"""The unit of a letter. A Latin letter's is the IPA phone that it most often spells, so it has phonetic classes."""

import unicodedata
from collections.abc import Iterable
from functools import cache

from pyasr._phones import is_ipa, unit, unnumbered
from pyasr._phones.chart import MARKS
from pyasr._phones.units import segments

# Models store these units: never change one. Where two letters spell one phone (c, k, q), a mark keeps them apart.
_PHONES = {
    "c": "k\u031f", "q": "k\u0320", "x": "ks", "y": "i\u0319", "ä": "ɛ", "å": "ɔ", "ö": "ø", "ő": "øː", "ü": "y",
    "ı": "ɯ", "ă": "ə", "ư": "ɨ", "ě": "je", "ů": "uː", "ą": "ɔ\u0303", "ę": "ɛ\u0303", "ß": "sː", "ơ": "ɤ",
    "ç": "s\u0320", "č": "tʃ", "ć": "tɕ", "š": "ʃ", "ş": "ʃ", "ș": "ʃ", "ś": "ɕ", "ž": "ʒ", "ż": "ʐ", "ź": "ʑ",
    "ţ": "ts", "ț": "ts", "ñ": "ɲ", "ń": "ɲ", "ň": "ɲ", "ņ": "ɲ", "ľ": "ʎ", "ļ": "ʎ", "ř": "r\u031d",
    "ł": "w\u0320", "ť": "c", "ď": "ɟ", "đ": "dʑ", "ğ": "ɣ", "þ": "θ", "ƴ": "jˀ", "ƙ": "kʼ", "ʻ": "ʔ", "ű": "yː",
}  # fmt: skip
# Any other accent becomes the IPA mark nearest to its commonest use, so that á is like a, yet a unit of its own.
_ACCENTS = {
    "\u0301": "ː", "\u0304": "ː", "\u0300": "\u031e", "\u0302": "\u031d", "\u0303": "\u0303", "\u0328": "\u0303",
    "\u0308": "\u0308", "\u0306": "\u0306", "\u0307": "\u031f", "\u0323": "\u0320", "\u030c": "ʲ", "\u0327": "ʲ",
}  # fmt: skip
# Letters of practical spellings that are no IPA, and have a usual sound all the same.
_OTHER_LETTERS = {"ɂ": "ʔ", "ꞌ": "ʔ", "ƛ": "tɬ", "ƚ": "ɬ", "ǝ": "ə", "ɩ": "ɪ", "ŧ": "θ", "ǥ": "ɣ", "ꞵ": "β", "ꭓ": "χ"}
_KEPT_APART = frozenset(_PHONES[letter] for letter in "cqyçł")
_SOUNDING_ACCENTS = {"\u0304": "ː", "\u0328": "\u0303", "\u0308": "", "\u0306": ""}  # in spellings, unlike IPA


@cache
def is_latin(letter: str) -> bool:
    return letter in _PHONES or unicodedata.name(letter[0], "").startswith("LATIN")


@cache
def unit_of_letter(letter: str) -> str:
    """The unit of one letter, with its accents if it is Latin. Empty for what makes no sound."""
    if not is_latin(letter):
        return unit(letter)
    base, accents = base_and_accents(letter)
    phone = _PHONES.get(base, base)
    return unit(phone + "".join(_ACCENTS.get(accent, "") for accent in accents) if is_ipa(phone) else phone)


@cache
def phone_of_letter(letter: str) -> str:
    """As the unit of a Latin letter, but with no mark that only keeps letters apart."""
    base, accents = base_and_accents(letter)
    phone = unmarked(_PHONES[base]) if base in _PHONES else _OTHER_LETTERS.get(base, base)
    return with_accents((unit(phone),), accents)[0]


def with_accents(phones: tuple[str, ...], accents: Iterable[str]) -> tuple[str, ...]:
    """The last phone takes those that say something of a sound, such as a tilde."""
    marks = "".join(_SOUNDING_ACCENTS.get(accent, accent * (accent in MARKS)) for accent in accents)
    if not (marks and phones and segments(phones[-1])):
        return phones
    name = unnumbered(phones[-1])
    return (*phones[:-1], unit(name + marks) + phones[-1].removeprefix(name))


def unmarked(unit: str) -> str:
    return unit[0] if unit in _KEPT_APART else unit


def base_and_accents(letter: str) -> tuple[str, str]:
    base, accents = letter[0], letter[1:]
    while base not in _PHONES and len(parts := unicodedata.normalize("NFD", base)) > 1:
        base, accents = unicodedata.normalize("NFC", parts[:-1])[0], parts[-1] + accents
    return base, accents
