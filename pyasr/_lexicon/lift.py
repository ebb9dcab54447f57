"""LIFT, the format in which FLEx and WeSay export lexicons."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pyasr._base.errors import InputError
from pyasr._base.text import read_text
from pyasr._lexicon.cutting import cut_variants

_IPA = re.compile(r"(?i)(^|[-_])(fon)?ipa($|[-_])")
_AUDIO = re.compile(r"(?i)-Zxxx|-audio")
_AFFIX = re.compile(r"(?i)(pre|suf|in|circum|simul|supra|inter)fix")

_Forms = list[tuple[str, str]]  # writing system and text


class Headword(NamedTuple):
    line: int
    spelling: str
    pronunciations: list[tuple[str, ...]]
    is_affix: bool


def is_lift(path: Path) -> bool:
    if path.suffix.lower() != ".xml":
        return path.suffix.lower() == ".lift"
    return "<lift" in read_text(path, "latin-1")[:2000]


def is_word_list(path: Path, encoding: str | None) -> bool:
    """A LIFT lexicon with no pronunciations, as most are."""
    return is_lift(path) and not any(word.pronunciations for word in read_lift(path, encoding))


def read_lift(path: Path, encoding: str | None) -> list[Headword]:
    """The lexeme forms, citation forms and variants of all entries, in each writing system that is not IPA."""
    entries = [(line, entry) for line, entry in _parse(path, encoding) if "dateDeleted" not in entry.attrib]
    systems = Counter(system for _, entry in entries for system, _ in _forms(entry, "lexical-unit/form"))
    is_all_ipa = all(map(_IPA.search, systems))
    if len(written := [system for system in systems if not _IPA.search(system)]) > 1:
        logging.getLogger(__name__).warning("%s: headwords are read in each of %s.", path, ", ".join(written))
    return [word for line, entry in entries for word in _headwords(line, entry, is_all_ipa)]


def _headwords(line: int, entry: Element, is_all_ipa: bool) -> Iterator[Headword]:
    kinds = (trait.get("value", "") for trait in entry.iterfind("trait[@name='morph-type']"))
    is_affix = any(map(_AFFIX.search, kinds))
    lexeme, citation = _forms(entry, "lexical-unit/form"), _forms(entry, "citation/form")
    # The pronunciation field is that of the headword, which is the citation form if there is one.
    groups = [(citation or lexeme, _forms(entry, "pronunciation/form")), (lexeme if citation else [], [])]
    groups += [(_forms(each, "form"), _forms(each, "pronunciation/form")) for each in entry.iterfind("variant")]
    words: dict[str, list[tuple[str, ...]]] = {}
    for forms, field in groups:
        in_ipa = [text for system, text in forms if _IPA.search(system)]
        said = [text for system, text in field if _IPA.search(system)] or in_ipa or [text for _, text in field]
        variants = [phones for text in said for phones in cut_variants(text)]
        spellings = [text for system, text in forms if is_all_ipa or not _IPA.search(system)]
        for spelling in spellings or ([] if words else in_ipa):
            words.setdefault(spelling, []).extend(variants)
    for spelling, variants in words.items():
        yield Headword(line, spelling, list(dict.fromkeys(variants)), is_affix)


def _forms(element: Element, where: str) -> _Forms:
    found = ((form.get("lang", ""), form.find("text")) for form in element.iterfind(where))
    texts = ((system, " ".join("".join(text.itertext()).split())) for system, text in found if text is not None)
    return [(system, text) for system, text in texts if text and not _AUDIO.search(system)]


def _parse(path: Path, encoding: str | None) -> list[tuple[int, Element]]:
    """Each entry with its line, which ElementTree's own parser does not keep."""
    text = read_text(path, encoding)
    content, builder, parser = text.lstrip(), TreeBuilder(), expat.ParserCreate()
    above, entries = text.count("\n", 0, len(text) - len(content)), []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = builder.start(tag, attributes)
        if tag == "entry":
            entries.append((above + parser.CurrentLineNumber, element))

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, builder.end, builder.data
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(
            f"the LIFT file is damaged or cut short ({cause}): export it again.", path, above + error.lineno
        ) from None
    if builder.close().tag != "lift":
        raise InputError('this is not a LIFT lexicon. In FLEx, choose Export and "Full Lexicon (LIFT)".', path)
    return entries
