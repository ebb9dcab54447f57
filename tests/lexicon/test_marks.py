"""Modifiers, tones and signs in words that are spelt by rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyasr._lexicon import Lexicon, Variant, grapheme_lexicon, read_lexicon
from pyasr._lexicon.distinct_letters import told_apart
from pyasr._lexicon.speller import Speller, guessing_speller
from pyasr._phones import tone_of, toned, toneless
from pyasr._phones.units import segments
from pyasr._writing import WritingSystem, infer

TONAL = WritingSystem(tuple("!?:/7"), tuple("\u0300\u0301\u030c135"))


def units(word, writing=TONAL):
    return " ".join(guessing_speller(writing).variant(writing.word_key(word)).units)


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("diː", "d iː"),
        ("ta:", "t aː"),
        ("kʰa", "kʰ a"),
        ("kʷʰaː", "kʷʰ aː"),
        ("t͡sʰu", "tsʰ u"),
        ("d͡ʒa", "dʒ a"),
        ("ᵐba", "mb a"),
        ("ʰa", "h a"),
        ("!a?//a7", "ǃ a ʔ ǁ a ʔ"),
    ],
)
def test_a_modifier_is_part_of_a_phone_and_a_sign_has_its_usual_sound(word, phones):
    assert units(word) == phones
    assert " ".join(grapheme_lexicon([word], writing=TONAL).words[word].variants[0].units) == phones.replace("ǁ", "ǀ ǀ")


def test_an_ejective_is_one_phone_and_after_a_vowel_its_sign_is_a_glottal_stop():
    assert units("kʼaʼa", infer(["kʼaʼa"])) == "kʼ a ʔ a"


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("man55ko3", "m a55 n k o3"),
        ("man⁵⁵ko³", "m a⁵⁵ n k o³"),
        ("an1ga3", "a1 n ɡ a3"),
        ("ma˥˩", "m a˥˩"),
        ("kaˈma", "k a m aˈ"),
        ("mã́nò", "m ã́ n ò"),
        ("táː", "t áː"),
        ("čǎ", "tʃ ǎ"),
        ("ńka", "ń k a"),
        ("m3", "m3"),
        ("pn̩1", "p n̩1"),
    ],
)
def test_a_tone_belongs_to_the_vowel_of_its_syllable(word, phones):
    assert units(word) == phones


@given(
    st.sampled_from(["a", "aː", "ã", "ɛ#2", "aɪ", "m", "n̩"]),
    st.sampled_from(["\u0301", "55", "³¹", "˥˩", "ˈ", "\u03005"]),
)
def test_a_unit_with_a_tone_sounds_as_it_does_without(unit, tone):
    name = toned(unit, tone)
    assert (toneless(name), tone_of(name)) == (unit, tone) and segments(name) == segments(unit)


def test_guessed_phones_are_shown_as_their_letters_and_a_tables_as_its_symbols():
    guessing = guessing_speller(TONAL)
    shown = guessing.in_letters(guessing.lexicon(["shècaːx1"])).words["shècaːx1"].variants[0]
    assert shown.symbols == ("sh", "è", "c", "aː", "x")
    given = Speller({"c": ("tʃ",)}, {"tʃ": "ʧ"}, writing=TONAL)
    assert given.in_letters(given.lexicon(["cè"])).words["cè"].variants[0].symbols == ("ʧ", "e")


def test_a_tables_length_sign_lengthens_any_phone():
    speller = Speller({"a": ("ɑ",), "=": ("ː",)}, writing=WritingSystem(("=",)))
    assert speller.variant("ta=t=").units == ("t", "ɑː", "tː")


def test_two_letters_never_share_a_unit():
    rules = {"e": ("ɛ",), "ɛ": ("ɛ",), "c": ("k",), "k": ("k",), "q": ("k",), "ck": ("k",), "σ": ("s",), "ς": ("s",)}
    parted = {key: unit for key, (unit,) in told_apart(rules, {}).items()}
    assert parted == {"ɛ": "ɛ", "e": "ɛ#2", "k": "k", "c": "k#2", "q": "k#3", "ck": "k#2", "σ": "s", "ς": "s"}
    assert told_apart({"ẹ": ("e",)}, {"e": ("e",), "é": ("e",)}) == {"ẹ": ("e#2",), "e": ("e",), "é": ("e",)}


def test_a_users_pronunciation_gets_the_tones_of_its_spelling():
    known = Lexicon.from_entries([("ma5ko3", Variant(tuple("bakwɔ"), tuple("bakwɔ")))], TONAL)
    assert guessing_speller(TONAL).with_tones(known).words["ma5ko3"].variants[0].units == ("b", "a5", "k", "w", "ɔ3")


def test_a_lexicons_tones_and_stress_are_kept_with_their_vowels(tmp_path):
    (tmp_path / "lexicon").write_text("mana m a n ˥˩ n á\nkama k a ˈm a\n", "utf-8")
    words = read_lexicon(tmp_path / "lexicon").words
    assert words["mana"].variants[0].tones == ("", "˥˩", "", "", "\u0301")
    assert words["kama"].variants[0].tones == ("", "", "", "ˈ")


def test_entries_that_are_merged_are_named(tmp_path, caplog):
    (tmp_path / "lexicon").write_text("The ð ə\nthe ð ə\n", "utf-8")
    assert list(read_lexicon(tmp_path / "lexicon").words) == ["the"] and "The = the" in caplog.text
