"""The elements of an ELAN file, in the order that its schema demands, with names that are free."""

import re
from collections.abc import Collection, Iterator
from itertools import count
from xml.etree.ElementTree import Element

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FIRST_PARTS = ("LICENSE", "HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE")


def xml_text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def part(root: Element, tag: str) -> Element:
    found = root.find(tag)
    return add(root, tag) if found is None else found


def add(root: Element, tag: str, **attributes: str) -> Element:
    earlier = _FIRST_PARTS[: _FIRST_PARTS.index(tag) + 1]
    place = max((place for place, each in enumerate(root, 1) if each.tag in earlier), default=0)
    root.insert(place, element := Element(tag, attributes))
    return element


def values(root: Element, attribute: str) -> set[str]:
    return {element.attrib[attribute] for element in root.iter() if attribute in element.attrib}


def unused(name: str, taken: Collection[str]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} ({n})") not in taken)


def new_ids(root: Element, attribute: str, prefix: str) -> Iterator[str]:
    numbers = (name.removeprefix(prefix) for name in values(root, attribute))
    return (f"{prefix}{n}" for n in count(1 + max((int(each) for each in numbers if each.isdecimal()), default=0)))
