"""The measures of the benchmark's long recordings, on input whose answer is known."""

import sys

import numpy as np
import pytest
import soundfile

from benchmarks.confidence import are_right, separation
from benchmarks.joined import Place, agreement, join, marks
from benchmarks.processes import BenchmarkError, usage
from pyasr._corpus import read_corpus


def test_faults_change_the_text_or_the_audio_where_they_are_said_to(tmp_path):
    for number in range(24):
        soundfile.write(tmp_path / f"{number:02}.wav", np.linspace((number + 1) / 64, 0, 8000), 16000)
        (tmp_path / f"{number:02}.txt").write_text(f"a{number} b{number}")
    places = join(read_corpus(tmp_path, need_text=True).utterances, tmp_path / "out", faulty=True)
    faults = {name: place for name, place in places.items() if place.fault}
    assert faults == {"04": (2, 2, "unspoken"), "12": (5.5, 6, "wrong"), "20": (9.5, 10, "unwritten")}
    heard = soundfile.read(tmp_path / "out/joined.wav")[0][::8000] * 64 - 1
    assert heard.tolist() == [number for number in range(24) if number != 4]
    words, true = (tmp_path / "out/text").read_text().split()[1:], [f"{a}{n}" for n in range(24) for a in "ab"]
    assert words[24:26] != true[24:26]
    assert words[:24] + words[26:] == true[:24] + true[26:40] + true[42:]


def test_a_lost_word_misses_both_its_times(tmp_path):
    (tmp_path / "cut").write_text("u 1 0.1 0.2 a\nu 1 0.3 0.2 lost\nv 1 0 1 faulty\n")
    (tmp_path / "whole").write_text("joined 1 10.12 0.21 a\n")
    places = {"u": Place(10, 11, ""), "v": Place(11, 12, "wrong")}
    assert agreement(tmp_path / "cut", tmp_path / "whole", places) == {"within_20ms": 25, "within_50ms": 50}


def test_marks_are_counted_by_the_faults_that_they_touch(tmp_path):
    (tmp_path / "marks").write_text("head\nj\tj\t0.5\t1.5\nj\tj\t10.2\t10.3\nj\tj\t30\t31\n")
    places = [Place(0, 2, "wrong"), Place(10, 10, "unspoken"), Place(20, 22, "wrong"), Place(30, 32, "")]
    found = marks(tmp_path / "marks", dict(zip("abcd", places, strict=True)))
    assert found == {"unwritten": "0 of 0", "unspoken": "1 of 1", "wrong": "1 of 2", "false": 1}


def test_the_area_is_the_share_of_pairs_in_the_right_order():
    right = are_right(["a", "x", "c", "y"], ["a", "b", "c", "d"])
    assert right.tolist() == [True, False, True, False]
    assert separation(np.array([0.9, 0.6, 0.4, 0.1]), right)["auc"] == 0.75
    assert separation(np.full(4, 0.5), right)["nce"] == 0


def test_the_peak_memory_is_the_commands_own(tmp_path):
    small, large = (usage([sys.executable, "-c", f"b'x' * {size}"], tmp_path / "log") for size in (0, 100_000_000))
    assert large["peak_mb"] - small["peak_mb"] == pytest.approx(100, abs=10)
    with pytest.raises(BenchmarkError, match="exit status 3"):
        usage([sys.executable, "-c", "raise SystemExit(3)"], tmp_path / "log")
