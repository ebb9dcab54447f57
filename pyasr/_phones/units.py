"""One spelling, the unit, for the many ways in which people write a phone."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from pyasr._phones.chart import CONSONANTS, MARKS, VOWELS
from pyasr._phones.sampa import from_xsampa
from pyasr._writing.marks import TIES, TONE_ACCENTS, TONE_SIGNS

SILENCE = "sil"
NOISE = "spn"

_MOST_PARTS = 50  # comparing two units costs the product of their parts
_SILENCE_NAMES = {"sil", "sp", "pau", "silence", "h#"}
_NOISE_NAMES = {"spn", "nsn", "noise", "unk", "oov", "lau", "laughter", "garbage", "brh", "cgh"}

# Ligatures, retired or extended letters, look-alikes from other scripts, and marks with two shapes.
_EQUIVALENTS = str.maketrans({
    "g": "ɡ", ":": "ː", "꞉": "ː", "ˑ": "ː", "ʧ": "tʃ", "ʤ": "dʒ", "ʦ": "ts", "ʣ": "dz", "ʨ": "tɕ", "ʥ": "dʑ",
    "ɚ": "ə˞", "ɝ": "ɜ˞", "ᵻ": "ɪ\u0308", "ᵿ": "ʊ\u0308", "ɩ": "ɪ", "ɷ": "ʊ", "ɿ": "ɹ\u0329", "ʅ": "ɻ\u0329",
    "ȵ": "ɲ", "ȶ": "c", "ȡ": "ɟ", "ɼ": "r\u031d", "ʜ": "ħ", "ʢ": "ʕ", "ʡ": "ʔˤ", "ⱱ": "ʋ\u0306", "ᶑ": "ɗ\u0320",
    "ƥ": "ɓ\u0325", "ƭ": "ɗ\u0325", "ƙ": "ɠ\u0325", "ǝ": "ə", "ә": "ə", "ε": "ɛ", "α": "ɑ", "γ": "ɣ", "φ": "ɸ",
    "ꞵ": "β", "ꭓ": "χ", "’": "ʼ", "ʱ": "ʰ", "ˁ": "ˤ", "ʴ": "˞", "˔": "\u031d", "˕": "\u031e", "\u030a": "\u0325",
    "\u030d": "\u0329", "\u0311": "\u032f", "\u0331": "\u0320",
})  # fmt: skip
_AMERICANIST = {"č": "tʃ", "ǰ": "dʒ", "š": "ʃ", "ž": "ʒ", "ñ": "ɲ", "ř": "r\u031d", "ł": "ɬ", "ƛ": "tɬ"}
_AMERICANIST_LETTER = re.compile("|".join(_AMERICANIST))
# Superscripts that come first in a symbol, as in ᵐb or a lone ʲ, are sounds and not marks.
_RAISED_LETTERS = {"ʲ": "j", "ʷ": "w", "ʰ": "h", "ˀ": "ʔ", "ʼ": "ʔ", "ⁿ": "n", "ˡ": "l", "ˠ": "ɣ", "ˤ": "ʕ", "ᶣ": "ɥ"}
_OTHER_RAISED = str.maketrans("ᵐᵑᶮᶯᵊˢᶻᶴˣʳ", "mŋɲɳəszʃxr")
# Stress, tone, syllable breaks and tie bars.
_IGNORED = re.compile(
    f"[{TONE_SIGNS}{TONE_ACCENTS}{TIES}.‿|‖\u200c\u200d]"
    r"|^'+|(?<=[^\d\s])_?\d+$|^\d\d+$"
)
_NUMBERED = re.compile(r"([^#]+)(#[0-9]+)")
_APOSTROPHE_ON_VOWEL = re.compile(f"([{''.join(VOWELS)}][{''.join(MARKS)}]*)'")


class Segment(NamedTuple):
    """An IPA letter and the names of its marks."""

    letter: str
    marks: frozenset[str]


def _decompose(symbol: str) -> str:
    text = _AMERICANIST_LETTER.sub(lambda match: _AMERICANIST[match[0]], unicodedata.normalize("NFC", symbol))
    text = unicodedata.normalize("NFD", text).translate(_EQUIVALENTS).translate(_OTHER_RAISED)
    text = re.sub("c(\u0334?)\u0327", r"ç\1", _IGNORED.sub("", text))
    return _APOSTROPHE_ON_VOWEL.sub(r"\1", text).replace("'", "ʼ")


def _parse(text: str) -> tuple[list[Segment], str]:
    """The segments of decomposed text, and the characters that are not IPA."""
    found: list[Segment] = []
    unknown = ""
    for character in text:
        letter = character if found else _RAISED_LETTERS.get(character, character)
        if letter in CONSONANTS or letter in VOWELS:
            found.append(Segment(letter, frozenset()))
        elif character in MARKS and found:
            found[-1] = Segment(found[-1].letter, found[-1].marks | {MARKS[character]})
        else:
            unknown += character
    return found, unknown


def spell(parts: list[Segment]) -> str:
    """The unit that has these parts."""
    half = len(parts) // 2
    if half and [part.letter for part in parts[:half]] == [part.letter for part in parts[half:]]:  # ss, cʰcʰ
        parts = [Segment(a.letter, a.marks | b.marks) for a, b in zip(parts[:half], parts[half:], strict=True)]
        return spell([*parts[:-1], Segment(parts[-1].letter, parts[-1].marks | {"long"})])
    if len(parts) == 3 and parts[0].letter == parts[1].letter and parts[0].letter in CONSONANTS:  # ttʃ
        return spell([parts[1], Segment(parts[2].letter, parts[2].marks | {"long"})])
    text = "".join(letter + "".join(sign for sign in MARKS if MARKS[sign] in marks) for letter, marks in parts)
    return unicodedata.normalize("NFC", text)


def numbered(name: str, number: int) -> str:
    """One of several units that sound as `name` does: a, a#2, a#3. A bare digit would be read as a tone."""
    return unnumbered(name) + (f"#{number}" if number > 1 else "")


def unnumbered(symbol: str) -> str:
    match = _NUMBERED.fullmatch(symbol)
    return match[1] if match else symbol


def non_speech(symbol: str) -> str | None:
    """SILENCE or NOISE for the names that Kaldi, HTK and Sphinx lexicons give them."""
    name = symbol.lower().strip("<>[]{}!+")
    if name in _SILENCE_NAMES:
        return SILENCE
    return NOISE if name in _NOISE_NAMES or re.fullmatch(r"\+\w+\+", symbol) else None


@cache
def is_ipa(symbol: str) -> bool:
    """Whether `unit` reads the symbol without guessing."""
    return non_speech(symbol) is not None or not _parse(_decompose(unnumbered(symbol)))[1]


@cache
def unit(symbol: str) -> str:
    """The unit for a user's symbol; empty for bare stress or tone.

    What is not IPA is read as X-SAMPA or espeak-ng's notation, else without its unknown marks, else left as it is.
    """
    if special := non_speech(symbol):
        return special
    if match := _NUMBERED.fullmatch(symbol):
        name = unit(match[1])
        return name if name in ("", SILENCE, NOISE) else name + match[2]
    parts, unknown = _parse(_decompose(symbol))
    if unknown:
        guess = symbol.replace("[", "\u032a") if not symbol.startswith("[") else symbol
        guess = re.sub(f"(?<=[{''.join(VOWELS)}])`", "", guess)  # espeak-ng's tone, not X-SAMPA's r-colouring
        parts, unknown = _parse(_decompose(from_xsampa(guess.replace("'", "ʼ") if parts else guess)))
        if not parts or any(unicodedata.category(character) in ("Ll", "Lu", "Lo") for character in unknown):
            return unicodedata.normalize("NFC", symbol)
    return spell(parts)


@lru_cache(maxsize=4096)
def segments(name: str) -> tuple[Segment, ...]:
    """The parts of a unit; none for silence, noise and units that are not IPA."""
    parts, unknown = _parse(_decompose(unnumbered(name)))
    return () if unknown or name in (SILENCE, NOISE) or len(parts) > _MOST_PARTS else tuple(parts)
