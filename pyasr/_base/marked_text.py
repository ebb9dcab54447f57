"""A transcript with what its file marks as no speech, so that no writing system has to guess it again."""

import re
from collections.abc import Iterable
from typing import NamedTuple

REMARK, SPEAKER = "remark", "speaker's name"


class Remark(NamedTuple):
    kind: str
    start: int
    end: int  # a speaker whom the text does not spell out takes no room in it
    content: str  # without its brackets or colon


class MarkedText(str):
    """It reads and compares as its plain text."""

    __slots__ = ("marks",)
    marks: tuple[Remark, ...]

    def __new__(cls, text: str, marks: Iterable[Remark] = ()) -> "MarkedText":
        made = super().__new__(cls, text)
        made.marks = tuple(marks)
        return made

    def __reduce__(self) -> tuple[type, tuple[str, tuple[Remark, ...]]]:
        return MarkedText, (str(self), self.marks)


def marks_of(text: str | None) -> tuple[Remark, ...]:
    return text.marks if isinstance(text, MarkedText) else ()


def noise(label: str) -> MarkedText:
    label = " ".join(re.sub(r"[\[\]]", " ", label).split()) or "noise"
    return MarkedText(f"[{label}]", [Remark(REMARK, 0, len(label) + 2, label)])


def turn_of(speaker: str, written: str = "") -> MarkedText:
    """What follows it is this speaker's."""
    written = " ".join(written.split())
    return MarkedText(written, [Remark(SPEAKER, 0, len(written), speaker)])


def joined(parts: Iterable[str]) -> str:
    """On one line, with a space between each two, and with their marks."""
    texts, marks, length = [], list[Remark](), 0
    for part in parts:
        marks += (each._replace(start=each.start + length, end=each.end + length) for each in marks_of(part))
        if text := part if marks_of(part) else " ".join(part.split()):
            texts.append(text)
            length += len(text) + 1
    whole = " ".join(texts)
    marks = [each for each in marks if each.start < len(whole)]
    return MarkedText(whole, marks) if marks else whole
