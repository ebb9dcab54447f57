"""Transcriber's .trs files."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._corpus.formats.xml_file import read_xml, time_value
from pyasr._corpus.tiers.tier import Annotation, Span, Tier, media_named, one_line


def read_transcriber(path: Path, encoding: str | None) -> Annotation:
    """A tier for each speaker. A noise becomes a remark in brackets."""
    document = read_xml(path, encoding, "Transcriber", "Trans")
    names = {each.get("id", ""): one_line(each.get("name", "")) for each in document.iter("Speaker")}
    said: dict[str, list[Span]] = {}
    try:
        for turn in document.iter("Turn"):
            for speaker, span in _segments(turn):
                said.setdefault(names.get(speaker) or speaker, []).append(span)
    except ValueError as error:
        raise InputError(f"the Transcriber file is damaged: {error}. Open it and save it again.", path) from None
    tiers = [Tier(name, sorted(spans), name, is_speech=True) for name, spans in said.items()]
    if document.find(".//Comment") is not None:
        tiers.append(Tier("comments", [], is_speech=False))
    audio = document.get("audio_filename", "").strip()
    return Annotation(path, tiers, [media_named(audio)] if audio else [])


def _segments(turn: Element) -> Iterator[tuple[str, Span]]:
    """Sync starts a segment. Where two speak at once, Who starts the part of each."""
    speakers = turn.get("speaker", "").split() or [""]
    speaker, times = speakers[0], [time_value(turn.get("startTime", ""))]
    pieces = {(0, speaker): [turn.text or ""]}
    for mark in turn:
        if mark.tag == "Sync":
            times.append(time_value(mark.get("time", "")))
        elif mark.tag == "Who":
            numbered = {str(number): name for number, name in enumerate(speakers, 1)}
            speaker = numbered.get(mark.get("nb", ""), speaker)
        pieces.setdefault((len(times) - 1, speaker), []).extend((_remark(mark), mark.tail or ""))
    times.append(time_value(turn.get("endTime", "")))
    for (index, speaker), own in pieces.items():
        if text := one_line(" ".join(own)):
            yield speaker, Span(times[index], times[index + 1], text)


def _remark(mark: Element) -> str:
    """Other events take no time: they say something about the words around them."""
    is_noise = mark.tag in ("Event", "Vocal") and mark.get("type", "noise") == "noise"
    takes_time = mark.get("extent", "instantaneous") == "instantaneous"
    return f"[{mark.get('desc', '').strip('[] ') or 'noise'}]" if is_noise and takes_time else ""
