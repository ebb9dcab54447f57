"""ELAN files. A user's own is extended as XML, so that everything in it is kept, known to us or not."""

import math
import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pyasr._corpus.folders.listing import is_video
from pyasr._corpus.formats.elan import parse_elan
from pyasr._output.interval import Interval
from pyasr._output.layers import layered

_TYPE = "pyasr"
_VIDEO_TYPES = {
    ".mp4": "video/mp4",
    ".m4v": "video/mp4",
    ".mov": "video/quicktime",
    ".mpg": "video/mpeg",
    ".mpeg": "video/mpeg",
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# ELAN needs a date. A fixed one lets the same inputs give the same bytes.
_EMPTY = """<ANNOTATION_DOCUMENT AUTHOR="pyasr" DATE="1970-01-01T00:00:00Z" FORMAT="2.8" VERSION="2.8"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
xsi:noNamespaceSchemaLocation="http://www.mpi.nl/tools/elan/EAFv2.8.xsd">
<HEADER MEDIA_FILE="" TIME_UNITS="milliseconds"/><TIME_ORDER/></ANNOTATION_DOCUMENT>"""
_FIRST_PARTS = ("LICENSE", "HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE")  # in the order that the schema demands


def elan_document(
    tiers: Mapping[str, Sequence[Interval]],
    participants: Mapping[str, str],
    audio: Path | None,
    folder: Path,
    original: Path | None = None,
    encoding: str | None = None,
) -> bytes:
    """A file for `folder`, with the original's tiers and then the new ones, whose times are seconds of `audio`."""
    root = ElementTree.fromstring(_EMPTY) if original is None else parse_elan(original, encoding)
    header, slots = _part(root, "HEADER"), _part(root, "TIME_ORDER")
    if original is not None:
        _move_links(header, original.parent, folder)
    origin = 0.0 if audio is None else _link_audio(header, audio, folder)
    slot_ids, annotation_ids = _new_ids(root, "TIME_SLOT_ID", "ts"), _new_ids(root, "ANNOTATION_ID", "a")
    kind = _unused(_TYPE, _values(root, "LINGUISTIC_TYPE_ID"))
    _add(root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=kind, TIME_ALIGNABLE="true", GRAPHIC_REFERENCES="false")
    for name, intervals in tiers.items():
        shifted = [Interval(start - origin, end - origin, label) for start, end, label in intervals]
        for title, layer in layered(_plain(name), shifted, math.inf, 3):
            tier = _add(root, "TIER", TIER_ID=_unused(title, _values(root, "TIER_ID")), LINGUISTIC_TYPE_REF=kind)
            if name in participants:
                tier.set("PARTICIPANT", _plain(participants[name]))
            for *times, label in layer:
                entry = SubElement(SubElement(tier, "ANNOTATION"), "ALIGNABLE_ANNOTATION")
                entry.set("ANNOTATION_ID", next(annotation_ids))
                for reference, time in zip(("TIME_SLOT_REF1", "TIME_SLOT_REF2"), times, strict=True):
                    entry.set(reference, slot := next(slot_ids))
                    SubElement(slots, "TIME_SLOT", TIME_SLOT_ID=slot, TIME_VALUE=str(round(1000 * time)))
                SubElement(entry, "ANNOTATION_VALUE").text = _plain(label)
    _put_in_order(slots)
    for last in header.findall("PROPERTY[@NAME='lastUsedAnnotationId']"):
        last.text = str(int(next(annotation_ids)[1:]) - 1)
    ElementTree.indent(root, "    ")
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _put_in_order(slots: Element) -> None:
    """ELAN cannot open a file with untimed slots unless the timed ones ascend. Each stays behind the one before it."""
    times, time = {}, 0.0
    for slot in slots:
        with suppress(ValueError):
            time = float(slot.get("TIME_VALUE") or time)
        times[slot] = time
    slots[:] = sorted(slots, key=times.__getitem__)


def _plain(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def _part(root: Element, tag: str) -> Element:
    found = root.find(tag)
    return _add(root, tag) if found is None else found


def _add(root: Element, tag: str, **attributes: str) -> Element:
    earlier = _FIRST_PARTS[: _FIRST_PARTS.index(tag) + 1]
    place = max((place for place, part in enumerate(root, 1) if part.tag in earlier), default=0)
    root.insert(place, element := Element(tag, attributes))
    return element


def _values(root: Element, attribute: str) -> set[str]:
    return {element.attrib[attribute] for element in root.iter() if attribute in element.attrib}


def _unused(name: str, taken: Collection[str]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} ({n})") not in taken)


def _new_ids(root: Element, attribute: str, prefix: str) -> Iterator[str]:
    numbers = (name.removeprefix(prefix) for name in _values(root, attribute))
    return (f"{prefix}{n}" for n in count(1 + max((int(each) for each in numbers if each.isdecimal()), default=0)))


def _move_links(header: Element, old: Path, new: Path) -> None:
    """Video and other linked files stay where they are, so their relative paths change."""
    for link in header:
        for kind in ("MEDIA", "LINK"):
            relative, whole = link.get(f"RELATIVE_{kind}_URL", ""), link.get(f"{kind}_URL", "")
            for path in (old / relative, old / unquote(relative), old / _file_name(whole)):
                if os.path.isfile(path):  # noqa: PTH113 (Path's raises for a name that is too long)
                    _point(link, kind, path, new)
                    break


def _link_audio(header: Element, audio: Path, folder: Path) -> float:
    """Returns the second of the audio at which the file's time begins."""

    def likeness(link: Element) -> tuple[bool, ...]:
        names = [Path(_file_name(link.get(key, "")).casefold()) for key in ("MEDIA_URL", "RELATIVE_MEDIA_URL")]
        own = Path(_file_name(audio.name).casefold())
        return own in names, own.stem in [name.stem for name in names], link.get("MIME_TYPE", "").startswith("audio")

    link = max(header.findall("MEDIA_DESCRIPTOR"), key=likeness, default=None)
    origin = "0" if link is None else link.get("TIME_ORIGIN") or "0"
    if link is None or not (likeness(link)[0] or likeness(link)[2]):
        link = Element("MEDIA_DESCRIPTOR", {} if origin == "0" else {"TIME_ORIGIN": origin})
        header.insert(len(header.findall("MEDIA_DESCRIPTOR")), link)
    if not likeness(link)[0]:
        link.set("MIME_TYPE", _media_type(audio))
    _point(link, "MEDIA", audio, folder)
    return float(origin) / 1000


def _media_type(path: Path) -> str:
    """ELAN shows a picture only for a video."""
    if is_video(path):
        return _VIDEO_TYPES.get(path.suffix.lower(), "video/*")
    return "audio/x-wav" if path.suffix.lower() == ".wav" else "audio/*"


def _file_name(url: str) -> str:
    return unicodedata.normalize("NFC", PureWindowsPath(unquote(url)).name)


def _point(link: Element, kind: str, path: Path, folder: Path) -> None:
    """ELAN writes paths as they are, with no percent escapes."""
    whole = _as_text(path.resolve().as_posix())
    link.set(f"{kind}_URL", _plain(f"file:{whole}" if whole.startswith("//") else f"file:///{whole.lstrip('/')}"))
    try:
        relative = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        link.attrib.pop(f"RELATIVE_{kind}_URL", None)
        return
    link.set(f"RELATIVE_{kind}_URL", _plain(_as_text(relative if relative.startswith("../") else f"./{relative}")))


def _as_text(path: str) -> str:
    return os.fsencode(path).decode(errors="replace")  # UTF-8 in any locale
