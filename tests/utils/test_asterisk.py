"""The data preparation of egs/asterisk, on made-up prompts."""

import re
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from prepare import locate
from pyasr import InputError
from split import hold_out, overlap, sample
from transcripts import Prompt, Unusable, clean, read_prompts


def prompt(text, name="name"):
    return Prompt(name, Path(name), 6.0, tuple(text.split(". ")))


def test_cleaning_keeps_the_words_that_are_said():
    text = "…Press 1, then «PIN»: Dollar [$].Well-known - l’agent!"
    assert clean(text, {"1": "one", "PIN": "pin"}) == ("press one then pin dollar", "well-known l'agent")


@pytest.mark.parametrize(
    "text", ["[a tone]", "for (stressed)", "dial 11", "press #", "on/off", "the IAX line", "at 1 a.m.", "первoe", "..."]
)
def test_doubtful_texts_are_dropped(text):
    with pytest.raises(Unusable):
        clean(text, {"1": "one"})


def test_every_prompt_is_kept_or_has_its_reason(tmp_path):
    seconds = {"digits/1": 0.5, "a": 1.5, "b": 0.7, "beep": 0.5, "fast": 0.3, "slow": 9, "twice": 0.5}
    for name, length in seconds.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        soundfile.write(tmp_path / f"{name}.wav", np.zeros(int(8000 * length)), 8000)
    lines = [
        "; a comment",
        "digits/1: Один",
        "a: 1, решетку, все",
        "b: Решётку, всё",
        "beep: гудок",
        "fast: до свидания",
    ]
    (tmp_path / "script").write_text(
        "\n".join([*lines, "slow: да", "twice: да", "twice: нет", "lost: да"]), "utf-8-sig"
    )
    prompts, dropped = read_prompts("ru", tmp_path / "script", tmp_path)
    assert [each.text for each in prompts] == ["один решётку все", "решётку всё", "один"]
    assert dropped == {
        "beep": "a tone",
        "fast": "too much text for the audio",
        "lost": "no audio",
        "slow": "too little text for the audio",
        "twice": "two texts",
    }


@pytest.mark.parametrize(("script", "sounds"), [("doc/core-sounds-it.txt.gz", "it_IT"), ("x/core-sounds-it.txt", "x")])
def test_prompts_are_found_in_either_layout(tmp_path, script, sounds):
    for name in (script, f"{sounds}/vm-goodbye.wav", "en/vm-goodbye.wav"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert locate(tmp_path, "it") == (tmp_path / script, (tmp_path / sounds).resolve())
    with pytest.raises(InputError, match=re.escape("no core-sounds-en.txt")):
        locate(tmp_path, "en")


def test_near_copies_overlap_and_shared_phrases_do_not():
    assert overlap(prompt("press one to hear it"), prompt("press two to hear it"))
    assert not overlap(prompt("press one to hear it"), prompt("press one. then hang up"))


SENTENCES = st.lists(st.sampled_from("abc"), min_size=1, max_size=5).map(" ".join)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.lists(SENTENCES, min_size=1, max_size=3).map(". ".join), min_size=5, max_size=25))
def test_nothing_but_the_test_set_has_a_test_sentence(texts):
    prompts = [prompt(text, str(number)) for number, text in enumerate(texts)]
    test, rest = hold_out(prompts, 0.2)
    assert hold_out(prompts[::-1], 0.2)[0] == test
    for sentence in (sentence for each in test for sentence in each.sentences):
        assert all(sentence not in each.sentences for each in rest)
        assert sentence.count(" ") < 2 or all(sentence not in each.text for each in rest)


def test_a_longer_sample_holds_a_shorter_one():
    prompts = [prompt(f"text {number // 2}", str(number)) for number in range(100)]
    shorter, longer = sample(prompts, 1, "seed"), sample(prompts, 2, "seed")
    assert shorter == longer[:10]
    assert len({each.text for each in longer}) == len(longer) == 20
