"""Option parsing, and the set-up script with a stand-in for Python that notes what it is asked to do."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

RECIPE = f"""#!/usr/bin/env bash
# What it does.
set -euo pipefail
stage=1 work_dir=
source "{ROOT}/utils/parse_options.sh"
# Not help.
printf '%s|' "$stage" "$work_dir" "$@"
"""

PYTHON = """#!/bin/sh
case "$*" in
  "-m venv .venv") mkdir .venv/bin; cp "$0" .venv/bin/python; echo "PATH='$PWD/.venv/bin':\\$PATH" >.venv/bin/activate
    echo venv >>calls ;;
  *sysconfig*) echo "$PWD" ;;
  *--editable*) echo "install $6" >>calls; [ ! -e broken ] && touch pyasr/_core.x.so ;;
  setup.py*) echo build >>calls; touch pyasr/_core.x.so ;;
esac
"""


def parse(tmp_path, *arguments):
    (tmp_path / "run.sh").write_text(RECIPE)
    return subprocess.run(["bash", tmp_path / "run.sh", *arguments], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ([], "1||"),
        (["--stage", "08", "--work-dir=a=b", "rest", "--stage"], "8|a=b|rest|--stage|"),
        (["--work-dir", "a 'b' $c %s", "--", "--stage"], "1|a 'b' $c %s|--stage|"),
        (["--help"], "What it does.\n"),
    ],
)
def test_options_set_variables(tmp_path, arguments, printed):
    result = parse(tmp_path, *arguments)
    assert (result.returncode, result.stdout) == (0, printed)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--stag", "2"], "no option --stag."),
        (["--PATH", "x"], "no option --PATH."),
        (["--stage"], "needs a value"),
        (["--work-dir", "--stage", "2"], "needs a value"),
        (["--stage", "two"], "whole number"),
    ],
)
def test_wrong_options_are_refused(tmp_path, arguments, message):
    result = parse(tmp_path, *arguments)
    assert result.returncode == 2
    assert message in result.stderr


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "a checkout"
    for name in ("setup.py", "CMakeLists.txt", "Python.h", "csrc/a.cc", "pyasr/a.py", "utils/setup.sh"):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    for name in ("utils/setup.sh", "pyproject.toml"):
        shutil.copy(ROOT / name, root / name)
    (tmp_path / "python").write_text(PYTHON)
    (tmp_path / "python").chmod(0o755)
    return root


def set_up(root, *extras, **variables):
    """The steps that were taken, and the message if it failed."""
    (root / "calls").write_text("")
    environment = {"PATH": os.defpath, "PYTHON": str(root.parent / "python"), "CXX": "sh"} | variables
    command = ["bash", "-euc", 'source "$0" "$@"', root / "utils/setup.sh", *extras]
    result = subprocess.run(command, env=environment, cwd=root.parent, capture_output=True, text=True)
    return (root / "calls").read_text().splitlines(), result.stderr if result.returncode else None


def test_only_what_has_changed_is_done_again(checkout):
    assert set_up(checkout, "test") == (["venv", "install .[test]"], None)
    (checkout / "pyasr/a.py").write_text("new")
    assert set_up(checkout, "test") == set_up(checkout) == ([], None)
    assert set_up(checkout, "test", "lint", "pronounce") == (["install .[lint,pronounce]"], None)
    (checkout / "csrc/a.cc").write_text("new")
    assert set_up(checkout, "lint") == (["build"], None)
    (checkout / "pyasr/_core.x.so").unlink()
    assert set_up(checkout) == (["build"], None)
    with (checkout / "pyproject.toml").open("a") as project:
        project.write("# new\n")
    assert set_up(checkout) == (["install ."], None)
    assert set_up(checkout, "test") == (["install .[test]"], None)
    assert set_up(checkout.rename(checkout.with_name("moved"))) == (["venv", "install ."], None)


def test_a_failed_installation_is_tried_again(checkout):
    (checkout / "broken").touch()
    assert "this failed" in set_up(checkout)[1]
    (checkout / "broken").unlink()
    assert set_up(checkout) == (["install ."], None)


@pytest.mark.parametrize(
    ("extras", "variables", "message"),
    [
        ([], {"PYTHON": "python0"}, "there is no python0"),
        ([], {"CXX": "g--"}, "no C++ compiler"),
        (["tests"], {}, 'no extra "tests"'),
    ],
)
def test_what_is_missing_is_named_before_any_work(checkout, extras, variables, message):
    steps, failure = set_up(checkout, *extras, **variables)
    assert steps == []
    assert message in failure


def test_an_environment_of_the_users_own_is_left_alone(checkout):
    (checkout / ".venv").mkdir()
    (checkout / ".venv/mine").touch()
    assert "not made by this script" in set_up(checkout)[1]
    assert (checkout / ".venv/mine").exists()


def test_an_active_environment_is_used_only_when_asked_for(checkout):
    shutil.copy(checkout.parent / "python", checkout.parent / "pyasr")
    path = f"{checkout.parent}:{os.defpath}"
    assert set_up(checkout, PATH=path, PYASR_USE_ACTIVE_ENV="1") == ([], None)
    assert set_up(checkout, PATH=path) == (["venv", "install ."], None)
