import panphon
import pytest

from pyasr._base.files import IS_WINDOWS
from pyasr._phones import CLASS_NAMES, NOISE, SILENCE, classes_of, unit
from pyasr._phones.chart import CONSONANTS, VOWELS
from pyasr._phones.features import FEATURES, features
from pyasr._phones.units import segments


@pytest.mark.skipif(IS_WINDOWS, reason="panphon reads its table in the local code page")
def test_features_agree_with_panphon():
    compared = 0
    for symbol, expected in panphon.FeatureTable().segments:
        parts = segments(symbol)
        if len(parts) == 1 and symbol[0] not in "ˀ˩˨˧˦˥":
            assert features(*parts[0]) == {name for name in FEATURES if expected[name] == 1}, symbol
            compared += 1
    assert compared > 3000


@pytest.mark.parametrize(
    ("symbol", "side", "inside", "outside"),
    [
        ("g", "whole", "voiced-plosive velar", "voiceless"),
        ("ɚ", "whole", "vowel rhotic schwa-like", "rounded high-vowel"),
        ("ᵻ", "whole", "high-vowel central-vowel", "front-vowel"),
        ("k͈", "whole", "fortis voiceless-plosive", "aspirated"),
        ("r̝̊", "whole", "voiceless-sibilant rhotic", "sonorant"),
        ("tʃ", "first", "plosive pause-or-plosive", "sibilant"),
        ("tʃ", "last", "fricative hushing-sibilant", "plosive"),
        ("t͈ɕ", "whole", "affricate fortis palatal", "plosive fricative continuant"),
        ("aɪ", "first", "a-like", "i-like diphthong"),
        ("aɪ", "last", "i-like palatal-or-high-front", "a-like"),
        ("aɪ", "whole", "diphthong low-onset high-offset front-offset", "high-onset"),
        ("nʲ", "last", "coronal-nasal palatalized palatal-or-high-front", "nasalized"),
        ("w", "first", "glide u-like labial-or-rounded", "vowel"),
        ("ʔ", "whole", "plosive glottal", "sonorant"),
        (SILENCE, "last", "silence pause-or-plosive", "noise consonant"),
        (NOISE, "first", "noise pause", "silence sibilant"),
    ],
)
def test_classes(symbol, side, inside, outside):
    found = classes_of(unit(symbol), side)
    assert set(inside.split()) <= found
    assert set(outside.split()) <= set(CLASS_NAMES) - found


def test_every_class_has_members_and_no_two_have_the_same():
    marked = ["aɪ", "aʊ", "tʃ", "aː", "tː", "ã", "kʰ", "kʼ", "k͈", "tʲ", "n̩", "ja", "wa", "ə˞", SILENCE, NOISE]
    inventory = [*CONSONANTS, *VOWELS, *marked]
    members = {frozenset(u for u in inventory if name in classes_of(u, "whole")) for name in CLASS_NAMES}
    assert len(members - {frozenset()}) == len(CLASS_NAMES)


def test_a_unit_without_features_has_no_class():
    assert classes_of("ж", "whole") == frozenset()
