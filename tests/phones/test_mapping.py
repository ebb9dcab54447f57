import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from workbooks import save_workbook

from pyasr._base.errors import InputError
from pyasr._phones import NOISE, SILENCE, distance, nearest, ranked, read_phone_map, unit, write_phone_map
from pyasr._phones.chart import CONSONANTS, MARKS, VOWELS

COUNTS = dict.fromkeys(
    [SILENCE, NOISE, *"pbtdkɡmnɲfvszʃʒxhrljwieɛaouə", "tʃ", "dʒ", "ts", "aɪ", "aʊ", "ʈ", "ɳ", "c"], 5000.0
)
segment = st.builds(str.__add__, st.sampled_from([*CONSONANTS, *VOWELS]), st.text(list(MARKS), max_size=2))
units = st.lists(segment, min_size=1, max_size=3).map("".join).map(unit)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(units, units)
def test_distance_is_symmetric_and_speech_maps_to_speech(a, b):
    assert distance(a, b) == pytest.approx(distance(b, a))
    assert (distance(a, b) == 0) == (a == b)
    assert nearest(a, {SILENCE: 1e6, NOISE: 1e6, b: 0}) == b


@pytest.mark.parametrize(
    "pair",
    [
        "k͈ k",
        "tɕʰ tʃ",
        "r̝ ʒ",
        "r̝̊ ʃ",
        "ɾ r",
        "ʀ r",
        "ɑː a",
        "ɚ ə",
        "ɐ̃ʊ̃ aʊ",
        "ɑe aɪ",
        "aɪɚ aɪ",
        "χ x",
        "ɓ b",
        "nʲ ɲ",
        "ɦ h",
    ],
)
def test_nearest_is_what_a_phonetician_would_choose(pair):
    missing, expected = pair.split()
    assert nearest(unit(missing), COUNTS) == expected


def test_training_is_traded_against_distance():
    assert nearest("aː", COUNTS | {"aː": 400}) == "aː"
    assert nearest("aː", COUNTS | {"aː": 20}) == "a"
    assert nearest("ʔ", COUNTS | {"ʔ": 150}) == "ʔ"  # nothing else is like it
    assert ranked("ɑː", COUNTS | {"ɑ": 5000}, 2) == ["ɑ", "a"]
    assert nearest("ɑː", COUNTS | {"ɑ": 5}) == "a"


def test_pauses_and_featureless_units():
    assert nearest(NOISE, COUNTS | {NOISE: 0}) == NOISE
    assert nearest(NOISE, {SILENCE: 10, "s": 1000}) == SILENCE
    assert nearest("ж", COUNTS | {"ж": 30}) == "ж"
    assert nearest("ж", COUNTS | {"ə": 9000}) == "ə"


def test_a_phone_map_reads_back_and_shows_the_users_spelling(tmp_path):
    path = tmp_path / "phones.map"
    mapping = {"tʃ": "ʃ", "ŋ": "n", "ə": "a", "ж": "ʒ"}
    write_phone_map(path, mapping, {"tʃ": "t͡ʃ", "ŋ": "NG", "ə": "AH0"})
    assert read_phone_map(path) == mapping
    assert all(spelling in path.read_text("utf-8") for spelling in ("t͡ʃ", "NG", "AH0"))


@pytest.mark.parametrize(("text", "message"), [("a a\ne\n", ":2: expected two"), ("g k\nɡ x\n", ":2: .* on line 1")])
def test_bad_phone_maps(tmp_path, text, message):
    (tmp_path / "map").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_phone_map(tmp_path / "map")


@pytest.mark.parametrize("heading", [[], [["My phone", "Model's phone"]]])
def test_a_phone_map_in_a_workbook(tmp_path, caplog, heading):
    path = save_workbook(tmp_path / "map.xlsx", Sheet=[*heading, ["ɜ", "ə", "sounds alike"], [], ["t͡ʃ", "ʃ"]])
    assert read_phone_map(path) == {"ɜ": "ə", "tʃ": "ʃ"}
    assert "only the first two columns" in caplog.text
