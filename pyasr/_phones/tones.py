"""A unit with a tone, such as á or a⁵⁵. It has the classes of its plain unit, and can be learnt apart from it."""

import re
import unicodedata
from functools import cache

from pyasr._phones.chart import VOWELS
from pyasr._phones.units import NOISE, SILENCE, segments, unnumbered
from pyasr._writing.marks import TONE_ACCENTS, TONE_SIGNS, composed

_TONE = re.compile(rf"[{TONE_ACCENTS}{TONE_SIGNS}]|(?<=[^\d#])\d+(?=#|$)")
_BEARER = re.compile(f"[{''.join(VOWELS)}]")


@cache
def toned(unit: str, tone: str) -> str:
    """A mark that IPA would not read as a tone is named by its number in Unicode."""
    if not tone or unit in (SILENCE, NOISE) or not segments(unit):
        return unit
    name = unicodedata.normalize("NFD", unnumbered(unit))
    accents, signs = ("".join(each for each in tone if each in kind) for kind in (TONE_ACCENTS, TONE_SIGNS))
    digits = "".join(each if each.isdigit() else str(ord(each)) for each in tone if each not in accents + signs)
    place = bearer.end() if (bearer := _BEARER.search(name)) else 1
    while place < len(name) and unicodedata.combining(name[place]):
        place += 1
    return composed(name[:place] + accents + name[place:] + signs + digits) + unit.removeprefix(unnumbered(unit))


@cache
def tone_of(unit: str) -> str:
    return "".join(_TONE.findall(unicodedata.normalize("NFD", unit))) if segments(unit) else ""


@cache
def toneless(unit: str) -> str:
    return composed(_TONE.sub("", unicodedata.normalize("NFD", unit))) if tone_of(unit) else unit
