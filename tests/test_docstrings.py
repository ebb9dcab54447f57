"""`help()` says what each public argument means."""

import inspect
import re

import pytest

import pyasr

PUBLIC = [getattr(module, name) for module in (pyasr, pyasr.arrays) for name in module.__all__]
CLASSES = [pyasr.Model, pyasr.Speech, pyasr.Tree, pyasr.Recognizer, pyasr.Result, pyasr.Alignment]
METHODS = [getattr(each, name) for each in CLASSES for name in vars(each) if name[0] != "_"]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC + METHODS), pyasr.Recognizer, pyasr.Question, pyasr.Listener]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_each_argument_has_one_line(function):
    described = re.findall(r"^    (\w+): \S", inspect.getdoc(function), re.MULTILINE)
    assert sorted(described) == sorted(inspect.signature(function).parameters.keys() - {"self"})
