"""Telling a lexicon's comments from words that begin with # or //, which many orthographies use for clicks."""

import logging
import re
from pathlib import Path

from pyasr._base.naming import listed
from pyasr._lexicon.columns import Lines
from pyasr._lexicon.cutting import has_click, is_phone

_SIGNS = ("#", "//")
_STARTS = (*_SIGNS, ";;")


def without_comments(lines: Lines, path: Path) -> list[tuple[int, str]]:
    """A line is an entry if phones follow its word, and the lexicon shows that the sign has a sound."""
    marked = {number: line for number, line in lines if line.startswith(_SIGNS)}
    plain = [(number, line) for number, line in lines if not line.startswith(_STARTS)]
    if not marked:
        return plain
    known = {symbol for _, line in plain for symbol in line.partition(" #")[0].split()[1:]}
    shaped = {number: entry for number, line in marked.items() if (entry := _as_entry(line, known))}
    entries = set()
    for sign in _SIGNS:
        own = {
            number: (word[len(sign) :], phones) for number, (word, phones) in shaped.items() if word.startswith(sign)
        }
        sounds = {phones[0] for rest, phones in own.values() if _is_sounded(rest, phones)}
        is_inside_words = any(sign in line.split()[0][1:-1] for _, line in plain if sign in line)
        entries |= {
            number
            for number, (rest, phones) in own.items()
            if phones[0] in sounds or (is_inside_words and phones[0] != rest[:1].lower())
        }
    if doubtful := sorted(shaped.keys() - entries):
        logging.getLogger(__name__).warning(
            "%s: these lines look like entries, but are read as comments: %s.", path, listed(doubtful)
        )
    return [
        (n, line) for n, line in lines if not line.startswith(_STARTS) or (n in entries and line.startswith(_SIGNS))
    ]


def _as_entry(line: str, known: set[str]) -> tuple[str, list[str]] | None:
    word, *fields = re.split(r"\s#(?:\s|$)", line)[0].split()
    phones = [bare for each in fields if (bare := each.strip("/[]")) and not re.fullmatch(r"[\d.,]+", bare)]
    if not phones or not all(each in known or is_phone(each) for each in phones):
        return None
    if word in _SIGNS:  # else a space after the sign makes a comment
        return (word, phones) if len(phones) == 1 and (has_click(phones[0]) or "\t" in line) else None
    return word, phones


def _is_sounded(rest: str, phones: list[str]) -> bool:
    """Whether the first phone is the sign's, and not that of the letter after it."""
    if any(map(has_click, phones[:2])) or not rest:
        return True
    return len(phones) > len(rest) and phones[0] != phones[1] == rest[0].lower() and rest[0].lower() not in "aeiou"
