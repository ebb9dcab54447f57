"""Subtitles: SubRip and WebVTT."""

import html
import re
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_text
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, one_line

_CLOCK = r"(?:(\d{1,2}):)?(\d\d?):(\d\d?)(?:[.,:](\d{1,3}))?"
_TIMES = re.compile(rf"{_CLOCK} *-+ ?> *{_CLOCK}(?:\s.*)?")
_DAMAGED_TIMES = re.compile(r"\d[:.,]\d\S{0,12} *-->|--> *\d+[:.,]\d|^\d+:\d\d:\d\d[.,]\d+\W+\d+:")
_NO_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s([^<>]*)>|</v>")
# Only the formats' own tags: <laughs> is the transcriber's.
_STYLING = re.compile(
    r"<rt>[^<]*(?:</rt>)?|</?(?:[ibusc]|ruby)(?:\.[^\s<>]*)?>|</?(?:font|lang)(?:\s[^<>]*)?>|<\d[\d:.]*>|"
    r"\{\\[^{}]*\}|\{/?[ibu]\}|\u2060",
    re.IGNORECASE,
)


def read_subtitles(path: Path, encoding: str | None) -> Annotation:
    """A tier for each voice.

    pysubs2 adds notes, cue names and any cue with damaged times to the text before them, and gives no line.
    """
    said: dict[str, list[Span]] = {}
    for start, end, lines in _cues(read_text(path, encoding), path):
        parts = _VOICE.split(re.sub(r"(?i)<br ?/?>|\\N", " ", " ".join(lines)))
        voices: dict[str, list[str]] = {}
        for voice, text in zip(["", *parts[1::2]], parts[::2], strict=True):
            voices.setdefault(_plain(voice or ""), []).append(text)
        for voice, texts in voices.items():
            if text := _plain(" ".join(texts)):
                said.setdefault(voice, []).append(Span(start, end, text))
    return Annotation(path, [Tier(voice, sorted(spans), voice, is_speech=True) for voice, spans in said.items()])


def _cues(text: str, path: Path) -> list[tuple[float, float, list[str]]]:
    lines = [line.strip() for line in text.split("\n")]
    is_vtt = text.lstrip().startswith("WEBVTT")
    cues: list[tuple[float, float, list[str]]] = []
    in_note = False
    for number, (before, line, after) in enumerate(zip(["", *lines], lines, [*lines[1:], ""], strict=False), 1):
        is_name = _TIMES.fullmatch(after) and (line.isdecimal() or (is_vtt and not before))
        if times := _TIMES.fullmatch(line):
            cues.append((_seconds(*times.groups()[:4]), _seconds(*times.groups()[4:]), []))
            in_note = False
        elif not line or (is_vtt and not before and _NO_CUE.match(line)):
            in_note = bool(line)
        elif in_note or is_name or (line.isdecimal() and not before and not after):
            continue
        elif _DAMAGED_TIMES.search(line):
            raise InputError(f"{excerpt(line)} should be like 00:01:02,500 --> 00:01:04,000.", path, number)
        elif cues:
            cues[-1][2].append(line)
        elif not line.isdecimal():
            raise InputError(f"{excerpt(line)} stands before the first times: remove it.", path, number)
    return cues


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return round(3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}"), 3)


def _plain(text: str) -> str:
    """Only whole entities count: "a&nota" is not "a¬a"."""
    return one_line(re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), _STYLING.sub("", text)))
