"""Subtitles: SubRip, and WebVTT as the W3C specifies it."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pyasr._base.errors import InputError
from pyasr._base.speaker_labels import speaker_names
from pyasr._base.text import read_text
from pyasr._corpus.formats.turns import known_label, person_of
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, excerpt, one_line

_CLOCK = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[.,:](\d{1,3}))?"
_TIMES = re.compile(rf"{_CLOCK}\s*-+ ?>\s*{_CLOCK}(?:\s.*)?")
_DAMAGED_TIMES = re.compile(r"\d[:.,]\d\S{0,12}\s*-->|-->\s*\d+[:.,]\d|^\d+:\d\d:\d\d[.,]\d+\W+\d+:")
_NO_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_VOICE = re.compile(r"(<v(?:\.[^\s<>]*)?(?:\s[^<>]*)?>|</v>)")
_CLASSES = r"(?:\.[^\s<>]*)?"
# Only the formats' own tags: <laughs> is the transcriber's.
_STYLING = re.compile(
    rf"<rt{_CLASSES}>.*?(?:</rt>|(?=</ruby>)|$)|</?(?:[ibusc]|ruby){_CLASSES}>|</?(?:font|lang){_CLASSES}(?:\s[^<>]*)?>|"
    r"<\d[\d:.]*>|\[\d\d:\d\d:\d\d\]|\{\\[^{}]*\}|\{/?[ibu]\}|[\u2060\u200e\u200f\u202a-\u202e]",
    re.IGNORECASE,
)
_GAP = 0.15  # seconds, at most, between cues that show the same words
_FLASH = 0.1  # seconds: a cue this short is only there to move the lines


class _Line(NamedTuple):
    voice: str
    text: str


class _Cue(NamedTuple):
    start: float
    end: float
    lines: list[_Line]
    markup: str


def read_subtitles(path: Path, encoding: str | None) -> Annotation:
    """A tier for each speaker, with each word once.

    pysubs2 adds notes, cue names and any cue with damaged times to the text before them, and gives no line.
    """
    cues = [_Cue(a, b, _lines(own), "\n".join(own)) for a, b, own in _cues(read_text(path, encoding), path)]
    cues = _unrolled(_without_highlights(cues))
    lines = [line for cue in cues for line in cue.lines]
    names = speaker_names([line.text for line in lines]) | {line.voice for line in lines}
    said: dict[str, list[Span]] = {}
    named = ""  # a label holds until the next
    for cue in cues:
        own: dict[str, list[str]] = {}
        if not _VOICE.sub("", cue.markup).strip():  # it awaits its text
            own[next(map(_voice, _VOICE.findall(cue.markup)), "") or named] = []
        for voice, text in cue.lines:
            if label := known_label(text, names):
                named, text = label.name, text[label.length :].removesuffix("//")
            if text:
                own.setdefault(voice or named, []).append(text)
        for speaker, texts in own.items():
            said.setdefault(speaker, []).append(Span(cue.start, cue.end, one_line(" ".join(texts))))
    classes = {_voice(tag) for cue in cues for tag in _VOICE.findall(cue.markup) if len(tag.split()) == 1}
    tiers = [
        Tier(name, sorted(spans), name, is_speech=True, person="" if name in classes - {""} else person_of(name))
        for name, spans in said.items()
    ]
    return Annotation(path, tiers)


def _voice(tag: str) -> str:
    """Its name, or for want of one its classes."""
    kind, _, name = one_line(tag.strip("<>")).partition(" ")
    return _plain(name) or kind[2:].strip(".")


def _lines(written: Iterable[str]) -> list[_Line]:
    parts = _VOICE.split(re.sub(r"(?i)<br ?/?>|\\N", "\n", "\n".join(written)))
    voices = zip(["", *map(_voice, parts[1::2])], parts[::2], strict=True)
    return [_Line(voice, text) for voice, own in voices for line in own.split("\n") if (text := _plain(line))]


def _without_highlights(cues: list[_Cue]) -> list[_Cue]:
    """Cues that differ only in which word stands out are one."""
    merged: list[_Cue] = []
    run: set[str] = set()  # the markups of the last
    for cue in cues:
        last = merged[-1] if merged else None
        is_same = last is not None and cue.lines == last.lines and cue.start - last.end <= (2 if len(run) > 1 else 1)
        is_new = cue.markup not in run or (len(run) > 1 and not _STYLING.search(cue.markup))
        is_new &= len(run) > 1 or cue.end - cue.start >= _FLASH or _STYLING.search(cue.markup) is not None
        if last and cue.lines and is_same and is_new and any(map(_STYLING.search, [cue.markup, *run])):
            merged[-1] = last._replace(end=max(cue.end, last.end))
            run.add(cue.markup)
        else:
            merged.append(cue)
            run = {cue.markup}
    return merged


def _unrolled(cues: list[_Cue]) -> list[_Cue]:
    """Captions that roll up, or that grow a word at a time, show again what the cue before has shown."""
    shown = [0, *(_words_shown(*pair) for pair in pairwise(cues))]
    moves = sum(0 < count < _count(cue.lines) for count, cue in zip(shown, cues, strict=False))
    flashes = sum(count > 0 and cue.end - cue.start < _FLASH for count, cue in zip(shown, cues, strict=False))
    if not flashes and (moves < 2 or moves < len(cues) / 3):  # a speaker may repeat herself
        return cues
    return list(_new_words(cues, shown))


def _new_words(cues: list[_Cue], shown: list[int]) -> Iterator[_Cue]:
    for cue, count in zip(cues, shown, strict=False):
        lines = []
        for voice, text in cue.lines:
            words = text.split()
            lines += [_Line(voice, " ".join(words[count:]))] if words[count:] else []
            count = max(count - len(words), 0)
        if lines:
            yield cue._replace(lines=lines)


def _words_shown(before: _Cue, cue: _Cue) -> int:
    """How many of the cue's first words are the last lines of the one before. A line that it adds is always new."""
    if cue.start - before.end > _GAP:
        return 0
    words = [word for line in cue.lines for word in line.text.split()]
    most = len(words) - (cue.end - cue.start >= _FLASH and len(cue.lines) > 1)
    for first in range(max(len(before.lines) - 4, 0), len(before.lines)):
        old = [word for line in before.lines[first:] for word in line.text.split()]
        if len(old) <= most and words[: len(old)] == old:
            return len(old)
    return 0


def _count(lines: Iterable[_Line]) -> int:
    return sum(len(line.text.split()) for line in lines)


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
