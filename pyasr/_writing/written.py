"""From the keys of a transcript's words back to the words as they were written."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pyasr._base.marked_text import SPEAKER
from pyasr._writing.conventions import PAUSE
from pyasr._writing.marks import decomposed
from pyasr._writing.system import WritingSystem, WrittenWord, without_remarks

_OPENING = "([{<«“„‘¿¡「『（【《〈"


class WrittenForm(NamedTuple):
    text: str
    is_spaced: bool  # from the next word
    speaker: str  # whose turn the text says that it is in, if any


def as_written(
    text: str, words: Sequence[WrittenWord], pieces: Sequence[Sequence[str]], system: WritingSystem
) -> list[WrittenForm]:
    """One for each of the `pieces` that the words were cut into. All punctuation goes with some word."""
    remarks = system.remarks(text)
    turns = [each for each in remarks if each.kind == SPEAKER]
    text = without_remarks(text, [each for each in remarks if each.kind in (PAUSE, SPEAKER)])
    spans = [span for word, own in zip(words, pieces, strict=True) for span in _spans(text, word, own)]
    cuts = [0, *(_cut(text, before[1], after[0]) for before, after in pairwise(spans)), len(text)]
    starts, speakers = [each.start for each in turns], ["", *(each.content for each in turns)]
    return [
        WrittenForm(
            " ".join(text[start:end].split()),
            end == len(text) or any(map(str.isspace, text[max(end - 1, 0) : end + 1])),
            speakers[bisect_right(starts, span[0])],
        )
        for span, (start, end) in zip(spans, pairwise(cuts), strict=False)
    ]


def _spans(text: str, word: WrittenWord, pieces: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Each piece takes as many letters and digits as its key has, and the signs and accents that follow them."""
    start = word.start
    for piece in pieces[:-1]:
        end, wanted = start, _length(piece)
        while end < word.end and (wanted > 0 or not _length(text[end])):
            wanted -= _length(text[end])
            end += 1
        yield start, end
        start = end
    if pieces:
        yield start, word.end


def _length(text: str) -> int:
    return sum(each.isalnum() and each != "ʼ" for character in text for each in decomposed(character))


def _cut(text: str, end: int, start: int) -> int:
    """Between two words. Only opening signs, and those that touch the second word, go with it."""
    gap = text[end:start]
    last_space = max((place for place, each in enumerate(gap) if each.isspace()), default=len(gap))
    return end + len(gap[:last_space].rstrip(_OPENING + " \t\n\u00a0\u202f"))
