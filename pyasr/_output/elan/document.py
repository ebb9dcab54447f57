"""A whole ELAN file: a new one, or a copy of the user's with further tiers."""

import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pyasr._corpus.formats.elan import parse_elan
from pyasr._output.elan.annotations import Annotations
from pyasr._output.elan.links import link_audio, move_links
from pyasr._output.elan.parts import add, part, unused, values, xml_text
from pyasr._output.interval import Interval
from pyasr._output.layers import layered

_TYPE = "pyasr"
# ELAN needs a date. A fixed one lets the same inputs give the same bytes.
_EMPTY = """<ANNOTATION_DOCUMENT AUTHOR="pyasr" DATE="1970-01-01T00:00:00Z" FORMAT="2.8" VERSION="2.8"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
xsi:noNamespaceSchemaLocation="http://www.mpi.nl/tools/elan/EAFv2.8.xsd">
<HEADER MEDIA_FILE="" TIME_UNITS="milliseconds"/><TIME_ORDER/></ANNOTATION_DOCUMENT>"""


def elan_document(
    tiers: Mapping[str, Sequence[Interval]],
    participants: Mapping[str, str],
    audio: Path | None,
    folder: Path,
    original: Path | Element | None = None,
    encoding: str | None = None,
    refilled: Collection[str] = (),
) -> bytes:
    """A file for `folder`, with the original's tiers and then the new ones, whose times are seconds of `audio`.

    The original's `refilled` tiers get the intervals of their names in place of their own.
    """
    if isinstance(original, Path):
        move_links(part(root := parse_elan(original, encoding), "HEADER"), original.parent, folder)
    else:
        root = ElementTree.fromstring(_EMPTY) if original is None else original
    origin = 0.0 if audio is None else link_audio(part(root, "HEADER"), audio, folder)
    notes, old = Annotations(root), {tier.get("TIER_ID", ""): tier for tier in root.findall("TIER")}
    old = {name: tier for name, tier in old.items() if name in refilled}
    kind, filled = _kind(root, old.values()), []
    for name, intervals in tiers.items():
        shifted = [Interval(start - origin, end - origin, label) for start, end, label in intervals]
        for title, layer in layered(xml_text(name), shifted, math.inf, 3):
            if (tier := old.pop(title, None)) is None:
                tier = add(root, "TIER", TIER_ID=unused(title, values(root, "TIER_ID")), LINGUISTIC_TYPE_REF=kind)
                tier.attrib |= {"PARTICIPANT": xml_text(participants[name])} if name in participants else {}
            notes.fill(tier, layer)
            filled.append(tier)
    for tier in old.values():
        notes.fill(tier, [])
    notes.finish()
    parents = values(root, "PARENT_REF")
    for name, tier in old.items():
        if tier.get("LINGUISTIC_TYPE_REF") == kind and not len(tier) and name not in parents:
            root.remove(tier)
    if refilled:
        _put_in_order(root, [tier for tier in filled if tier.get("LINGUISTIC_TYPE_REF") == kind])
    ElementTree.indent(root, "    ")
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _kind(root: Element, refilled: Collection[Element]) -> str:
    """The linguistic type of the new tiers. It tells one run's from another's."""
    for tier in refilled:
        if (kind := tier.get("LINGUISTIC_TYPE_REF", "")).startswith(_TYPE):
            return kind
    kind = unused(_TYPE, values(root, "LINGUISTIC_TYPE_ID"))
    add(root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=kind, TIME_ALIGNABLE="true", GRAPHIC_REFERENCES="false")
    return kind


def _put_in_order(root: Element, tiers: Sequence[Element]) -> None:
    """A voice's tier is known by its place among the draft's."""
    for place, tier in zip([place for place, each in enumerate(root) if each in tiers], tiers, strict=True):
        root[place] = tier
