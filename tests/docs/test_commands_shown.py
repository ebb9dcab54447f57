"""Every `pyasr` command that the README and the manual show, run as it stands on synthetic speech."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from loopback import Loopback
from praatio import textgrid
from synthetic import RATE, SOURCES, TARGET, speak, write_corpus
from typer.main import get_command

import pyasr
from pyasr._cli import run
from pyasr._cli.commands import app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCHEDULER = "tcp://head:8786"


def commands(page):
    """A block with no `pyasr` in it is for another program."""
    blocks = re.findall(r"^```\w*\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    lines = "".join(block for block in blocks if re.search("^pyasr ", block, re.M)).replace("\\\n", "").splitlines()
    return tuple(tuple(shlex.split(line, comments=True)) for line in lines if line.startswith(("pyasr ", "cp ")))


def scripts():
    """Pages that show the same commands are run once."""
    for script, page in {commands(page): page for page in reversed(PAGES) if commands(page)}.items():
        downloads = any(line[1] in ("port", "decode", "download") and "--model" not in line for line in script)
        yield pytest.param(script, id=page.name, marks=[pytest.mark.weights] if downloads else [])


def write_recording(path, utterances, text=True):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, np.concatenate([each.samples for each in utterances]), RATE)
    if text:
        path.with_suffix(".txt").write_text(" ".join(each.text for each in utterances), encoding="utf-8")


@pytest.fixture(scope="module")
def files(tmp_path_factory, languages_toml, source_model, ported_model, target_train, target_test):
    """The files that the pages name."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(languages_toml.parent, folder, dirs_exist_ok=True)
    for name, corpus in {"train": target_train, "test": target_test, "dev": target_test}.items():
        shutil.copytree(corpus.folder, folder / name)
    north = SOURCES["north"]
    shutil.copy(write_corpus(folder / "ru/train", north, speak(north, "ru", speakers=2, each=7)).lexicon, folder / "ru")
    for name, path in {"source.model": source_model, "mine.model": ported_model}.items():
        shutil.copy(path, folder / name)
    shutil.copy(target_train.lexicon, folder)
    for name, each in speak(TARGET, "field", speakers=1, each=10).items():
        write_recording(folder / "recordings" / each.speaker / f"{name}.wav", [each])
    talk = list(speak(TARGET, "talk", speakers=1, each=16).values())
    write_recording(folder / "new-recordings/story.wav", talk[:3], text=False)
    write_recording(folder / "long/interview.wav", talk)
    (folder / "stories.txt").write_text("".join(f"{each.text}\n" for each in talk), encoding="utf-8")
    for name in ("lm.arpa", "news.arpa.gz"):
        pyasr.lm(folder / "train", folder / name)
    pyasr.decode(folder / "test", folder / "decoded", model=ported_model)
    return folder


@pytest.fixture
def workplace(files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "work"))
    (tmp_path / "ELAN_99.0/app/extensions").mkdir(parents=True)  # newer than any real one
    monkeypatch.setenv("ProgramFiles", str(tmp_path))


@pytest.fixture
def cluster(tmp_path):
    started = Loopback(tmp_path)
    started.have_workers(1)
    yield started
    started.close()


@pytest.mark.parametrize("script", list(scripts()))
def test_the_commands_of_a_page_run_in_order(script, workplace, request, monkeypatch):
    monkeypatch.setattr("pyasr._steps.network.training.USUAL_EPOCHS", 0.05)  # or tuning would take minutes
    if script != commands(ROOT / "README.md"):  # the others take the quick encoder
        monkeypatch.setattr("pyasr._pipelines.port.usual_source", lambda *_: "seed-whisper")
    monkeypatch.setattr("uvicorn.Server.run", lambda *_: None)  # or `edit` would not end
    monkeypatch.setattr("webbrowser.open", lambda _: None)
    if any("--tune" in line for line in script):
        request.getfixturevalue("transformers")
    for line in script:
        words = [request.getfixturevalue("cluster").address if word == SCHEDULER else word for word in line]
        status = run(words[1:]) if words[0] == "pyasr" else subprocess.run(words, check=False).returncode
        assert status == 0, shlex.join(line)
        if "-o" in words:
            assert Path(words[words.index("-o") + 1]).exists()
    if script == commands(ROOT / "docs/tutorial.md"):
        assert all(Path(f"out/story.{kind}").exists() for kind in ("TextGrid", "eaf", "srt"))
        assert {"text", "words", "phones"} <= set(
            textgrid.openTextgrid("recordings/interview.TextGrid", False).tierNames
        )
        assert pyasr.check("recordings")["utterances"] > 11  # the interview, as phrases


def test_the_manual_names_every_flag_and_the_commands_page_no_other():
    options = [option for command in get_command(app).commands.values() for option in command.params]
    spellings = [{*option.opts, *option.secondary_opts} for option in options if option.opts[0].startswith("--")]
    flag = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
    named = {name for page in PAGES for name in flag.findall(page.read_text(encoding="utf-8"))}
    assert spellings
    assert [names for names in spellings if not names & named] == []
    listed = set(flag.findall((ROOT / "docs/commands.md").read_text(encoding="utf-8")))
    assert listed - set().union(*spellings) == {"--help", "--version"}


@pytest.mark.weights
def test_the_example_of_another_encoder(workplace, request):
    if not request.config.getoption("--require-weights"):
        pytest.importorskip("transformers")
    example = [
        sys.executable,
        ROOT / "docs/examples/wav2vec2.py",
        "recordings",
        "test",
        "lexicon.txt",
        "lm.arpa",
        "out",
    ]
    subprocess.run(example, check=True)
    assert pyasr.score("test", "out/decoded").wer < 50
