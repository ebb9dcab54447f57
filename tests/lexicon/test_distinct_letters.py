"""No rule that was guessed gives two of the user's words one pronunciation by dropping a letter."""

import pytest

from pyasr._lexicon.distinct_letters import without_homophones

PLAIN = {letter: (letter,) for letter in "aekt"}
READINGS = {"h": [("h",), ()], "ъ": [()], "-": [()]}


@pytest.mark.parametrize(
    ("rules", "words", "changed"),
    [
        ({"h": ()}, ["hka", "ka"], {"h": ("h",)}),
        ({"h": ()}, ["hka", "ta"], {}),
        ({"h": (), "x": ("h",)}, ["hka", "ka"], {"h": ("h#2",)}),
        ({"th": ("t",)}, ["tha", "ta"], {"th": ("t#2",)}),
        ({"tt": ("t",), "ck": ("k",)}, ["atta", "ata", "acka"], {"tt": ("t#2",)}),
        ({"e$": ()}, ["kate", "kat"], {"e$": ("e",)}),
        ({"ъ": ()}, ["kъa", "ka"], {"ъ": ("ʔ",)}),
        ({"-": ()}, ["ka-ta", "kata"], {}),
    ],
)
def test_what_tells_words_apart_gets_a_unit(rules, words, changed):
    assert without_homophones(PLAIN | rules, words, READINGS) == PLAIN | rules | changed
