"""Transcriber's .trs files."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._base.marked_text import joined, noise
from pyasr._corpus.formats.xml_file import read_xml, time_value
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, media_named, one_line

_SHORTEST_BLANK = 0.1  # seconds


def read_transcriber(path: Path, encoding: str | None) -> Annotation:
    """A tier for each speaker."""
    document = read_xml(path, encoding, "Transcriber", "Trans")
    people = {each.get("id", ""): each for each in document.iter("Speaker")}
    names = {key: one_line(each.get("name", "")) for key, each in people.items()}
    said: dict[str, list[Span]] = {}
    try:
        for turn in document.iter("Turn"):
            for speaker, span in _segments(turn):
                said.setdefault(names.get(speaker) or speaker, []).append(span)
    except ValueError as error:
        raise InputError(f"the Transcriber file is damaged: {error}. Open it and save it again.", path) from None
    everywhere = {names[key] for key, each in people.items() if each.get("scope") == "global"}
    tiers = [
        Tier(
            name,
            sorted(span for span in spans if span.text),
            name,
            is_speech=True,
            person=name if name in everywhere else None if name in names.values() else "",
            blanks=tuple(span for span in spans if not span.text),
        )
        for name, spans in said.items()
    ]
    if document.find(".//Comment") is not None:
        tiers.append(Tier("comments", [], is_speech=False))
    audio = document.get("audio_filename", "").strip()
    return Annotation(path, tiers, [media_named(audio)] if audio else [])


def _segments(turn: Element) -> Iterator[tuple[str, Span]]:
    """Sync starts a segment. Where two speak at once, Who starts the part of each."""
    speakers = turn.get("speaker", "").split() or [""]
    speaker, times = speakers[0], [time_value(turn.get("startTime", ""))]
    segments = [{speaker: [turn.text or ""]}]
    for mark in turn:
        if mark.tag == "Sync":
            times.append(time_value(mark.get("time", "")))
            segments.append({})
        elif mark.tag == "Who":
            numbered = {str(number): name for number, name in enumerate(speakers, 1)}
            speaker = numbered.get(mark.get("nb", ""), speaker)
        segments[-1].setdefault(speaker, []).extend((_noise(mark), mark.tail or ""))
    times.append(time_value(turn.get("endTime", "")))
    for (start, end), parts in zip(pairwise(times), segments, strict=True):
        texts = {speaker: text for speaker, own in parts.items() if (text := joined(own))}
        blank = {next(iter(parts)): ""} if end - start >= _SHORTEST_BLANK else {}
        yield from ((speaker, Span(start, end, text)) for speaker, text in (texts or blank).items())


def _noise(mark: Element) -> str:
    """Other events take no time: they say something about the words around them."""
    is_noise = mark.tag in ("Event", "Vocal") and mark.get("type", "noise") == "noise"
    takes_time = mark.get("extent", "instantaneous") == "instantaneous"
    return noise(mark.get("desc", "")) if is_noise and takes_time else ""
