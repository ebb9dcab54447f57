"""A labelled stretch of a recording."""

from typing import NamedTuple

from pyasr._corpus import Utterance


class Interval(NamedTuple):
    start: float  # seconds
    end: float
    label: str


def within(utterance: Utterance, start: float, end: float, label: str) -> Interval:
    """From seconds into the utterance."""
    return Interval(utterance.start + start, min(utterance.start + end, utterance.end), label)
