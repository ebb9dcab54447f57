"""egs/killkan and egs/tusom, on made-up recordings in the layouts of their clones."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile
import yaml
from recorded import record, sweep

import prepare_killkan
import prepare_tusom
from pyasr import InputError
from pyasr._corpus import read_corpus
from pyasr.recipes import Clip, write_folder

ELAN = "<ANNOTATION_DOCUMENT><TIER><ANNOTATION><ANNOTATION_VALUE>{}</ANNOTATION_VALUE></ANNOTATION></TIER>"
SYLLABLES = [consonant + vowel for consonant in "ptkmns" for vowel in "aeiou"]
# It stands in for pyasr: it notes its arguments, and hears every tone as low.
PYASR = """#!/usr/bin/env bash
echo "$*" >>calls
if [[ $1 == port ]]; then mkdir -p work/exp && touch "${@: -1}"; else
  mkdir -p "$4" && sed 's/á/à/g; s/é/è/g; s/í/ì/g; s/ó/ò/g; s/ú/ù/g' "$2/text" >"$4/text"
fi
"""


@pytest.fixture
def killkan(tmp_path):
    sound = record(tmp_path / "a.mp4", "mp4", "aac", 16000, seconds=1).read_bytes()
    sentences = {(chapter, 1): "¿Mana, Tayta?" for chapter in range(1, 21)}
    sentences |= {(1, 12): "Ari &amp; mana", (2, 2): "Kay [UNK].", (3, 2): "lost", (4, 2): "broken", (5, 10): "Ñuka"}
    for (chapter, number), text in sentences.items():
        folder = tmp_path / f"killkan/data/Chapter{chapter}/{number}"
        folder.mkdir(parents=True)
        (folder / f"{number}.eaf").write_text(ELAN.format(text) + "</ANNOTATION_DOCUMENT>", "utf-8")
        if text != "lost":
            (folder / f"{number}.mp4").write_bytes(sound[:99] if text == "broken" else sound)
    return tmp_path / "killkan"


@pytest.fixture
def tusom(tmp_path):
    (tmp_path / "tusom/data/wav").mkdir(parents=True)
    entries = {
        f"{each}{take}.wav": {"gloss": "no", "no_tones": each, "tone_dias": each + accent}
        for each in SYLLABLES
        for take, accent in enumerate("\u0301\u0300")
    }
    for name in entries:
        soundfile.write(tmp_path / "tusom/data/wav" / name, sweep(8000, 0.2), 8000)
    (tmp_path / "tusom/data/mapping.yml").write_text(yaml.dump(entries) + "lost.wav: {no_tones: no, tone_dias: no}\n")
    return tmp_path / "tusom"


def test_subsets_are_nested_and_last_at_most_their_minutes(tmp_path, table):
    soundfile.write(tmp_path / "a.wav", sweep(100, 70), 100)
    clips = [Clip(f"u{number}", "s", tmp_path / "a.wav", "a") for number in range(20)]
    write_folder(tmp_path / "one/train", clips, subsets=(15, 5))
    write_folder(tmp_path / "other/train", clips[::-1], subsets=[15])
    small, large = (table(tmp_path / "one" / name / "text").keys() for name in ("train05", "train15"))
    assert (len(small), len(large)) == (4, 12)
    assert small < large == table(tmp_path / "other/train15/text").keys()


def test_killkan_is_cut_by_chapters(killkan, tmp_path, table):
    prepare_killkan.prepare(killkan, tmp_path / "data")
    test = read_corpus(tmp_path / "data/test", need_text=True).utterances
    assert [(each.id, each.speaker, each.text, round(each.duration)) for each in test] == [
        ("chapter17-001", "chapter17", "mana tayta", 1),
        ("chapter19-001", "chapter19", "mana tayta", 1),
    ]
    assert list(table(tmp_path / "data/dev/text")) == ["chapter15-001"]
    train = table(tmp_path / "data/train/text")
    assert (len(train), train["chapter05-010"], max(train)) == (11, "ñuka", "chapter10-001")
    assert list(table(tmp_path / "data/dropped.tsv")) == [
        f"chapter0{each}" for each in ("1-012", "2-002", "3-002", "4-002")
    ]


def test_a_tusom_word_is_in_one_set_whatever_its_tones(tusom, tmp_path, table):
    prepare_tusom.prepare(tusom, tmp_path / "data")
    digits = {each: int(hashlib.sha1(each.encode()).hexdigest(), 16) % 10 for each in SYLLABLES}
    for name, own in {"dev": {0}, "test": {1, 2}, "train": set(range(3, 10))}.items():
        files = sorted(Path(path).stem for path in table(tmp_path / "data" / name / "wav.scp").values())
        assert files == sorted(each + take for each in SYLLABLES if digits[each] in own for take in "01")
    assert table(tmp_path / "data/dropped.tsv") == {"lost.wav": "no audio"}


@pytest.mark.parametrize("text", ["", "[", "- a", "a.wav: b", "a.wav: {gloss: b}", "a: {no_tones: [], tone_dias: b}"])
def test_another_mapping_is_refused(tmp_path, text):
    (tmp_path / "mapping.yml").write_text(text)
    with pytest.raises(InputError, match="needs an entry"):
        prepare_tusom.prepare(tmp_path, tmp_path / "data")


@pytest.mark.parametrize("module", [prepare_killkan, prepare_tusom])
def test_another_folder_is_refused(module, tmp_path):
    with pytest.raises(InputError, match="Name a clone"):
        module.prepare(tmp_path, tmp_path / "data")


@pytest.mark.parametrize(("name", "errors"), [("killkan", [0, 0]), ("tusom", [50, 25, 50, 0])])
def test_the_recipes_port_with_nothing_but_the_speech(name, errors, request, tmp_path, rates, monkeypatch):
    (tmp_path / "pyasr").write_text(PYASR, "utf-8")
    (tmp_path / "pyasr").chmod(0o755)
    root = Path(__file__).parents[2]
    monkeypatch.setenv("PATH", f"{tmp_path}:{Path(sys.executable).parent}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(root))
    monkeypatch.setenv("PYASR_USE_ACTIVE_ENV", "1")
    options = ["--corpus", request.getfixturevalue(name), "--work", "work", "--tune", "true"]
    subprocess.run([root / "egs" / name / "run.sh", *options], cwd=tmp_path, check=True)
    assert (tmp_path / "calls").read_text().replace("work/", "").splitlines() == [
        "port data/train15 -o exp/ported.model",
        "port data/train15 --tune -o exp/tuned.model",
        "decode data/test -o exp/decode_ported --model exp/ported.model",
        "decode data/test -o exp/decode_tuned --model exp/tuned.model",
    ]
    assert rates((tmp_path / "work/results.md").read_text()) == {"ported": errors, "ported and tuned": errors}
