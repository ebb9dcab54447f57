"""How a unit is pronounced: its parts' places on the IPA chart, and their features."""

from dataclasses import dataclass, replace
from functools import cache

from pyasr._phones.chart import CONSONANTS, GLIDE_VOWELS, VOWELS
from pyasr._phones.features import features
from pyasr._phones.units import Segment, segments

_RHOTICS = "rɾɹɻɽɺʀʁ"
_SIBILANTS = "szʃʒʂʐɕʑ"
_PLACE_MARKS = {("alveolar", "dental"): "dental", ("alveolar", "retracted"): "postalveolar"}


@dataclass(frozen=True)
class Sound:
    letter: str
    marks: frozenset[str]
    features: frozenset[str]
    manner: str  # the chart's, "affricate" or "vowel"
    place: str = ""
    position: tuple[float, float] | None = None  # openness and backness, of vowels and glides
    rounded: bool = False
    rhotic: bool = False
    sibilant: bool = False


def _position(letter: str, marks: frozenset[str]) -> tuple[float, float]:
    openness, backness = VOWELS[letter]
    openness += 0.7 * (("lowered" in marks) - ("raised" in marks))
    openness += 0.5 * (("retracted-root" in marks) - ("advanced-root" in marks))
    backness += 0.7 * (("retracted" in marks) - ("advanced" in marks))
    if marks & {"centralized", "mid-centralized"}:
        backness = 2 + (backness - 2) * 0.4
    if "mid-centralized" in marks:
        openness = 3 + (openness - 3) * 0.6
    return openness, backness


def _sound(segment: Segment) -> Sound:
    letter, marks = segment
    plus = features(letter, marks)
    if letter in VOWELS:
        rounded, rhotic = "round" in features(letter), "rhotacized" in marks
        return Sound(letter, marks, plus, "vowel", "", _position(letter, marks), rounded, rhotic)
    manner, place = CONSONANTS[letter]
    place = next((moved for (start, mark), moved in _PLACE_MARKS.items() if start == place and mark in marks), place)
    sibilant = letter in _SIBILANTS
    if "raised" in marks and letter in "rɹ":  # the fricative of Czech ř
        manner, place, sibilant, plus = "fricative", "postalveolar", True, plus - {"son"}
    elif "lowered" in marks and manner == "fricative":
        manner, plus = "approximant", plus | {"son"}
    if letter == "ɫ":
        marks |= {"dark"}
    position = _position(GLIDE_VOWELS[letter], marks) if letter in GLIDE_VOWELS else None
    rounded = letter in "wɥʍ" or bool(marks & {"labialized", "labiopalatalized"})
    return Sound(letter, marks, plus, manner, place, position, rounded, letter in _RHOTICS, sibilant)


@cache
def parts(unit: str) -> tuple[Sound, ...]:
    """A sound for each letter of the unit."""
    return tuple(map(_sound, segments(unit)))


@cache
def phases(unit: str) -> tuple[Sound, ...]:
    """The unit's parts, with a plosive and its fricative release as one affricate."""
    joined: list[Sound] = []
    for sound in parts(unit):
        if joined and joined[-1].manner == "plosive" and sound.manner == "fricative":
            stop = joined.pop()
            plus = (sound.features | stop.features & {"long", "sg", "cg"}) - {"cont"}
            if sound.place == "glottal":  # kh for kʰ
                sound = replace(stop, marks=stop.marks | sound.marks | {"aspirated"}, features=stop.features | {"sg"})
            else:
                sound = replace(sound, manner="affricate", marks=stop.marks | sound.marks, features=plus)
        joined.append(sound)
    return tuple(joined)


def nucleus(sounds: tuple[Sound, ...]) -> Sound:
    """The part that gives a unit its character: its first full vowel, else its first obstruent."""
    return min(sounds, key=lambda sound: ("syl" not in sound.features, "son" in sound.features))
