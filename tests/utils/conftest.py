"""The recipes' scripts as modules, and a way to run a recipe in the environment of the tests."""

import os
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from pyasr import _cli

ROOT = Path(__file__).parents[2]
sys.path += [str(folder) for folder in sorted(ROOT.glob("egs/*/local"))]


# A recipe calls pyasr dozens of times, and a new Python for each would take longer than the work. So this stand-in
# passes its arguments to the process of the tests, which runs the command and answers with its output and status.
RELAY = """#!/usr/bin/env bash
{{ printf '%s\\0' "$@" && echo; }} >&{requests}
read -r status <&{replies} && cat {printed} && exit "$status"
"""


def run_relaying(command, programs):
    (requests, their_requests), (their_replies, replies) = os.pipe(), os.pipe()
    printed = programs / "printed"
    relay = RELAY.format(requests=their_requests, replies=their_replies, printed=shlex.quote(str(printed)))
    (programs / "pyasr").write_text(relay)
    (programs / "python").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    for name in ("pyasr", "python"):
        (programs / name).chmod(0o755)
    variables = {"PATH": f"{programs}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT), "PYASR_USE_ACTIVE_ENV": "1"}
    theirs, out, err = (their_requests, their_replies), programs / "stdout", programs / "stderr"
    with out.open("w") as stdout, err.open("w") as stderr:
        process = subprocess.Popen(command, env=os.environ | variables, stdout=stdout, stderr=stderr, pass_fds=theirs)
    for descriptor in theirs:
        os.close(descriptor)
    with process, os.fdopen(requests) as asked, os.fdopen(replies, "w") as answers:
        for line in asked:
            with printed.open("w", encoding="utf-8") as output, redirect_stdout(output):
                status = _cli.run(line.split("\0")[:-1])
            print(status, file=answers, flush=True)
    return subprocess.CompletedProcess(command, process.returncode, out.read_text("utf-8"), err.read_text("utf-8"))


@pytest.fixture
def recipe(tmp_path, monkeypatch):
    """Runs egs/NAME/run.sh with tmp_path/"the work" as its work folder, or the script NAME, and checks its status."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bin").mkdir()

    def run(name, *arguments, status=0):
        script = [ROOT / "egs" / name] if name.endswith(".sh") else [ROOT / "egs" / name / "run.sh", "--work=the work"]
        command = [*script, *map(str, arguments)]
        result = run_relaying(command, tmp_path / "bin")
        assert result.returncode == status, result.stderr
        return result

    return run


@pytest.fixture
def copy_of(tmp_path):
    """Copies a recipe to where no utils/ is near, and gives its run.sh."""
    ignored = shutil.ignore_patterns("work", "__pycache__")
    return lambda name: str(shutil.copytree(ROOT / "egs" / name, tmp_path / "my egs" / name, ignore=ignored) / "run.sh")


@pytest.fixture
def table():
    """Reads a file of a data folder."""
    return lambda path: dict(line.split(maxsplit=1) for line in path.read_text("utf-8").splitlines())


@pytest.fixture
def rates():
    """Reads the rows of Markdown tables, by their first cell."""

    def read(text):
        rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]
        return {
            row[0]: [float(cell) for cell in row[1:] if cell] for row in rows if "%" not in row[1] and ":" not in row[1]
        }

    return read
