"""`help()` says what each public argument means."""

import inspect
import re

import pytest

import pyasr

PUBLIC = [getattr(module, name) for module in (pyasr, pyasr.arrays) for name in module.__all__]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC), pyasr.Model.load, pyasr.Model.save, pyasr.Model.transcribe]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_each_argument_has_one_line(function):
    described = re.findall(r"^    (\w+): \S", inspect.getdoc(function), re.MULTILINE)
    assert sorted(described) == sorted(inspect.signature(function).parameters.keys() - {"self"})
