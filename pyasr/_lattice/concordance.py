"""Hits with their places, and with the draft's words around them."""

from typing import Any, NamedTuple

from pyasr._lattice.index import Index, Place, SaidWord
from pyasr._lattice.queries import Query, find

CONTEXT = 4  # words on each side
COLUMNS = ("query", "id", "recording", "start", "end", "score", "speaker", "before", "heard", "after")


class Line(NamedTuple):
    query: str
    place: Place
    start: float
    end: float
    score: float
    speaker: str
    before: list[SaidWord]
    heard: list[SaidWord]
    after: list[SaidWord]

    def as_dict(self) -> dict[str, Any]:
        texts = (" ".join(word.spelling for word in words) for words in (self.before, self.heard, self.after))
        cells = self.query, self.place.id, self.place.recording, self.start, self.end, self.score, self.speaker, *texts
        return dict(zip(COLUMNS, cells, strict=True))


def concordance(index: Index, text: str, query: Query, top: int | None) -> list[Line]:
    lines = []
    for utterance, start, end, score in find(index, query, top):
        before, heard, after = index.words_around(utterance, start, end, CONTEXT)
        nearest = heard[len(heard) // 2 :] or after or before[::-1]
        speaker, times = nearest[0].speaker if nearest else "", (round(start, 2), round(max(end, start + 0.01), 2))
        lines.append(Line(text, index.place(utterance), *times, round(score, 4), speaker, before, heard, after))
    return lines
