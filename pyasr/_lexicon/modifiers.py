"""Signs that are part of a neighbour's phone, as in kʰ, aː, ᵐb and t͡s, and signs that spell a phone."""

from collections.abc import Iterable
from typing import NamedTuple

from pyasr._phones import NOISE, numbered, unit, unnumbered
from pyasr._phones.chart import VOWELS
from pyasr._phones.units import segments
from pyasr._writing.marks import LENGTH, MODIFIERS, NASAL_ONSETS, TIES

SIGN_SOUNDS = {
    **dict.fromkeys('?7."*', "ʔ"),
    **dict.fromkeys("/|", "ǀ"),
    **dict.fromkeys(("//", "||", "‖"), "ǁ"),
    **{"!": "ǃ", "#": "ǂ", "@": "ə"},
}
ATTACHED = MODIFIERS + NASAL_ONSETS
_AFTER_VOWELS_TOO = LENGTH + "ˤˁ˞ʴ"


class Sound(NamedTuple):
    unit: str  # empty for a modifier that is not yet attached
    symbol: str  # the unit as it is shown
    letters: str  # that spell it


def with_modifiers_attached(sounds: Iterable[Sound]) -> list[Sound]:
    """One with no neighbour to modify is the phone that it is made from: ʰa is h a. Length alone is nothing."""
    found: list[Sound] = []
    for sound in sounds:
        last = found[-1] if found and segments(found[-1].unit) else None
        if last and sound.unit and segments(sound.unit) and _reaches_on(last):
            found[-1] = _joined(last, sound)
        elif sound.unit:
            found.append(sound)
        elif last and _modifies(sound.letters, last):
            mark = "ː" if sound.letters in LENGTH else sound.letters
            found[-1] = _joined(
                last, Sound(mark, mark if last.symbol != last.letters else sound.letters, sound.letters)
            )
        elif sound.letters not in LENGTH and (alone := unit(sound.letters)) and segments(alone):
            found.append(Sound(alone, sound.symbol or alone, sound.letters))
    return [each for i, each in enumerate(found) if each.unit != NOISE or i == 0 or found[i - 1].unit != NOISE]


def _reaches_on(sound: Sound) -> bool:
    return bool(sound.letters) and (sound.letters[-1] in TIES or sound.letters in NASAL_ONSETS)


def _modifies(mark: str, sound: Sound) -> bool:
    is_vowel = segments(sound.unit)[-1].letter in VOWELS
    return mark in MODIFIERS and (mark in _AFTER_VOWELS_TOO or not is_vowel)


def _joined(first: Sound, second: Sound) -> Sound:
    name = unit(unnumbered(first.unit) + unnumbered(second.unit))
    number = max(int(each.unit.removeprefix(unnumbered(each.unit))[1:] or 1) for each in (first, second))
    return Sound(numbered(name, number), first.symbol + second.symbol, first.letters + second.letters)
