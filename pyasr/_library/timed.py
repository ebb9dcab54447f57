"""Words and phones with their times, as alignment and recognition both give them."""

from typing import NamedTuple


class Word(NamedTuple):
    start: float  # seconds of the recording
    end: float
    label: str
    confidence: float
    speaker: str
    alternatives: tuple[str, ...] = ()  # of a doubtful word that was recognized; "" stands for no word


class Phone(NamedTuple):
    start: float
    end: float
    label: str
    confidence: float
