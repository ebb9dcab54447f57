"""ELAN's annotation files."""

from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._corpus.formats.xml_file import linked_paths, read_xml, time_value
from pyasr._corpus.tiers.tier import Annotation, Media, Span, Tier

_LONGEST_CHAIN = 50  # of dependent tiers; a longer one is a loop


class _Aligned(NamedTuple):
    id: str
    start: float | None  # None for a part of a subdivision that nobody has timed
    end: float | None
    text: str


def read_elan(path: Path, encoding: str | None) -> Annotation:
    """Every tier with times: a dependent one has those of the annotations that it refers to."""
    return elan_annotation(parse_elan(path, encoding), path)


def elan_annotation(document: Element, path: Path) -> Annotation:
    try:
        return Annotation(path, _Tiers(document).read(), _media(document))
    except ValueError as error:
        raise InputError(f"the ELAN file is damaged: {error}. Open it in ELAN and save it again.", path) from None


def parse_elan(path: Path, encoding: str | None) -> Element:
    return read_xml(path, encoding, "ELAN", "ANNOTATION_DOCUMENT")


def _seconds(value: str) -> float:
    """ELAN takes all times as milliseconds, whatever the header's TIME_UNITS say."""
    return time_value(value) / 1000


def _media(document: Element) -> list[Media]:
    """Sound files come before videos."""
    links = sorted(document.iter("MEDIA_DESCRIPTOR"), key=lambda link: "audio" not in link.get("MIME_TYPE", ""))
    found = []
    for link in links:
        if paths := linked_paths(link.get("RELATIVE_MEDIA_URL", ""), link.get("MEDIA_URL", "")):
            found.append(Media(paths, _seconds(link.get("TIME_ORIGIN") or "0")))
    return found


class _Tiers:
    def __init__(self, document: Element) -> None:
        self._elements: dict[str, Element] = {}
        for number, tier in enumerate(document.iter("TIER")):
            name = tier.get("TIER_ID", "")  # scripts that merge files may repeat one
            self._elements[f"{name}\0{number}" if name in self._elements else name] = tier
        self._times = {
            slot.get("TIME_SLOT_ID"): _seconds(value) if (value := slot.get("TIME_VALUE")) else None
            for slot in document.iter("TIME_SLOT")
        }
        self._parents = {
            note.get("ANNOTATION_ID", ""): note.get("ANNOTATION_REF", "") for note in document.iter("REF_ANNOTATION")
        }
        self._aligned = {name: self._read_aligned(tier) for name, tier in self._elements.items()}

    def read(self) -> list[Tier]:
        tiers = []
        for name, element in self._elements.items():
            line = self._ancestry(name)
            speaker = next(filter(None, (self._elements[each].get("PARTICIPANT", "").strip() for each in line)), "")
            kind = element.get("LINGUISTIC_TYPE_REF", "")
            tiers.append(Tier(element.get("TIER_ID", ""), self._spans(line), speaker, kind, tuple(line[1:])))
        return tiers

    def _ancestry(self, name: str) -> list[str]:
        line = [name]
        while (parent := self._elements[line[-1]].get("PARENT_REF")) in self._elements and parent not in line:
            line.append(parent)
        return line

    def _read_aligned(self, tier: Element) -> list[_Aligned]:
        found = []
        for note in tier.iter("ALIGNABLE_ANNOTATION"):
            name, first, last = (note.get(key, "") for key in ("ANNOTATION_ID", "TIME_SLOT_REF1", "TIME_SLOT_REF2"))
            if first not in self._times or last not in self._times:
                raise ValueError(f'annotation "{name}" has a time slot that does not exist')
            found.append(_Aligned(name, self._times[first], self._times[last], _text(note)))
        return found

    def _spans(self, line: list[str]) -> list[Span]:
        timed = next((name for name in line if self._aligned[name]), line[0])
        notes = self._aligned[timed]
        if timed != line[0]:
            texts: dict[str, list[str]] = {}
            for note in _in_order(list(self._elements[line[0]].iter("REF_ANNOTATION"))):
                texts.setdefault(self._timed_ancestor(note.get("ANNOTATION_ID", "")), []).append(_text(note))
            notes = [note._replace(text=" ".join(filter(None, texts.get(note.id, ())))) for note in notes]
        return sorted(_join_untimed(notes))

    def _timed_ancestor(self, name: str) -> str:
        for _ in range(_LONGEST_CHAIN):
            if name not in self._parents:
                return name
            name = self._parents[name]
        raise ValueError(f'annotation "{name}" refers to itself')


def _text(note: Element) -> str:
    return " ".join((note.findtext("ANNOTATION_VALUE") or "").split())


def _in_order(notes: list[Element]) -> list[Element]:
    """The parts of a subdivision each name the one before, and need not be written in order."""
    names = {note.get("ANNOTATION_ID", "") for note in notes}
    followers: dict[str | None, list[Element]] = {}
    for note in notes:
        previous = note.get("PREVIOUS_ANNOTATION")
        followers.setdefault(previous if previous in names else None, []).append(note)
    ordered, waiting = [], followers.pop(None, [])[::-1]
    while waiting:
        ordered.append(waiting.pop())
        waiting += followers.pop(ordered[-1].get("ANNOTATION_ID", ""), [])[::-1]
    if followers:
        raise ValueError("the parts of a subdivision follow each other in a loop")
    return ordered


def _join_untimed(notes: list[_Aligned]) -> list[Span]:
    """Annotations with no time between them make one span."""
    spans: list[Span] = []
    texts, start = [], None
    for note in notes:
        if start is None:
            start = note.start if note.start is not None else spans[-1].end if spans else 0.0
        texts.append(note.text)
        if note.end is not None:
            spans.append(Span(start, note.end, " ".join(filter(None, texts))))
            texts, start = [], None
    if start is not None:  # of no length, so that it is listed as skipped
        spans.append(Span(start, start, " ".join(filter(None, texts))))
    return spans
