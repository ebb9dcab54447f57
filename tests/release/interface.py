"""Facts about how pyasr is called: its names and arguments, and its commands and flags as `--help` gives them."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

from release.snapshot import NEEDS

import pyasr.recipes


def command(*arguments, folder=None):
    environment = os.environ | {"PYTHONPATH": str(Path(pyasr.__file__).parents[1])}
    line = [sys.executable, "-m", "pyasr", *arguments]
    return subprocess.run(line, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)


def python_names():
    subjects = {}
    model = pyasr.Model.load(Path(__file__).parents[1] / "model/formats/1.model")
    for module in (pyasr, pyasr.arrays, pyasr.recipes):
        subjects[module.__name__] = list(module.__all__)
        for name in module.__all__:
            thing, subject = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing):
                members = {key: getattr(model if thing is pyasr.Model else thing, key) for key in _members(thing)}
                subjects[subject] = [f"{key} {'method' if callable(it) else 'value'}" for key, it in members.items()]
                subjects |= {f"{subject}.{key}": _arguments(it) for key, it in members.items() if callable(it)}
            elif callable(thing):
                subjects[subject] = _arguments(thing)
    subjects["pyasr"] += ["__version__"] * isinstance(pyasr.__version__, str)
    subjects["pyasr.InputError"] += [f"is {base.__name__}" for base in pyasr.InputError.__mro__[1:-2]]
    subjects["pyasr.InputError"] += _arguments(pyasr.InputError)
    return subjects


def _members(kind):
    return [name for name in dir(kind) if not name.startswith("_") and not hasattr(Exception, name)]


def _arguments(function):
    facts = []
    for place, each in enumerate(it for it in inspect.signature(function).parameters.values() if it.name != "self"):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            facts.append(f"#{place + 1} {each.name}")
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            facts.append(each.name if each.default is each.empty else f"{each.name} = {each.default!r}")
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts.append(f"{NEEDS} {each.name}")
    return facts


def commands():
    overview = command("--help").stdout
    names = re.findall(r"^  (\w[\w-]*)", overview.partition("\nCommands:")[2], re.MULTILINE)
    subjects = {"command pyasr": names + _flags(overview)}
    for name in names:
        page = command(name, "--help").stdout
        places = page.partition("[OPTIONS]")[2].partition("\n\n")[0].split()
        facts = [f"#{number} {'many' if '...' in each else 'one'}" for number, each in enumerate(places, 1)]
        facts += [f"#{number} one" for number, each in enumerate(places, 1) if "..." in each]
        facts += [f"{NEEDS} #{number}" for number, each in enumerate(places, 1) if not each.startswith("[")]
        subjects[f"command {name}"] = facts + _flags(page)
    return subjects


def _flags(page):
    facts = []
    for entry in re.split(r"\n  (?=-)", page.partition("\nOptions:")[2].partition("\n\n")[0])[1:]:
        head, text = re.split(r"  |\n", entry)[0], " ".join(entry.split())
        names = re.findall(r"(?<!\S)--?[\w-]+", head)
        default = re.search(r"\[default: (.*)\]$", text)
        fact = ("switch" if head.endswith(names[-1]) else "value") + (f" = {default[1]}" if default else "")
        facts += [f"{name} {fact}" for name in names]
        if text.endswith("[required]"):
            facts.append(f"{NEEDS} {max(names, key=len)}")
        elif not default:
            facts += [f"{name} {fact} unset" for name in names]
    return facts
