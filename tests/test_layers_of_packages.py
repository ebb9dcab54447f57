"""The layers of docs/architecture.md: imports point down, and only the command line prints."""

import ast
from pathlib import Path

import pytest

import pyasr

PACKAGE = Path(pyasr.__file__).parent
LAYERS = [  # from the top
    {"_cli"},
    {"_pipelines"},
    {"_library"},
    {"_report", "_guard"},
    {"_steps", "_tree_analysis", "_unit_analysis", "_scoring"},
    {"_model", "_execution", "_lattice"},
    {"_features", "_output", "_lexicon", "_lm"},
    {"_corpus", "_phones"},
    {"_writing"},
    {"_core", "_base"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
LIBRARY = [  # from the top
    {"learning", "interactive"},
    {"recognizer"},
    {"model"},
    {"recognition", "alignment", "tree"},
    {"speech", "statistics", "question", "timed", "digest"},
    {"inputs"},
    {"arguments"},
]
PARTS = sorted(path.parent.name for path in PACKAGE.glob("_*/__init__.py"))


def nodes(part):
    for path in (PACKAGE / part).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported(part):
    for node in nodes(part):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


@pytest.mark.parametrize("part", PARTS)
def test_imports_point_down(part):
    used = {name.split(".")[1] for name in imported(part) if name.startswith("pyasr._")} - {part, "__version__"}
    assert [name for name in used if DEPTH[name] <= DEPTH[part]] == []


@pytest.mark.parametrize("subject", sorted(path.parent.name for path in PACKAGE.glob("_library/*/__init__.py")))
def test_a_subject_imports_only_those_below_it(subject):
    depth = next(depth for depth, names in enumerate(LIBRARY) if subject in names)
    used = {name.split(".")[2] for name in imported(f"_library/{subject}") if name.startswith("pyasr._library.")}
    assert used - {subject} <= set().union(*LIBRARY[depth + 1 :])


def test_only_the_command_line_prints():
    printing = {part for part in PARTS for node in nodes(part) if isinstance(node, ast.Name) and node.id == "print"}
    assert printing == {"_cli"}
