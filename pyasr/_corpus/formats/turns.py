"""Lines of a transcript, parted into the turns that their labels begin."""

import re
from collections.abc import Container, Iterable

from pyasr._base.marked_text import joined, turn_of
from pyasr._base.speaker_labels import Label, is_role, label_of, speaker_names
from pyasr._corpus.tiers.tier import Tier, untimed


def known_label(line: str, names: Container[str]) -> Label | None:
    """A name with no colon may be said, as when someone is called."""
    label = label_of(line)
    return label if label and label.name in names and (label.has_colon or is_role(label.name)) else None


def person_of(name: str) -> str | None:
    """As a Tier has it. Programs give the same short codes in each file."""
    return "" if re.fullmatch(r"[A-Z]|S\d+", name) else None


def running_text(lines: Iterable[str]) -> Tier:
    """With no times. The labels stay in the text, marked as such."""
    lines = list(lines)
    names = speaker_names(lines)
    labels = [known_label(line, names) for line in lines]
    marked = (
        joined([turn_of(label.name, line[: label.length]), line[label.length :]]) if label else line
        for line, label in zip(lines, labels, strict=True)
    )
    only = labels[0].name if len(names) == 1 and labels[0] else ""
    return Tier("", untimed(*marked) or untimed(""), only, is_speech=True, person=person_of(only))
