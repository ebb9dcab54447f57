"""`pyasr check`, the limits, and the other commands on a folder of recordings."""

import json
import os

import numpy as np
import pytest
import soundfile

import pyasr
from pyasr._base import limits
from pyasr._cli import run
from pyasr._corpus import read_corpus
from pyasr._library.inputs import Reader

ARPA = "\\data\\\nngram 1=3\n\\1-grams:\n-1 </s>\n-1 {}\n-1 {}\n\\end\\\n"
TONE = np.sin(np.arange(16000)) / 2


def record(folder, name, text, samples=TONE, rate=8000, **options):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / name, samples, rate, **options)
    if text is not None:
        (folder / name).with_suffix(".txt").write_text(text, encoding="utf-8")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record(tmp_path / "in", "ana/good.wav", "Mama, papa!", np.concatenate([np.zeros(32000), TONE]))
    (tmp_path / "lexicon").write_text("mama m a m a\npapa p a p a\n")
    (tmp_path / "arpa").write_text(ARPA.format("mama", "papa"))
    return tmp_path / "in"


def found(report):
    return [(each["level"], each["id"]) for each in report["problems"]]


def test_a_sound_corpus(folder, capsys):
    assert run(["check", "in", "--lexicon", "lexicon", "--lm", "arpa", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report == pyasr.check("in", lexicon="lexicon", lm="arpa")
    facts = [report[name] for name in ("forms", "speakers", "utterances", "minutes", "words", "problems")]
    assert facts == [["text files"], 1, 1, 0.1, 2, []]
    assert report["lexicon"]["coverage"] == report["lm"]["coverage"] == 100


def test_every_problem_is_listed_at_once(folder, capsys):
    record(folder, "zeros.wav", "mama", np.zeros(8000))
    record(folder, "nan.wav", "mama", np.concatenate([TONE, [np.nan], TONE]), subtype="FLOAT")
    record(folder, "short.wav", "mama " * 17 + "nana")
    record(folder, "mute.wav", None)
    record(folder, "cut.flac", "papa", np.tile(TONE, 4))
    (folder / "cut.flac").write_bytes((content := (folder / "cut.flac").read_bytes())[: len(content) // 2])
    report = pyasr.check("in", lexicon="lexicon")
    skipped = [("skipped", name) for name in ("mute", "nan", "zeros", "short")]
    assert found(report) == [*skipped, ("warning", "cut"), ("warning", None)]
    assert (report["utterances"], report["lexicon"]["missing"]) == (2, {"nana": 1})
    assert run(["check", "in"]) == 1

    (folder / "mute.txt").write_bytes("pâté".encode("cp1252"))
    (folder.parent / "lexicon").write_text("mama -1 m a m a\npapa -2 p a p a\nsa 1 s a\nta 1 t[ a\n")
    (folder.parent / "arpa").write_text(ARPA.format("mama", "papa")[:-12])
    capsys.readouterr()
    assert run(["check", "in", "--lexicon", "lexicon", "--lm", "arpa"]) == 2
    out, err = capsys.readouterr()
    expected = ["mute.txt:1: byte", "lexicon:1: -1", "lexicon:2: -2", "truncated", '"t[" as', "only 0 of", "zeros"]
    assert [each for each in expected if each not in out] == [] and not err


def test_each_malformed_line_of_a_table_is_listed(folder):
    (folder / "wav.scp").write_text("a ana/good.wav\nb\n")
    (folder / "segments").write_text("u a 4 5\nv a 0\nw a 0 x\n")
    (folder / "text").write_text("u mama\n")
    places = [each["message"].split(": ")[0] for each in pyasr.check("in")["problems"]]
    assert places == [f"in{os.sep}{place}" for place in ("wav.scp:2", "segments:2", "segments:3")]


def test_a_language_model_in_another_script(folder):
    (folder.parent / "arpa").write_text(ARPA.format("мама", "папа"), encoding="utf-8")
    [problem] = pyasr.check("in", lm="arpa")["problems"]
    assert "corpus is written in Latin script and the model in Cyrillic" in problem["message"]


def test_audio_alone_is_no_fault_and_no_corpus_is(folder):
    (folder / "ana/good.txt").unlink()
    assert found(pyasr.check("in")) == [("warning", None)]
    assert found(pyasr.check("absent")) == [("error", None)]


def test_an_hour_is_read_but_not_trained_on(folder):
    record(folder, "hour.wav", "mama papa " * 5000, np.tile(TONE, 23), rate=100)
    assert len(read_corpus(folder, need_text=True).utterances) == 2
    assert found(pyasr.check("in")) == [("warning", "hour")]
    [left_out] = Reader(None, "ipa", None, False).training_corpus(folder).skipped
    assert left_out.id == "hour" and "pyasr align" in left_out.reason
    for command, flags in ((pyasr.train, {}), (pyasr.port, {"model": "seed-mfcc"})):
        with pytest.raises(pyasr.InputError, match=r"61\.3 minutes, and the limit for training"):
            command(folder / "hour.wav", "model", lexicon="lexicon", **flags)


def test_past_a_limit_input_is_refused(folder):
    record(folder, "day.wav", "mama", np.tile(TONE, 6), rate=1)
    (folder / "ana/good.txt").write_text("a" * (limits.LINE_CHARACTERS + 1))
    (folder.parent / "lexicon").write_text("a a\nlong" + " a" * (limits.WORD_PHONES + 1))
    said = " ".join(each["message"] for each in pyasr.check("in", lexicon="lexicon")["problems"])
    assert all(each in said for each in ("26.7 hours", "good.txt:1: this line has", 'lexicon:2: "long" has 501'))
    with (folder / "model").open("wb") as file:
        file.write(b"pyasr model\n")
        file.truncate(limits.MODEL_BYTES + 1)
    with pytest.raises(pyasr.InputError, match="the limit is"):
        pyasr.info(folder / "model")


def test_a_folder_of_recordings_serves_as_text_and_as_reference(folder):
    assert pyasr.lm("in", "made.arpa").words == 2
    (folder.parent / "heard").write_text("good mama mama\n")
    scored = pyasr.score("in", "heard").as_dict()
    assert (scored["wer"], list(scored["speakers"])) == (50, ["ana"])
