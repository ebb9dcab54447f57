"""A labelled stretch of a recording."""

from typing import NamedTuple


class Interval(NamedTuple):
    start: float  # seconds
    end: float
    label: str
