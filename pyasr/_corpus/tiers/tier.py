"""What every reader of transcripts returns: tiers of timed text."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pyasr._base.marked_text import joined


class Span(NamedTuple):
    start: float
    end: float  # infinite for a text with no times, which goes with the whole recording
    text: str


class Media(NamedTuple):
    paths: tuple[str, ...]  # the places that the annotation file gives for one recording
    origin: float = 0.0  # the second of the recording at which the annotation's clock starts
    titles: tuple[str, ...] = ()  # that it may be named after


@dataclass(frozen=True, eq=False)
class Tier:
    name: str  # empty where the format has no names
    spans: list[Span]  # by time
    participant: str = ""
    kind: str = ""  # ELAN's linguistic type
    ancestors: tuple[str, ...] = ()  # from its parent up
    is_speech: bool | None = None  # None where the format does not say
    recording: Media | None = None  # where one file transcribes several
    pauses: tuple[Span, ...] = ()  # labels such as "sil" that were taken for pauses, and might be words
    lost: tuple[str, ...] = ()  # for each utterance that is in no span, the reason
    # Not None if the participant is a code that other files may give to other people: what the file says of the person.
    person: str | None = None
    blanks: tuple[Span, ...] = ()  # segments with no text, which may be pauses: to be decoded, and never missed

    @property
    def top_name(self) -> str:
        """Of the tier on which it depends in the end, or its own."""
        return (self.name, *self.ancestors)[-1]

    @property
    def texts(self) -> list[str]:
        return [span.text for span in self.spans if span.text]


@dataclass(frozen=True)
class Annotation:
    path: Path
    tiers: list[Tier]
    media: list[Media] = field(default_factory=list)
    warnings: tuple[str, ...] = ()


def untimed(*sentences: str) -> list[Span]:
    return [Span(0.0, math.inf, joined([text])) for text in sentences]


def one_line(text: str) -> str:
    return " ".join(text.split())


def media_named(name: str) -> Media:
    """For the formats that may leave out a recording's extension."""
    return Media((name if re.search(r"\.[A-Za-z]\w{1,3}$", name) else f"{name}.wav",))


def excerpt(text: str) -> str:
    """In quotes, and short enough for a message."""
    return f'"{text[:37]}..."' if len(text) > 40 else f'"{text}"'
