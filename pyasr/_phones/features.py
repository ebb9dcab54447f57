"""Phonological features from panphon's tables, read directly: importing panphon takes over a second."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from pyasr._phones.chart import MARKS

# Place and vowel quality come from the IPA chart instead: on those, panphon's tables disagree with one another.
FEATURES = ("syl", "son", "cont", "lat", "nas", "voi", "sg", "cg", "round", "long")


def _panphon_text(name: str) -> str:
    spec = find_spec("panphon")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("pyasr needs panphon's tables: pip install panphon", name="panphon")
    return (Path(spec.origin).parent / "data" / name).read_text("utf-8")


def panphon_table(name: str) -> list[list[str]]:
    text = unicodedata.normalize("NFC", _panphon_text(name))
    return [row for row in csv.reader(text.splitlines()) if row]


@cache
def _letter_features() -> dict[str, dict[str, str]]:
    header, *rows = panphon_table("ipa_bases.csv")
    return {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}


@cache
def _mark_features() -> dict[str, dict[str, str]]:
    """What each mark changes. Unlike panphon, we let any mark stand on any letter."""
    changes = {"voiced": {"voi": "+"}}
    definitions = _panphon_text("diacritic_definitions.yml").partition("combinations:")[0]
    for definition in definitions.split("- marker:")[1:]:
        marker = definition.split()[0].strip("\"'")
        if marker in MARKS:
            changes[MARKS[marker]] = dict(re.findall(r'(\w+): +"([-+0])"', definition.partition("content:")[2]))
    return changes


def features(letter: str, marks: Iterable[str] = ()) -> frozenset[str]:
    """Those of FEATURES that are + for a letter with these marks."""
    values = dict(_letter_features()[letter])
    marks = set(marks)
    for mark in MARKS.values():
        if mark in marks:
            values.update(_mark_features().get(mark, {}))
    return frozenset(name for name in FEATURES if values[name] == "+")
