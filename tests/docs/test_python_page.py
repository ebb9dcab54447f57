"""Every example of docs/python.md runs, and the page names all that is public."""

import inspect
import re
from pathlib import Path

import pytest
import soundfile

import pyasr

PAGE = Path(__file__).parents[2] / "docs" / "python.md"
TEXT = PAGE.read_text("utf-8")


def test_the_examples(target_train, target_test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("train").symlink_to(target_train.folder)
    Path("test").symlink_to(target_test.folder)
    Path("lexicon.txt").symlink_to(target_train.lexicon)
    Path("recording.wav").symlink_to(target_test.folder / "test0-01.wav")
    pyasr.lm("train", "lm.arpa", lexicon="lexicon.txt")
    made = dict(zip(("samples", "rate"), soundfile.read("recording.wav"), strict=True))
    for example in re.finditer(r"```python\n(.*?)```", TEXT, re.DOTALL):
        exec(compile("\n" * TEXT.count("\n", 0, example.start(1)) + example[1], PAGE, "exec"), made)

    assert made["texts"].keys() == target_test.utterances.keys() and made["score"].wer < 20
    assert made["result"].text == pyasr.decode("recording.wav", "one", model="mine.model", lm="lm.arpa")["recording"]
    assert len(made["wider"].leaves) > len(made["tree"].leaves)
    assert set(made["path"]) == set(range(12)) and made["best"] <= made["total"]
    assert set(made["leaves"]) == set(range(5))
    assert (made["adapted"] - made["means"]).mean() == pytest.approx(0.5, abs=0.1)


def test_all_that_is_public_is_on_the_page():
    classes = [each for name in pyasr.__all__ if inspect.isclass(each := getattr(pyasr, name)) and name != "FrontEnd"]
    names = [
        *pyasr.__all__,
        *pyasr.arrays.__all__,
        *(name for each in classes for name in vars(each) if name[0] != "_"),
    ]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(.]", TEXT)] == []
