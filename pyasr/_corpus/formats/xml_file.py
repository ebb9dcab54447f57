"""The XML that ELAN, Transcriber and FLEx write."""

import codecs
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pyasr._base.errors import EncodingError, InputError
from pyasr._base.text import read_text

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")


def read_xml(path: Path, encoding: str | None, program: str, root: str) -> Element:
    """The bytes decide the encoding before the declaration does, which an editor leaves as it was."""
    try:
        text = read_text(path, encoding)
    except EncodingError:
        if encoding or (declared := _declared_encoding(path)) is None:
            raise
        text = read_text(path, declared)
    content = text.lstrip()
    try:
        document = ElementTree.fromstring(content)
    except ElementTree.ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(content))
        cause = str(error).partition(":")[0]
        raise InputError(f"the {program} file is damaged or cut short ({cause}): copy it again.", path, line) from None
    if document.tag != root:
        raise InputError(f"this is no {program} file. Open it in {program} and save it again.", path)
    return document


def time_value(value: str) -> float:
    if not re.fullmatch(r"-?\d{1,15}([.,]\d+)?", value.strip()):
        raise ValueError(f'"{value}" is not a time')
    return float(value.replace(",", "."))


def linked_paths(*urls: str) -> tuple[str, ...]:
    """Some programs write percent escapes in a link, and some do not."""
    bare = (re.sub(r"^file:(//)?", "", url) for url in urls)
    return tuple(dict.fromkeys(path for url in bare if url for path in (url, unquote(url))))


def _declared_encoding(path: Path) -> str | None:
    match = _DECLARED_ENCODING.search(path.read_bytes()[:200])
    try:
        return codecs.lookup(match[1].decode()).name if match else None
    except LookupError:
        return None
