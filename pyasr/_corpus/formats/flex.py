"""The interlinear texts that FLEx exports."""

from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._corpus.formats.xml_file import linked_paths, read_xml, time_value
from pyasr._corpus.tiers.tier import Annotation, Media, Span, Tier, excerpt, one_line, untimed

_Line = tuple[str, str]  # an item's type and writing system
_BASELINE = ("txt", "")


def read_flex(path: Path, encoding: str | None) -> Annotation:
    """A tier for each line of each speaker. The baseline is the speech. Phrases have times if they came from ELAN."""
    texts = list(read_xml(path, encoding, "FLEx", "document").iter("interlinear-text"))
    tiers: list[Tier] = []
    media: list[Media] = []
    for number, text in enumerate(texts, 1):
        links = {each.get("guid"): linked_paths(each.get("location", "")) for each in text.iter("media")}
        links = {guid: paths for guid, paths in links.items() if paths}
        phrases = text.findall(".//phrases/*")  # older versions call them words
        by_link: dict[str | None, list[Element]] = {}
        for phrase in phrases:
            link = phrase.get("media-file")
            by_link.setdefault(link if link in links else next(iter(links), None), []).append(phrase)
        titles = _titles(text) or (f"text {number}",)
        for link, own in by_link.items():
            try:
                found = _tiers(own)
            except ValueError as error:
                raise InputError(f"the FLEx file is damaged: {error}. Export it again.", path) from None
            if len(texts) > 1 or len(by_link) > 1:
                recording = Media(links.get(link, ()), titles=titles)
                found = [replace(tier, recording=recording) for tier in found]
            tiers += found
        media += [Media(paths, titles=titles) for paths in links.values()] or [Media((), titles=titles)]
    return Annotation(path, tiers, media)


def _titles(text: Element) -> tuple[str, ...]:
    items = [*text.findall("item[@type='title']"), *text.findall("item[@type='title-abbreviation']")]
    return tuple(filter(None, (one_line(item.text or "") for item in items)))


def _tiers(phrases: list[Element]) -> list[Tier]:
    is_timed = any(map(_times, phrases))
    spans: dict[tuple[_Line, str], list[Span]] = {}
    lost: dict[tuple[_Line, str], list[str]] = {}
    for phrase in phrases:
        speaker, lines = one_line(phrase.get("speaker", "")) if is_timed else "", _lines(phrase)
        if not any(line[0] == "txt" for line in lines) and _times(phrase):  # it awaits its text
            lines[_BASELINE] = ""
        baseline = next((line for line in lines if line[0] == "txt"), None)
        for line, text in lines.items():
            # A phrase may be in another writing system than the rest, and is speech all the same.
            key = _BASELINE if line == baseline else line, speaker
            own = spans.setdefault(key, [])
            if (times := _times(phrase)) or not is_timed:
                start, end = times or (0, 0)
                own.append(Span(start, end, text))
            else:
                lost.setdefault(key, []).append(f"the phrase {excerpt(text)} has no times")
    return [
        Tier(
            "-".join(filter(None, line)) + (f"@{speaker}" if speaker else ""),
            sorted(own) if is_timed else untimed(*(span.text for span in own)),
            speaker,
            is_speech=line == _BASELINE,
            lost=tuple(lost.get((line, speaker), ())),
        )
        for (line, speaker), own in spans.items()
    ]


def _times(phrase: Element) -> tuple[float, float] | None:
    start, end = phrase.get("begin-time-offset"), phrase.get("end-time-offset")
    return (time_value(start) / 1000, time_value(end) / 1000) if start and end else None


def _lines(phrase: Element) -> dict[_Line, str]:
    """The phrase's own items, then its words. Its text is often there only word by word."""
    lines = {_line(item): one_line(item.text or "") for item in phrase.findall("item")}
    words = [word.find("item[@type='txt']") for word in phrase.findall("words/word")]
    first = next((item for item in words if item is not None), None)
    joined: dict[_Line, list[str]] = {} if first is None else {_line(first): []}
    for word, own in zip(phrase.findall("words/word"), words, strict=True):
        for item in word.findall("item"):
            kind, system = _line(item)
            if first is not None and (item is own or kind == "punct"):
                joined[_line(first)].append(item.text or "")
            elif kind != "punct":
                joined.setdefault((kind if kind == "txt" else f"word-{kind}", system), []).append(item.text or "")
    for item in phrase.findall("words/word/morphemes/morph/item"):
        joined.setdefault((f"morph-{item.get('type', '')}", item.get("lang", "")), []).append(item.text or "")
    for line, texts in joined.items():
        lines[line] = lines.get(line) or one_line(" ".join(texts))
    return {line: text for line, text in lines.items() if text}


def _line(item: Element) -> _Line:
    return item.get("type", ""), item.get("lang", "")
