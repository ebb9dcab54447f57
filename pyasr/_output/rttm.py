"""NIST's table of who speaks when. A label is a speaker."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.text import read_lines
from pyasr._output.interval import Interval
from pyasr._output.tables import ctm_line, write_lines

SPEAKERS = "speakers.rttm"


def write_rttm(path: Path, recordings: Mapping[str, Sequence[Interval]]) -> None:
    fields = (ctm_line(name, turn).rsplit(" ", 1) for name, turns in recordings.items() for turn in turns)
    write_lines(path, (f"SPEAKER {place} <NA> <NA> {speaker} <NA> <NA>" for place, speaker in fields))


def read_rttm(path: Path) -> dict[str, list[Interval]]:
    found: dict[str, list[Interval]] = {}
    for number, line in read_lines(path):
        try:
            _, recording, _, start, seconds, _, _, speaker, *_ = line.split()
            turn = Interval(float(start), float(start) + float(seconds), speaker)
            if not 0 <= turn.start <= turn.end < math.inf:
                raise ValueError
        except ValueError:
            raise InputError("this line is no turn of a speaker: run `decode` again.", path, number) from None
        found.setdefault(recording, []).append(turn)
    return found
