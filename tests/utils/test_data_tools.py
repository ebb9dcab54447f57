"""Validating, subsetting and combining data folders."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from synthetic import write_table

from pyasr._corpus import read_corpus
from pyasr.recipes.__main__ import main

UTILS = Path(__file__).parents[2] / "utils"
SECONDS = {"ana-1": 0.5, "ana-2": 0.1, "ana-3": 0.6, "ben-1": 0.4, "ben-2": 0.2, "čeněk-1": 0.3}


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    """`whole` has paths relative to itself and a file for each utterance; `cut` has segments and no utt2spk."""
    monkeypatch.chdir(tmp_path)
    whole, cut = Path("whole"), Path("cut")
    whole.mkdir(), cut.mkdir()
    for name, seconds in (SECONDS | {"long": 2}).items():
        soundfile.write(whole / f"{name}.wav", np.sin(np.arange(int(8000 * seconds))) / 2, 8000)
    write_table(whole / "wav.scp", {name: f"{name}.wav" for name in SECONDS})
    write_table(whole / "text", {name: f"says {name}" for name in SECONDS})
    write_table(whole / "utt2spk", {name: name[:-2] for name in SECONDS})
    write_table(whole / "spk2gender", {"ana": "f", "ben": "m", "čeněk": "m"})
    write_table(cut / "wav.scp", {"r1": "whole/long.wav", "r2": "whole/ana-3.wav"})
    write_table(cut / "segments", {"b": "r1 1 2", "a": "r1 0 1", "c": "r2 0.1 0.5"})
    write_table(cut / "text", {"a": "one", "b": "two", "c": "three"})


@pytest.fixture
def tool(capsys):
    def run(line):
        script, *arguments = line.split()
        try:
            main([script.removesuffix(".sh").replace("_", "-"), *arguments])
        except SystemExit as stop:
            return (1, stop.code) if isinstance(stop.code, str) else (stop.code, capsys.readouterr().err)
        return 0, capsys.readouterr().err

    return run


def heard(folder):
    corpus = read_corpus(folder, need_text=True)
    assert corpus.skipped == []
    return {u.id: (u.speaker, u.text, Path(u.source.location.name).name, u.start, u.end) for u in corpus.utterances}


@pytest.mark.parametrize(
    ("arguments", "ids"),
    [
        ("whole 2", "ana-2 ben-2"),
        ("--first whole 2", "ana-1 ana-2"),
        ("--last whole 2", "ben-2 čeněk-1"),
        ("--shortest whole 3", "ana-2 ben-2 čeněk-1"),
        ("--per-spk whole 2", "ana-1 ana-3 ben-1 ben-2 čeněk-1"),
        ("--speakers whole 1", "ben-1 ben-2"),
        ("--utt-list list whole", "ana-3"),
        ("--spk-list list whole", "ben-1 ben-2"),
        ("--last cut 1", "c"),
    ],
)
def test_subset(tool, arguments, ids):
    Path("list").write_text("ana-3 and more\nben\n")
    assert tool(f"subset_data_dir.sh {arguments} far/part")[0] == 0
    assert heard("far/part") == {name: (heard("whole") | heard("cut"))[name] for name in ids.split()}
    assert tool("validate_data_dir.sh far/part") == (0, "")


def test_combine_gives_segments_to_all_and_drops_what_only_some_have(tool):
    assert tool("combine_data.sh both whole")[0] == 0 and Path("both/spk2gender").exists()
    assert tool("combine_data.sh both whole cut whole") == (0, "Warning: spk2gender is left out, as cut has none.\n")
    assert heard("both") == heard("whole") | heard("cut")
    assert not Path("both/spk2gender").exists()
    assert "r1 a b\n" in Path("both/spk2utt").read_text("utf-8")
    assert tool("validate_data_dir.sh --no-spk-sort both") == (0, "")


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("subset_data_dir.sh whole 7 out", "it has 6 utterances"),
        ("subset_data_dir.sh whole out", "give either"),
        ("subset_data_dir.sh whole 2 whole", "would be lost"),
        ("subset_data_dir.sh --utt-list cut/text whole out", "none of its ids"),
        ("combine_data.sh out whole nowhere", "no data folder"),
        ("combine_data.sh whole whole cut", "its spk2gender would be lost"),
        ("combine_data.sh out cut other", 'other/wav.scp: "r1" has another value in cut/wav.scp'),
    ],
)
def test_refusals_change_nothing(tool, line, complaint):
    Path("other").mkdir()
    write_table(Path("other/wav.scp"), {"r1": "whole/ana-1.wav"})
    before = heard("whole")
    status, message = tool(line)
    assert status == 2 and complaint in message
    assert heard("whole") == before and not Path("out").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint", "excuse"),
    [
        ("whole/text", "ana-2 says", "ana-9 says", 'utt2spk needs, such as "ana-2"', ""),
        ("whole/text", "ana-2 says ana-2", "ana-2", "transcript is empty", "--no-text"),
        ("whole/utt2spk", "ana-2 ana", "ana-1 ana", "utt2spk:2 repeats the id of line 1", ""),
        ("whole/wav.scp", "ana-2.wav", "gone.wav", "no such file: gone.wav", "--no-wav"),
        ("whole/spk2gender", "ben m\n", "", 'such as "ben"', ""),
        ("cut/segments", "r1 1 2", "r1 1 9", "outside its recording", "--no-wav"),
        ("cut/segments", "r1 1 2", "r1 1,5 2", "segments:1", ""),
    ],
)
def test_validate_names_each_fault(tool, name, old, new, complaint, excuse):
    path = Path(name)
    assert tool(f"validate_data_dir.sh --no-feats {path.parent}")[0] == 0
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    status, message = tool(f"validate_data_dir.sh {path.parent}")
    assert status == 1 and complaint in message
    assert tool(f"validate_data_dir.sh {excuse} {path.parent}")[0] == (0 if excuse else 1)


def test_validate_compares_spk2utt_and_warns_of_what_only_kaldi_minds(tool):
    status, warnings = tool("validate_data_dir.sh cut")
    assert status == 0 and "no utt2spk or spk2utt" in warnings and "segments sorted" in warnings
    write_table(Path("whole/spk2utt"), {"ana": "ana-1 ana-2", "ben": "ana-3 ben-1 ben-2", "čeněk": "čeněk-1"})
    assert tool("validate_data_dir.sh whole") == (1, 'whole/spk2utt: it disagrees with utt2spk on what "ana" says.')


def test_commands_are_copied_and_not_run(tool):
    write_table(Path("cut/wav.scp"), {"r1": "touch ran |", "r2": "touch ran |"})
    assert tool("subset_data_dir.sh cut 1 part")[0] == tool("validate_data_dir.sh part")[0] == 0
    assert Path("part/wav.scp").read_text() == "r1 touch ran |\n" and not Path("ran").exists()


def test_the_scripts_run_through_a_link():
    Path("utils").symlink_to(UTILS)
    line = "utils/subset_data_dir.sh whole 2 part && utils/combine_data.sh both part cut"
    line += " && utils/validate_data_dir.sh both"
    variables = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "PYTHONPATH": str(UTILS.parent)}
    done = subprocess.run(line, shell=True, env=os.environ | variables, capture_output=True, text=True, check=True)
    assert done.stdout.endswith("both: valid; utterances 5, speakers 4\n")
