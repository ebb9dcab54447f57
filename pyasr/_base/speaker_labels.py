"""Speakers' names as transcripts write them before a turn, and the codes that stand for whoever has a role."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import count
from typing import NamedTuple

FEWEST_TURNS = 3  # that a name must begin, if nothing else shows it to be one
_LEAST_SHARE = 0.25  # of the lines, for a name that stands alone to be more than "he said:"
_NUMBERED = "speaker|spkr?|sprecher(?:in)?|locuteur|hablante|falante|voice|спикер|说话人|发言人|話者|화자|المتحدث"
_ROLES = "interviewer|interviewee|respondent|consultant"
_CODE = re.compile(rf"(?i)(?:{_NUMBERED})(?:[ _#-]*(\d{{1,4}})|[ _#-]+([a-z]))")
_ROLE = re.compile(rf"(?i){_CODE.pattern[4:]}|(?:speaker|{_ROLES})[ _]?\d*")
_WORD = r"[^\s:：()\[\]<>{}!?,;，。、！？،؟/\"“”«»]{1,30}"
_NAME = rf"(?=[^\W\d_]){_WORD}(?: {_WORD}){{0,3}}"
_LABEL = re.compile(
    rf"(?:>>+ ?|[-–—] ?|//|\*)?(?:[\[(【（]({_NAME})[\])】）](?: ?([:：]))?|({_NAME}) ?(：|:(?!\S))|({_NAME})$)\s*"
)
_COLON_AS_LETTER = re.compile(r"[^\W\d_][\u0300-\u036f]*:[^\W\d_]")


class Label(NamedTuple):
    name: str
    length: int  # of all that belongs to it at the line's start
    has_colon: bool
    has_brackets: bool


def label_of(line: str) -> Label | None:
    """What would be the line's label, if that is a name."""
    if (found := _LABEL.match(line)) is None:
        return None
    return Label(found[1] or found[3] or found[5], found.end(), bool(found[2] or found[4]), bool(found[1]))


def is_role(name: str) -> bool:
    """Such as SPEAKER_00 or Interviewer: nothing that is said."""
    return _ROLE.fullmatch(name) is not None


def code_number(name: str) -> int | None:
    """Of a code that programs count up in each file, such as speaker#1 or Speaker B."""
    if (found := _CODE.fullmatch(name)) is None:
        return None
    return int(found[1]) if found[1] else ord(found[2].lower()[0]) - ord("a")


def speaker_names(lines: Sequence[str]) -> set[str]:
    """The names that label these lines. A word and a colon may also be speech, so that takes more than one line."""
    labels = [(line, label) for line in lines if (label := label_of(line))]
    names = {label.name for _, label in labels if is_role(label.name) or (label.has_colon and label.has_brackets)}
    if sum(len(_COLON_AS_LETTER.findall(line)) for line in lines) >= max(len(lines) / 10, 2):
        return names
    possible = [(line, label) for line, label in labels if label.has_colon and _may_be_name(label.name)]
    counts = Counter(label.name for _, label in possible)
    recurring = {name for name, count in counts.items() if count >= FEWEST_TURNS}
    in_capitals = [label.name for line, label in possible if label.name.isupper() and not line.isupper()]
    is_frequent = counts.total() >= _LEAST_SHARE * len(lines)
    alone = sum(label.length == len(line) for line, label in possible)  # their turns have lines of their own
    takes_turns = len(counts) > 1 and counts.total() > (len(lines) - alone) / 2 and max(counts.values()) > 1
    if not (takes_turns or len(recurring) > 1 or (recurring and is_frequent) or len(in_capitals) > 1 or names):
        return names
    sure = names | set(in_capitals) | {name for name, count in counts.items() if count > 1}
    # In a file with labels, someone may speak only once. So may "Note:", but seldom among few labels.
    return sure | (counts.keys() if takes_turns or (is_frequent and recurring) else set())


def _may_be_name(name: str) -> bool:
    """Its first and last words do not begin in a small letter: "Ana de Luca", and not "Then she said"."""
    words = name.split()
    return not (words[0][0].islower() or words[-1][0].islower())


def unused_voice_names(taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"voice-{number}") not in taken)
