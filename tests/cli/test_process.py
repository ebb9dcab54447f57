"""What only a process of its own can show: imports, locales, signals and broken streams."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import pyasr

PYASR = [sys.executable, "-m", "pyasr"]


def start(arguments, stdout=subprocess.PIPE, **variables):
    environment = {**os.environ, "PYTHONPATH": str(Path(pyasr.__file__).parents[1]), **variables}
    return subprocess.Popen([*PYASR, *arguments], stdout=stdout, stderr=subprocess.PIPE, env=environment)


def finish(process):
    stdout, stderr = process.communicate(timeout=120)
    return process.returncode, (stdout or b"").decode(), stderr.decode()


@pytest.fixture
def transcripts(tmp_path):
    (tmp_path / "text").write_text("один a\nдва b\n", encoding="utf-8")
    (tmp_path / "utt2spk").write_text("один Žofie\nдва Žofie\n", encoding="utf-8")
    (tmp_path / "heard").write_text("один a\n", encoding="utf-8")
    return tmp_path


def test_help_loads_nothing_slow():
    status, stdout, imports = finish(start(["decode", "--help"], PYTHONPROFILEIMPORTTIME="1"))
    modules = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert status == 0 and "--lm-weight" in stdout
    assert modules & {"typer", "numpy", "rich", "pydantic", "pyasr._core"} == {"typer"}


def test_output_is_utf8_in_an_ascii_locale(transcripts):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    status, stdout, stderr = finish(start(["score", transcripts, transcripts / "heard"], **ascii_only))
    assert status == 0 and "Žofie" in stdout and "два" in stderr


def test_a_closed_pipe_is_quiet(transcripts):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(["score", transcripts, transcripts], stdout=writing)
    os.close(writing)
    assert finish(process) == (1, "", "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.posix
def test_a_full_disk_is_one_message(transcripts):
    with Path("/dev/full").open("wb") as full:
        process = start(["score", transcripts, transcripts], stdout=full)
    assert finish(process) == (2, "", "Error: No space left on device.\n")


def test_an_unknown_vector_path_is_one_message(target_train, tmp_path):
    arguments = ["train", target_train.folder, "--lexicon", target_train.lexicon, "-o", tmp_path / "model"]
    status, _, stderr = finish(start(arguments, PYASR_VECTOR="abacus"))
    assert status == 2 and stderr.startswith("Error: PYASR_VECTOR=abacus") and stderr.count("\n") == 1


@pytest.mark.posix
def test_ctrl_c_is_quiet_and_leaves_no_model(languages_toml, tmp_path, tmp_path_factory):
    """The run is long, so that the signal comes before its end, and what it leaves in the cache meets no other test."""
    arguments = ["train", languages_toml, "-o", tmp_path / "model", "--tree-passes", "10", "--augment", "5"]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a child of a background job would ignore it
    process = start(arguments, XDG_CACHE_HOME=str(tmp_path_factory.mktemp("cache")))
    signal.signal(signal.SIGINT, before)
    assert any(line.startswith(b"Features") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    status, stdout, stderr = finish(process)
    assert (status, stdout) == (130, "")
    assert [line for line in stderr.splitlines() if ": done in " not in line] == []
    assert list(tmp_path.iterdir()) == []
