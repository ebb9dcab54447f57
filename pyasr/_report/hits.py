"""The page of a search: a concordance with the sound of each hit."""

from collections.abc import Sequence
from typing import Any

from pyasr._corpus import AudioSource
from pyasr._corpus.sources import Location
from pyasr._lattice.concordance import Line
from pyasr._report import media
from pyasr._report.page import render_page

MOST_CLIPS = 1000  # about 20 MB
MARGIN = 0.7  # seconds on each side of a hit


def hits_page(title: str, queries: Sequence[str], hits: Sequence[Line]) -> bytes:
    best = set(sorted(range(len(hits)), key=lambda number: -hits[number].score)[:MOST_CLIPS])
    rows: dict[str, list[dict[str, Any]]] = {query: [] for query in queries}
    for number, hit in enumerate(hits):
        sound = _sound(hit) if number in best else {"silent": f"only the best {MOST_CLIPS:,} hits have their sound"}
        rows[hit.query].append(hit.as_dict() | sound)
    return render_page("hits.html", title=title, queries=rows)


def _sound(hit: Line) -> dict[str, Any]:
    if hit.place.audio is None:
        return {"silent": "the recording is no file"}
    source = AudioSource(Location(hit.place.audio), hit.place.channel)
    return media.clip(source, max(hit.start - MARGIN, 0), min(hit.end + MARGIN, hit.place.seconds))
