"""Pronunciations with no table: by espeak-ng, or by what letters usually spell."""

import sys
from collections import Counter

import pytest

from pyasr import InputError
from pyasr._lexicon import romanization
from pyasr._lexicon.readings import possible_readings
from pyasr._lexicon.speller import Speller, guessing_speller
from pyasr._lexicon.spelling import composed, letters_of
from pyasr._steps.port.letter_sounds import elect
from pyasr._writing import WritingSystem


def said(speller, *texts):
    return {key: [" ".join(v.units) for v in word.variants] for key, word in speller.lexicon(texts).words.items()}


def test_espeak_reads_words_and_numbers():
    assert said(Speller(voice="de"), "Schuh, Dach: 8") == {"schuh": ["ʃ uː"], "dach": ["d a x"], "8": ["a x t"]}


def test_espeak_reads_a_word_of_one_letter_by_its_neighbour_and_not_its_name():
    assert said(Speller(voice="ru"), "в доме")["в"] == ["v"]


def test_an_unknown_voice_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r'no language "german".* de, '):
        said(Speller(voice="german"), "ja")


def test_a_missing_espeak_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "espeakng_loader", None)
    with pytest.raises(InputError, match=r"pip install.*pronounce"):
        said(Speller(voice="de"), "ja")


def test_usual_sounds_in_three_scripts():
    expected = {"shanga": ["ʃ a ŋ a"], "мир": ["m i r"], "안나": ["a n n a"]}
    assert said(guessing_speller(WritingSystem()), "shanga мир 안나") == expected


def test_every_hangul_syllable_is_put_together_again():
    text = "".join(map(chr, range(0xAC00, 0xD7A4)))
    assert composed("".join(letters_of(text))) == text
    assert composed("\u1161\u11ab\u11ab\u1100") == "안"


def test_hangul_is_romanized_as_by_uroman():
    text = "".join(map(chr, range(0xAC00, 0xD7A4, 29)))
    assert romanization._pieces(text) == [
        (text[edge.start : edge.end], edge.txt) for edge in romanization._edges(text, "EDGES")
    ]


def test_only_frequent_runs_of_letters_get_readings():
    readings = possible_readings({"chama": 4, "sha": 3}, WritingSystem())
    assert readings["ch"][0] == ("tʃ",) and ("x",) in readings["ch"]
    assert readings.keys() == {"c", "h", "a", "m", "s", "ch"}


@pytest.mark.parametrize(("own", "other", "winner"), [(0, 2, "w"), (100, 120, "w"), (100, 150, "v")])
def test_a_letter_changes_its_sound_only_on_a_clear_vote(own, other, winner):
    assert elect({"w": [("w",), ("v",)]}, {"w": Counter({("w",): own, ("v",): other})}) == {"w": (winner,)}


@pytest.mark.parametrize(("own", "winner"), [(20, "b"), (1, "p")])
def test_two_letters_merge_only_if_one_is_hardly_ever_heard_as_itself(own, winner):
    rules = elect({"b": [("b",), ("p",)], "p": [("p",)]}, {"b": Counter({("b",): own, ("p",): 100})})
    assert rules["b"] == (winner,)


def test_a_letter_that_is_silent_at_the_end_gets_a_rule_for_it():
    votes = {"h": Counter({("h",): 90}), "h$": Counter({(): 30, ("h",): 2})}
    assert elect({"h": [("h",), ()]}, votes) == {"h": ("h",), "h$": ()}
