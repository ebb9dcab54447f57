"""The phrases of a draft: new ones from the recognized words, around those that an earlier draft keeps."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from pyasr._base.timeline import Timeline
from pyasr._corpus import Phrase
from pyasr._corpus.tiers.tier import Span
from pyasr._library.recognition.result import Result
from pyasr._library.timed import Word
from pyasr._output import Interval, phrases
from pyasr._steps.segment.pauses import is_long, with_margins

PHRASE_MARGIN = 0.2  # seconds of the pauses around a phrase, since `port` may read it as an utterance


def drafted_phrases(result: Result, is_segment: bool) -> list[Phrase]:
    """Each has one speaker. A short utterance of one voice is one phrase, and keeps its times."""
    utterance, words, fixed = result._utterance, result.words, Timeline(result._fixed)
    if not (fixed.items or is_long(utterance)) and len({word.speaker for word in words}) == 1:
        return [_phrase(utterance.start, utterance.end, words, is_segment)]
    heard, found = Timeline(words), []
    for each in fixed.items:
        if each.is_kept:
            found.append(each)
        elif own := heard.inside(each):
            found.append(_phrase(each.start, each.end, own, True)._replace(speaker=each.speaker or own[0].speaker))
    free = Timeline(word for word in words if not fixed.around(word))
    edges = [utterance.start, *(time for each in fixed.items for time in each[:2]), utterance.end]
    reached = utterance.start
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        reached = max(reached, start)
        runs = [run for _, turn in groupby(free.inside(Span(reached, end, "")), _speaker) for run in _runs(list(turn))]
        spans = with_margins([(run[0].start, run[-1].end) for run in runs], reached, end, PHRASE_MARGIN)
        found += (_phrase(*span, run, is_segment) for span, run in zip(spans, runs, strict=True))
    return sorted(found, key=lambda each: each[:2])


def as_one(said: Sequence[Phrase], start: float, end: float) -> Phrase:
    """Of whoever says most."""
    words, speaker = [word for each in said for word in each.words], max(said, key=lambda each: len(each.text)).speaker
    return Phrase(start, end, " ".join(each.text for each in said), speaker, False, True, words)


def _speaker(word: Word) -> str:
    return word.speaker


def _runs(words: Sequence[Word]) -> list[Sequence[Word]]:
    starts = {each.start for each in phrases([Interval(*word[:3]) for word in words])}
    cuts = [place for place, word in enumerate(words) if not place or word.start in starts]
    return [words[first:end] for first, end in pairwise([*cuts, len(words)])]


def _phrase(start: float, end: float, words: Sequence[Word], has_given_times: bool) -> Phrase:
    text, timed = (
        " ".join(word.label for word in words),
        [Span(*word[:3]) for word in words if word.end - word.start > 0.001],
    )
    return Phrase(start, end, text, words[0].speaker, False, has_given_times, timed)
