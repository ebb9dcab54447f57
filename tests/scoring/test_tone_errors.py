import json
import random
import unicodedata

import pytest

import pyasr
from pyasr import _cli
from pyasr._scoring import ErrorCounts, Score, UtteranceScore, score_utterance
from pyasr._writing import WritingSystem

NOTATIONS = {
    "accents": ("\u0301", "\u0300", "\u0302"),
    "digits": ("1", "35", "53"),
    "superscripts": ("⁵⁵", "²¹", "⁵"),
    "tone letters": ("˥", "˧˩", "˩˧"),
}
WRITING = WritingSystem(tones=tuple("\u0301\u0300\u0302\u0309135"))


def sentence(rng, marks):
    """A text, and the letters that it was made from: a vowel with its tone, a consonant with None."""
    text, letters = "", []
    for _ in range(rng.randint(0, 3)):
        onset, vowel, coda = rng.choice("kt"), rng.choice(["a", "ə", "ɯ\u0303"]), rng.choice(["", "n"])
        tone = rng.choice(["", *marks])
        rhyme = vowel + tone + coda if marks is NOTATIONS["accents"] else vowel + coda + tone
        text += onset + rhyme + rng.choice(["", " "])
        letters += [(onset, None), (vowel, tone), *[(coda, None)] * len(coda)]
    return unicodedata.normalize(rng.choice(["NFC", "NFD"]), text), letters


def alignments(said, heard):
    """The edits, vowels heard rightly and wrong tones of every alignment."""
    if not said or not heard:
        return {(len(said) + len(heard), 0, 0)}
    (letter, tone), (other, its_tone) = said[0], heard[0]
    counted = letter == other and tone is not None
    found = {
        (edits + (letter != other), vowels + counted, wrong + (counted and tone != its_tone))
        for edits, vowels, wrong in alignments(said[1:], heard[1:])
    }
    skipping = alignments(said[1:], heard) | alignments(said, heard[1:])
    return found | {(edits + 1, vowels, wrong) for edits, vowels, wrong in skipping}


@pytest.mark.parametrize("notation", NOTATIONS)
def test_counts_are_those_of_an_alignment_with_the_fewest_edits(notation):
    rng, wrong_tones = random.Random(0), 0
    for _ in range(120):
        (reference, said), (hypothesis, heard) = (sentence(rng, NOTATIONS[notation]) for _ in range(2))
        if len(said) + len(heard) > 12:
            continue
        every, result = alignments(said, heard), score_utterance("u", None, reference, hypothesis, WRITING)
        assert (min(every)[0], result.tones.reference, result.tones.errors) in every
        bare = ["".join(letter for letter, _ in side) for side in (said, heard)]
        assert result.toneless_characters == score_utterance("u", None, *bare).characters
        wrong_tones += result.tones.errors
    assert wrong_tones > 10


@pytest.mark.parametrize(
    ("reference", "hypothesis", "counted", "wrong"),
    [
        ("bábà", "Bába!", 2, 1),
        ("bábà", "bóbà", 1, 0),
        ("man35", "ma35n", 1, 0),
        ("man35", "mat35", 1, 0),
        ("man35", "man53", 1, 1),
        ("maː˥ ta˩", "ma˥ta˩", 2, 0),
        ("ma ˥ ta˩", "ma˥ ta˩", 2, 0),
        ("kə \u0301ta", "kə\u0301 ta", 2, 0),
        ("⁵⁵ma", "ma⁵⁵", 1, 0),
        ("ˈkata", "kaˈta", 2, 2),
        ("ǹtá", "ntá", 2, 1),
        ("ntá", "ǹtá", 2, 1),
        ("ntá", "ntá", 1, 0),
        ("m3 ka1", "m1 ka1", 2, 1),
        ("yá gvna wv", "yá gvna wv", 4, 0),
        ("ai\u032f1", "a1", 1, 0),
        ("mả", "ma", 1, 1),
        ("мука\u0301", "му\u0301ка", 2, 2),
        ("čá", "cá", 1, 0),
        ("bá [laughs]", "", 0, 0),
    ],
)
def test_which_letters_count(reference, hypothesis, counted, wrong):
    assert score_utterance("u", None, reference, hypothesis, WRITING).tones == ErrorCounts(counted, wrong)


def test_a_score_with_no_tones():
    result = Score((UtteranceScore("u", None, ErrorCounts(1), ErrorCounts(4, 1)),))
    assert (result.tone_error, result.tones, result.toneless_cer) == (None, None, 25)
    assert [result.as_dict()[key] for key in ("tone_error", "tones", "cer_without_tones")] == [None, None, 25]


def test_tones_by_speaker_in_the_result_the_json_and_the_table(tmp_path, capsys):
    (tmp_path / "text").write_text("u1 bá bè bí\nu2 bò bú bà\n", "utf-8")
    (tmp_path / "utt2spk").write_text("u1 ann\nu2 bo\n")
    (tmp_path / "heard").write_text("u1 bà bè bo\nu2 bò bú bà\n", "utf-8")
    result = pyasr.score(tmp_path, tmp_path / "heard")
    assert (result.tone_error, result.speakers["ann"].tone_error) == (20, 50)
    assert result.toneless_characters == ErrorCounts(12, 1)

    def printed(reference, *flags):
        assert _cli.run(["score", str(reference), str(tmp_path / "heard"), *flags]) == 0
        return capsys.readouterr().out

    ann = json.loads(printed(tmp_path, "--json"))["speakers"]["ann"]
    assert (ann["tone_error"], ann["tones"]["reference"], round(ann["cer_without_tones"])) == (50, 2, 17)
    assert [line.split()[12:] for line in printed(tmp_path).splitlines()] == [
        ["tone%", "tones", "wrong", "toneless-CER%"],
        ["50.00", "2", "1", "16.67"],
        ["0.00", "3", "0", "0.00"],
        ["20.00", "5", "1", "8.33"],
    ]
    (tmp_path / "text").write_text("u1 ba be bi\nu2 bo bu ba\n")
    assert {len(line.split()) for line in printed(tmp_path).splitlines()} == {12}
