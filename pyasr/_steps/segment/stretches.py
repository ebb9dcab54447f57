"""From a long utterance's anchors to short stretches with their own words, and those where text and sound differ."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyasr._core.decoder import LONGEST_PIECE, SHORTEST_PIECE
from pyasr._steps.segment.anchors import Heard
from pyasr._steps.segment.pauses import with_margins

NOT_WRITTEN, NOT_SPOKEN, DIFFERENT = "speech without text", "text without speech", "text differs"
# Only gaps between anchors are marked: runs of low confidence would multiply the false marks.
PACE_RANGE = 1.8  # how many times faster or slower than usual a few words may be said
LEAST_EXCESS = 0.6  # seconds of speech or text beyond that range
LEAST_DIFFERENT = 2.0  # seconds; a shorter stretch with no anchor is as likely the search's error
LONGEST_FORCED = 120.0  # seconds with no anchor that are still aligned in one piece
LONGEST_MARGIN = 1.0  # seconds of a pause that a piece keeps
USUAL_PHONE_SECONDS = 0.08


class Stretch(NamedTuple):
    start: float  # seconds of the recording
    end: float
    first: int  # word of the transcript
    last: int  # the word after it
    problem: str = ""

    @property
    def can_be_aligned(self) -> bool:
        fits = self.problem == DIFFERENT and self.end - self.start <= LONGEST_FORCED
        return self.first < self.last and (fits or not self.problem)


def stretches(heard: Heard, phones: Sequence[int], start: float, end: float) -> list[Stretch]:
    """In order, and with every word in one of them. `phones` has the number in each word of the transcript."""
    bare = list(_parts(heard, np.append(0, np.cumsum(phones)), start, end))
    spans = with_margins([part[:2] for part in bare], start, end, LONGEST_MARGIN)
    parts = [part._replace(start=low, end=high) for part, (low, high) in zip(bare, spans, strict=True)]
    pauses = [0.0, *(after.start - before.end for before, after in pairwise(bare))]  # before each part
    breaks = [i for i, (a, b) in enumerate(pairwise(parts), 1) if a.problem or b.problem or b.start > a.end]
    runs = pairwise([0, *breaks, len(parts)]) if parts else ()
    return [each for first, last in runs for each in _joined(parts[first:last], pauses[first:last])]


def _parts(heard: Heard, phones_before: np.ndarray, start: float, end: float) -> Iterator[Stretch]:
    """Each anchored word, and each gap between them that has text or a problem."""
    rows = np.flatnonzero(heard.places >= 0)
    places, seconds = heard.places[rows], np.diff(heard.times).ravel()
    pace = seconds[rows].sum() / np.diff(phones_before)[places].sum() if len(rows) else USUAL_PHONE_SECONDS
    times = np.vstack([(start, start), heard.times, (end, end)]).tolist()
    anchors = [(-1, -1), *zip(rows.tolist(), places.tolist(), strict=True), (len(seconds), len(phones_before) - 1)]
    for (row, place), (next_row, next_place) in pairwise(anchors):
        if row >= 0:
            yield Stretch(times[row + 1][0], times[row + 1][1], place, place + 1)
        written = pace * (phones_before[next_place] - phones_before[place + 1])
        problem = _problem(seconds[row + 1 : next_row].sum(), written)
        if problem or next_place > place + 1:
            middle = (times[row + 1][1] + times[next_row + 1][0]) / 2
            span = (times[row + 2][0], times[next_row][1]) if next_row > row + 1 else (middle, middle)
            if not problem and span[1] - span[0] > LONGEST_FORCED:
                problem = DIFFERENT
            yield Stretch(span[0], span[1], place + 1, next_place, problem)


def _problem(spoken: float, written: float) -> str:
    """From the seconds of speech in a gap, and those that its text would take."""
    if spoken > PACE_RANGE * written + LEAST_EXCESS:
        return NOT_WRITTEN
    if written > PACE_RANGE * spoken + LEAST_EXCESS:
        return NOT_SPOKEN
    return DIFFERENT if min(spoken, written) > LEAST_DIFFERENT else ""


def _joined(run: Sequence[Stretch], pauses: Sequence[float]) -> Iterator[Stretch]:
    """Parts that touch, as pieces that end at the longest pause within reach."""
    starts, first = np.array([part.start for part in run]), 0
    while first < len(run):
        last, start = len(run), run[first].start
        if run[-1].end - start > LONGEST_PIECE:
            latest = min(start + LONGEST_PIECE, run[-1].end - SHORTEST_PIECE)
            low, high = np.searchsorted(starts, (start + SHORTEST_PIECE, latest)).tolist()
            last = max(range(low, high), key=pauses.__getitem__, default=low)
        yield run[first]._replace(end=run[last - 1].end, last=run[last - 1].last)
        first = last
