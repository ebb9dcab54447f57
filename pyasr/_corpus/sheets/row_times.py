"""The rows of a table of recordings, and what becomes of those that lack a time."""

import logging
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pyasr._base.naming import listed


class Entry(NamedTuple):
    line: int
    path: str
    text: str | None
    speaker: str = ""
    start: float | None = None
    end: float | None = None
    id: str = ""


def completed(entries: Sequence[Entry], place: str) -> list[Entry]:
    """For a table with columns of times. An end of infinity is the recording's, as the user asked."""
    starts: dict[str, list[float]] = {}
    ends: dict[str, list[float]] = {}
    for entry in entries:
        for times, time in ((starts, entry.start), (ends, entry.end)):
            if time is not None:
                times.setdefault(entry.path, []).append(time)
    for own in (*starts.values(), *ends.values()):
        own.sort()
    found = []
    guesses: dict[str, list[int]] = {}
    for entry in entries:
        guess, start, end = "", entry.start, entry.end
        if start is None and end is None:
            if entry.path in starts or entry.path in ends:
                guesses.setdefault("no times, unlike others of their recording, and are left out", []).append(
                    entry.line
                )
                continue
            guess = "no times, and stand for their whole recording"
        elif end is None and start is not None:
            own = starts[entry.path]
            end = own[later] if (later := bisect_right(own, start)) < len(own) else None
            guess = "no end, and last until the next row of their recording starts, or else to its end"
        elif start is None and end is not None:
            own = ends[entry.path]
            start = own[earlier - 1] if (earlier := bisect_left(own, end)) else 0.0
            guess = "no start, and begin where the row before them ends, or else with their recording"
        if guess:
            guesses.setdefault(guess, []).append(entry.line)
        found.append(entry._replace(start=start, end=None if end == math.inf else end))
    for guess, lines in guesses.items():
        logging.getLogger(__name__).warning("%s: these rows have %s: %s.", place, guess, listed(lines))
    return found
