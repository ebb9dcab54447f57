"""The lines of Fish Fillets, read from its Lua scripts without running them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyasr.recipes import read_lines

_STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*\'"""
_COMMENT = r"--\[\[.*?\]\]|--[^\n]*"
# Comments and other strings are matched too, so that a call within one is passed over.
_CALL = re.compile(rf"\b(dialogId|dialogStr)\s*\(((?:\s*(?:{_STRING})\s*,?)*)\s*\)|{_COMMENT}|{_STRING}", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class Line(NamedTuple):
    name: str  # also of its sound file
    font: str
    text: str


def read_dialogue(script: Path) -> Iterator[Line]:
    """`dialogId(name, font, English)` declares a line, and the `dialogStr(text)` after it is the translation."""
    declared: list[str] = []
    for function, arguments in _CALL.findall("\n".join(line for _, line in read_lines(script))):
        strings = [_ESCAPE.sub(_unescape, string[1:-1]) for string in re.findall(_STRING, arguments, re.DOTALL)]
        if function == "dialogId":
            declared = strings
        elif function == "dialogStr":
            if strings and len(declared) >= 2:
                yield Line(declared[0], declared[1], strings[0])
            declared = []


def _unescape(escape: re.Match[str]) -> str:
    return " " if escape[1] in "nrt\n" else escape[1]
