"""Other scripts' punctuation, keyboards and lines."""

import pytest

from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._output import Interval, phrases, unspaced, write_srt
from pyasr._writing import Tally, WritingSystem, for_texts, infer
from pyasr._writing.scripts import STOPS, usual_spaces


def keys(text):
    return for_texts(infer([text]), [text]).keys(text)


@pytest.mark.parametrize("stop", STOPS)
def test_each_scripts_stops_part_words(stop):
    assert keys(f"ዓሣ{stop}ነው") == ["ዓሣ", "ነው"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ինչո՞ւ։Բարև", ["ինչու", "բարև"]),
        ("我们（笑）去市场【音乐】买鱼", ["我们", "[笑]", "去市场", "[音乐]", "买鱼"]),
        ("我们(叹气)去［叹气］了（0.5）好", ["我们", "[叹气]", "去", "[叹气]", "了", "好"]),
        ("我们 （我们） 去", ["我们", "我们", "去"]),
        ("کتاب کتـــاب ﮐﺘﺎﺏ ﻻ", ["کتاب", "کتاب", "کتاب", "لا"]),
    ],
)
def test_signs_count_as_their_latin_kin(text, expected):
    assert keys(text) == expected


def test_letters_that_keyboards_vary_are_named_or_merged():
    text = "کتاب كتاب"
    assert "U+0643" in " ".join(Tally.of([text], infer([text])).doubts()) and len(set(keys(text))) == 2
    assert infer(["کتاب"]).keys(text + " ﻛﺘﺎﺏ") == ["کتاب"] * 3


def subtitle_lines(text, folder):
    forms = Tokenizer((), WritingSystem()).as_written(text)
    words = [Interval(place / 20, (place + 1) / 20, form.text) for place, form in enumerate(forms)]
    write_srt(folder / "srt", phrases(unspaced(words, [form.is_spaced for form in forms])))
    return [line for block in (folder / "srt").read_text("utf-8").split("\n\n") for line in block.split("\n")[2:]]


@pytest.mark.parametrize(
    "syllables",
    [
        ["きょ", "う", "は、", "ラー", "メ", "ン", "を", "か", "いっ", "た。"],
        ["วัน", "นี้", "ไป", "ตลาด ", "ซื้อ", "ปลา", "และ", "น้ำ", "เย็น"],
        ["ဈေး", "သွား", "တယ်။", "ငါး", "ဝယ်", "မင်္ဂ", "လာ", "တယ်၊"],
    ],
)
def test_subtitles_gain_no_space_and_break_between_syllables(syllables, tmp_path):
    text, ends = "".join(syllables * 12), {len("".join((syllables * 12)[:n]).replace(" ", "")) for n in range(200)}
    lines, done = subtitle_lines(text, tmp_path), 0
    assert len(lines) > 4 and all(line in text for line in lines)
    for line in lines:
        done += len(line.replace(" ", ""))
        assert done in ends
    assert done == len(text.replace(" ", ""))


def test_a_draft_has_no_spaces_between_characters():
    assert usual_spaces(["我们", "去", "ok", "好"]) == [False, True, True, True]
    assert usual_spaces(["ไป", "ตลาด"]) == [True, True]
