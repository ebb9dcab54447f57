"""Phonological features, from the IPA chart. They agree with panphon's (Mortensen et al., PanPhon: a resource for
mapping IPA segments to articulatory feature vectors), which the tests check."""

from collections.abc import Iterable

from pyasr._phones.chart import CONSONANTS, MARKS, VOWELS

# Place and vowel quality are not among them: the chart gives those more exactly.
FEATURES = ("syl", "son", "cont", "lat", "nas", "voi", "sg", "cg", "round", "long")


def _of_manner(*manners: str) -> set[str]:
    return {letter for letter, (manner, _) in CONSONANTS.items() if manner in manners}


_OPEN = {*VOWELS, *_of_manner("trill", "tap", "approximant")}
_LETTERS = {
    "syl": set(VOWELS),
    "son": _OPEN | _of_manner("nasal") | set("ʔhɦ"),
    "cont": _OPEN | _of_manner("fricative"),
    "lat": set("ǁɺɬɮlɫɭʎʟ"),
    "nas": _of_manner("nasal"),
    "voi": (_OPEN - {"ʍ"}) | _of_manner("nasal", "implosive") | set("bdɖɟɡɢβvðzɮʒʐʑʝɣʁʕɦ"),
    "cg": _of_manner("implosive") | {"ʔ"},
    "round": set("yʉuʏʊøɵoœɞɔɶɒɹɥwʍ"),
}
# Any mark may stand on any letter.
_ADDED_BY = {
    "syl": ("syllabic",),
    "lat": ("lateral-release",),
    "nas": ("nasalized", "nasal-release"),
    "voi": ("voiced",),
    "sg": ("aspirated", "breathy"),
    "cg": ("ejective", "creaky", "glottalized"),
    "round": ("labialized", "labiopalatalized", "rhotacized"),
    "long": ("long",),
}
_REMOVED_BY = {"voiceless": "voi", "non-syllabic": "syl", "extra-short": "long"}


def features(letter: str, marks: Iterable[str] = ()) -> frozenset[str]:
    """Those of FEATURES that are + for a letter with these marks."""
    found, marks = {name for name, letters in _LETTERS.items() if letter in letters}, set(marks)
    for mark in (mark for mark in MARKS.values() if mark in marks):
        found = (found - {_REMOVED_BY.get(mark)}) | {name for name, own in _ADDED_BY.items() if mark in own}
    return frozenset(found)
