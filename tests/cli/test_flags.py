"""The commands and the Python functions stay in step."""

import inspect

import pytest
import typer.main

import pyasr
from pyasr._cli import run
from pyasr._cli.calling import PRINTING_FLAGS
from pyasr._cli.commands import app
from pyasr._library.learning import MAPPINGS
from pyasr._library.learning.gaussians import TREES
from pyasr._phones.alphabets import ALPHABETS
from pyasr._steps.port.adaptation import UPDATES
from pyasr._steps.port.leaf_start import LEAF_STARTS
from pyasr._steps.train.growing import CRITERIA
from pyasr._steps.train.statistics import TRAININGS
from pyasr._steps.train.training import CODEBOOKS, MIXTURE_SIZES, QUESTIONS, SHARINGS

COMMANDS = typer.main.get_command(app).commands


def flags_of(name):
    return {flag.name: flag for flag in COMMANDS[name].params if flag.name not in PRINTING_FLAGS}


def test_every_public_function_is_a_command():
    functions = {name for name in pyasr.__all__ if inspect.isfunction(getattr(pyasr, name))}
    assert set(COMMANDS) == functions - {"register_front_end", "get_include", "get_library", "get_cmake_dir"}


@pytest.mark.parametrize("name", COMMANDS)
def test_flags_have_the_names_and_defaults_of_the_arguments(name):
    arguments = inspect.signature(getattr(pyasr, name)).parameters
    shown = {key: inspect.Parameter.empty if flag.required else flag.default for key, flag in flags_of(name).items()}
    if name == "port":  # Python has no optional argument before a required one: there, the corpus may be None
        shown["corpus"] = inspect.Parameter.empty
    assert shown == {
        key: argument.default for key, argument in arguments.items() if key not in ("listener", "on_ready")
    }
    for key, flag in flags_of(name).items():
        assert flag.help
        if arguments[key].kind is inspect.Parameter.KEYWORD_ONLY:
            assert "--" + key.replace("_", "-") in flag.opts


@pytest.mark.parametrize(
    ("command", "flag", "choices"),
    [
        ("train", "alphabet", ALPHABETS),
        ("train", "criterion", CRITERIA),
        ("train", "training", TRAININGS),
        ("train", "sharing", SHARINGS),
        ("train", "codebooks", CODEBOOKS),
        ("train", "questions", QUESTIONS),
        ("train", "mixture_sizes", MIXTURE_SIZES),
        ("port", "tree", TREES),
        ("port", "update", UPDATES),
        ("port", "leaf_start", LEAF_STARTS),
        ("port", "mapping", MAPPINGS),
    ],
)
def test_help_names_every_choice(command, flag, choices):
    assert [choice for choice in choices if choice not in flags_of(command)[flag].help] == []


def test_only_given_flags_are_passed_on(monkeypatch):
    calls = []
    monkeypatch.setitem(vars(pyasr), "decode", lambda **given: calls.append(given) or {})
    assert run(["decode", "in", "-o", "out", "--model", "m", "--beam", "9.5", "--no-adapt", "-j", "3"]) == 0
    assert calls == [{"corpus": "in", "output": "out", "model": "m", "beam": 9.5, "adapt": False, "jobs": 3}]
