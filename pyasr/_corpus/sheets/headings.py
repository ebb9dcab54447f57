"""What the columns of a table of recordings hold, by their headings or by their cells."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pyasr._corpus.folders.listing import AUDIO

# The headings of each column, the likeliest first, in lower case and without spaces or punctuation.
_HEADINGS = {
    "path": "path audio audiopath audiofile audiofilepath audiofilename file filename filepath wav wavfile wavpath "
    "wavfilename recording sound soundfile clip media video",
    "text": "text sentence transcript transcription utterance orthography normalizedtext rawtranscription words wrd",
    "speaker": "speaker speakerid speakername clientid participant spk spkid talker",
    "id": "id utteranceid uttid utt segmentid",
}
_TIME_HEADINGS = {  # an offset is the start, but beside an onset the end
    "start": "start begin beginning onset from tmin xmin offset starts beg t0 inicio debut anfang beginn inizio mulai "
    "начало",
    "end": "end stop finish to tmax xmax offset ends until fin fim final ende fine selesai конец",
    "duration": "duration dur duracion duracao duree dauer",
}
_BESIDE = "(?:timestamp|timecode|time|position|segment|utterance|seg|utt|clip|tiempo|tempo|temps|zeit|de|in|at|of|t)"
_SECONDS = "(?:seconds?|secondes|segundos|sekunden|secs?|sek|s|сек|с)"
_MILLISECONDS = "(?:milliseconds?|millis|msecs?|ms|мс)"
_MINUTES = "(?:minutes?|mins?)"
_CLOCK = rf"(?:(?:hours?|hrs?|hh?)?(?:{_MINUTES}|mm?)(?:{_SECONDS}|ss)|ss)(?:{_MILLISECONDS}|s|m{{1,3}}|f{{3}})?"
_UNIT = rf"(?:(?P<ms>{_MILLISECONDS})|(?P<min>{_MINUTES})|{_SECONDS}|{_CLOCK})?"
_TIME_HEADING = {
    role: re.compile(rf"{_BESIDE}{{0,2}}(?P<name>{names.replace(' ', '|')}){_BESIDE}{{0,2}}{_UNIT}")
    for role, names in _TIME_HEADINGS.items()
}
_LONGEST_HEADING = 80
_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_TIME = re.compile(rf"(?:(?:(\d{{1,9}}):)?(\d{{1,9}}):)?([-+]?{_NUMBER}(?:[eE][-+]?\d\d?)?) ?(s|secs?|ms)?")
_NO_TIME = ("", "na", "n/a", "nan", "null", "none", "-")


class Columns(NamedTuple):
    places: dict[str, int]  # by role
    units: dict[str, float]  # the seconds in a bare 1, where a heading says

    @property
    def has_times(self) -> bool:
        return "start" in self.places or "end" in self.places


def named_columns(cells: Sequence[str]) -> Columns | None:
    """None unless this is a row of headings, with one for the recordings."""
    if any(cell.lower().endswith(AUDIO) for cell in cells):  # a row, whose text happens to be a word like "sound"
        return None
    names = [_plain(cell) if len(cell) <= _LONGEST_HEADING else "" for cell in cells]
    places, units = {}, {}
    for role, headings in _HEADINGS.items():
        spellings = (each + plural for each in headings.split() for plural in ("", "s"))
        if (heading := next((each for each in spellings if each in names), None)) is not None:
            places[role] = names.index(heading)
    if "path" not in places and "id" in places:
        places["path"] = places.pop("id")
    if "path" not in places:
        return None
    for role, pattern in _TIME_HEADING.items():
        likeliest = _TIME_HEADINGS[role].split()
        matches = ((i, pattern.fullmatch(name)) for i, name in enumerate(names) if i not in places.values())
        if found := [(likeliest.index(match["name"]), i, match) for i, match in matches if match]:
            _, places[role], match = min(found)
            units[role] = 0.001 if match["ms"] else 60 if match["min"] else 1
    return Columns(places, units)


@lru_cache(maxsize=256)
def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading).lower())


def has_time(cell: str) -> bool:
    return cell.lower() not in _NO_TIME


def parse_time(cell: str, unit: float = 1) -> float | None:
    """Seconds, from 72.5, 1:12.5 or 72500 ms. None if it is no time."""
    if len(cell) > _LONGEST_HEADING or (match := _TIME.fullmatch(unicodedata.normalize("NFKC", cell))) is None:
        return None
    hours, minutes, seconds, own_unit = match.groups()
    unit = 0.001 if own_unit == "ms" else 1 if own_unit or minutes else unit
    last = float(seconds.replace(",", "."))
    return 3600 * int(hours or 0) + 60 * int(minutes or 0) + (last / 1000 if unit == 0.001 else last * unit)


def time_columns(rows: Sequence[Sequence[str]], among: Sequence[int]) -> list[int]:
    """Those whose cells, where they have any, are all times."""
    filled = {i: [row[i] for row in rows if i < len(row) and has_time(row[i])] for i in among}
    return [i for i, cells in filled.items() if cells and all(parse_time(cell) is not None for cell in cells)]


def span_columns(rows: Sequence[Sequence[str]], among: Sequence[int]) -> tuple[int, int] | None:
    """The last two neighbours that could be start and end."""
    for first, second in reversed(list(pairwise(time_columns(rows, among)))):
        spans = [(parse_time(row[first]), parse_time(row[second])) for row in rows if second < len(row)]
        rising = [start < end for start, end in spans if start is not None and end is not None]
        if second == first + 1 and sum(rising) > 0.9 * len(rising):
            return first, second
    return None
