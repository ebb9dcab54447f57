"""What the recipes share."""

import ast
import inspect
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

import pyasr.recipes
from pyasr import InputError
from pyasr._corpus import read_corpus, read_languages
from pyasr.recipes import (
    Clip,
    audible,
    doubt_about,
    first_minutes,
    in_turns,
    read_conf,
    split_by_speaker,
    write_folder,
    write_languages,
)
from pyasr.recipes._results_table import results_table

ROOT = Path(__file__).parents[2]
RECIPES = sorted(path.parent.name for path in ROOT.glob("egs/*/run.sh"))


def clips_by(speakers, audio=Path("none")):
    return [Clip(f"clip{number}", f"s{speaker}", audio, "a") for number, speaker in enumerate(speakers)]


@pytest.fixture
def sound(tmp_path):
    soundfile.write(tmp_path / "six seconds.wav", np.random.default_rng(0).uniform(-1, 1, 48000), 8000)
    return tmp_path / "six seconds.wav"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 40)).map(lambda more: clips_by([0, 1, 2, *more])))
def test_every_speaker_is_in_one_set_whatever_the_order(clips):
    sets = split_by_speaker(clips, [0.1, 0.1])
    assert Counter(clip for each in sets for clip in each) == Counter(clips)
    assert sum(len({clip.speaker for clip in each}) for each in sets) == len({clip.speaker for clip in clips})
    assert all(sets)
    assert [each[::-1] for each in split_by_speaker(clips[::-1], [0.1, 0.1])] == sets


def test_shares_are_of_speakers():
    assert [len(each) for each in split_by_speaker(clips_by(range(100)), [0.1, 0.2])] == [10, 20, 70]
    with pytest.raises(InputError, match="2 speakers are too few for 3 sets"):
        split_by_speaker(clips_by([0, 1, 1]), [0.1, 0.1])


def test_a_limit_of_minutes_is_shared_among_speakers(sound):
    clips = in_turns(clips_by([0] * 50 + [1] * 9 + [2], sound), 2)
    assert Counter(clip.speaker for clip in first_minutes(clips, 0.9)) == {"s0": 4, "s1": 4, "s2": 1}
    assert len(first_minutes(clips, 100)) == 60
    with pytest.raises(InputError, match="cannot last -1 minutes"):
        first_minutes(clips, -1)


@pytest.mark.parametrize("text", ["in 1984", "३ दिन", "R&B", "5 €", "a + b", "he (or she)", "…", ""])
def test_doubtful_texts_have_a_reason(text):
    assert doubt_about(text)


@pytest.mark.parametrize("text", ["नमस्ते।", "«L’eau» — d´accord?", '"Well-known', "می‌روم"])
def test_marks_and_punctuation_raise_no_doubt(text):
    assert doubt_about(text) is None


def test_pyasr_reads_what_is_written(tmp_path, sound):
    dropped = {}
    clips = [Clip("my clip", "Ana B", sound, "Yes,\nno!"), Clip("lost", "Ana B", tmp_path / "lost.wav", "no")]
    write_folder(tmp_path / "sv-SE/train", list(audible(clips, dropped)))
    (tmp_path / "sv-SE/lexicon.txt").touch()
    write_languages(tmp_path, ["sv-SE"], "train")
    [language] = read_languages(tmp_path / "languages.toml")
    [read] = read_corpus(language.corpus, need_text=True).utterances
    assert (language.name, read.id, read.speaker, read.text, read.duration) == (
        "sv-SE",
        "my_clip",
        "Ana_B",
        "yes no",
        6,
    )
    assert dropped == {"lost": "no audio"}
    with pytest.raises(InputError, match='two recordings named "my_clip"'):
        write_folder(tmp_path, clips[:1] * 2)


def test_a_languages_own_setting_overrules_the_common_one(tmp_path):
    (tmp_path / "conf").write_text("# note\n* a one\n* b two\nde a drei vier\nfr b cinq\n")
    assert read_conf(tmp_path / "conf", "de") == {"a": "drei vier", "b": "two"}
    (tmp_path / "conf").write_text("* a one\nde a\n")
    with pytest.raises(InputError, match="conf:2"):
        read_conf(tmp_path / "conf", "de")


def test_folds_are_pooled_by_their_words(tmp_path):
    for name, text in {"long": "u a b c", "short": "u dd", "wrong": "u de"}.items():
        (tmp_path / name).write_text(text)
    right, wrong = [tmp_path / "long"] * 2, [tmp_path / "short", tmp_path / "wrong"]
    assert results_table("model", [("a|b", "", *right), ("a|b", "", *wrong)]).splitlines() == [
        "| model | WER % | CER % |",
        "|-------|------:|------:|",
        "| a\\|b  |  25.0 |  20.0 |",
    ]
    assert results_table("m", [("a", "x", *right), ("b", "y", *wrong)]).splitlines()[2:] == [
        "| a |      0.0 |          |",
        "| b |          |    100.0 |",
    ]


def test_the_released_script_of_tables_takes_its_released_flag(tmp_path):
    (text := tmp_path / "text").write_text("u a b")
    line = [sys.executable, ROOT / "utils/results_table.py", "model", "--cell", "mine", "x", text, text]
    assert subprocess.run(line, capture_output=True, text=True, check=True).stdout.endswith("| mine  |      0.0 |\n")


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def test_the_recipes_use_only_what_is_public():
    public = {"pyasr": pyasr.__all__, "pyasr.recipes": pyasr.recipes.__all__}
    used = set()
    for node in (node for path in ROOT.glob("egs/*/local/*.py") for node in nodes(path)):
        if isinstance(node, ast.ImportFrom):
            used |= {(node.module, each.name) for each in node.names}
        elif isinstance(node, ast.Import):
            used |= {each.name.rpartition(".")[::2] for each in node.names}
        elif isinstance(node, ast.Attribute):
            used.add((ast.unparse(node.value), node.attr))
    of_pyasr = {(module, name) for module, name in used if module.partition(".")[0] == "pyasr"}
    assert [each for each in of_pyasr if each[1] not in public.get(each[0], ())] == []
    assert {name for _, name in of_pyasr} >= set(pyasr.recipes.__all__)  # no name is public for nothing
    assert [path for path in ROOT.glob("egs/*/*.sh") if "pyasr._" in path.read_text("utf-8")] == []


@pytest.mark.parametrize("name", pyasr.recipes.__all__)
def test_each_argument_is_documented(name):
    thing = getattr(pyasr.recipes, name)
    assert re.findall(r"^    (\w+): ", inspect.getdoc(thing), re.M) == list(inspect.signature(thing).parameters)


def test_only_the_program_prints():
    files = Path(pyasr.recipes.__file__).parent.glob("*.py")
    assert {path.name for path in files for node in nodes(path) if getattr(node, "id", "") == "print"} == {
        "__main__.py"
    }


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_explains_itself_and_refuses_a_stage_that_it_lacks(recipe, name, copy_of):
    assert "--stage N" in recipe(name, "--help").stdout
    assert recipe(copy_of(name), "--help").stdout == recipe(name, "--help").stdout
    assert "no stage 99" in recipe(name, "--stage", 99, status=2).stderr
    assert "not an option" in recipe(name, "stray", status=2).stderr


def test_a_stage_names_what_it_needs(recipe):
    assert "stage 3 needs the work/data/lm.arpa" in recipe("an4", "--stage", 3, status=2).stderr
