"""The phrases of a draft: new ones from the recognized words, around those that an earlier draft keeps."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from operator import attrgetter

import numpy as np

from pyasr._base.timeline import Timeline
from pyasr._corpus import Phrase
from pyasr._corpus.tiers.tier import Span
from pyasr._library.recognition.result import Result
from pyasr._library.timed import Word
from pyasr._model.phrasing import Phrasing
from pyasr._output import Interval, phrases
from pyasr._steps.phrases.placing import phrase_ends, punctuated
from pyasr._steps.phrases.prosody import Spoken
from pyasr._steps.segment.pauses import is_long, with_margins

PHRASE_MARGIN = 0.2  # seconds of the pauses around a phrase, since `port` may read it as an utterance


def drafted_phrases(result: Result, phrasing: Phrasing, *, is_segment: bool, punctuate: bool = False) -> list[Phrase]:
    """Each has one speaker. A short utterance of one voice is one phrase, and keeps its times."""
    utterance, fixed, maker = result._utterance, Timeline(result._fixed), _Maker(result, phrasing, punctuate)
    words = maker.words
    if not (fixed.items or is_long(utterance)) and len({word.speaker for word in words}) == 1:
        return [maker.whole(words, utterance.start, utterance.end)._replace(has_given_times=is_segment)]
    heard, found = Timeline(words), []
    for each in fixed.items:
        if each.is_kept:
            found.append(each)
        elif own := heard.inside(each):
            found.append(
                maker.whole(own, *each[:2])._replace(speaker=each.speaker or own[0].speaker, has_given_times=True)
            )
    free, start = Timeline(word for word in words if not fixed.around(word)), utterance.start
    for end, after in [*(each[:2] for each in fixed.items), (utterance.end, utterance.end)]:
        turns = groupby(free.inside(Span(start, end, "")), attrgetter("speaker"))
        said = [each for _, turn in turns for each in maker.cut(list(turn))]
        for each, span in zip(said, with_margins([each[:2] for each in said], start, end, PHRASE_MARGIN), strict=True):
            found.append(each._replace(start=span[0], end=span[1], has_given_times=is_segment))
        start = max(start, after)
    return sorted(found, key=lambda each: each[:2])


def as_one(said: Sequence[Phrase], start: float, end: float) -> Phrase:
    """Of whoever says most."""
    words, speaker = [word for each in said for word in each.words], max(said, key=lambda each: len(each.text)).speaker
    return Phrase(start, end, " ".join(each.text for each in said), speaker, False, True, words)


class _Maker:
    def __init__(self, result: Result, phrasing: Phrasing, punctuate: bool) -> None:
        self.words, self._phrasing, self._punctuate = result.words, phrasing, punctuate
        rows = (row for _, found in result._pieces for row in (() if found.prosody is None else found.prosody))
        self._prosody, self._writing = dict(zip(self.words, rows, strict=True)), result._mapped.targets[0].words.writing

    def whole(self, words: Sequence[Word], start: float, end: float) -> Phrase:
        return self._phrases(words, [len(words)])[0]._replace(start=start, end=end)

    def cut(self, words: Sequence[Word]) -> list[Phrase]:
        """A model that has not learnt her cuts makes those of subtitles."""
        if self._phrasing.cuts is not None:
            return self._phrases(words, phrase_ends(self._phrasing, self._spoken(words)))
        starts = {each.start for each in phrases([Interval(*word[:3]) for word in words])}
        return self._phrases(words, [*(n for n, word in enumerate(words) if n and word.start in starts), len(words)])

    def _phrases(self, words: Sequence[Word], ends: Sequence[int]) -> list[Phrase]:
        forms = [word.label for word in words]
        if self._punctuate:
            is_last = np.isin(np.arange(1, len(words) + 1), ends)
            forms = punctuated(self._phrasing, self._spoken(words), forms, is_last, self._writing)
        return [_phrase(words[first:end], " ".join(forms[first:end])) for first, end in pairwise([0, *ends])]

    def _spoken(self, words: Sequence[Word]) -> Spoken:
        keys, times = [self._writing.word_key(word.label) for word in words], np.array([word[:2] for word in words])
        return Spoken(keys, times, np.array([self._prosody[word] for word in words]))


def _phrase(words: Sequence[Word], text: str) -> Phrase:
    timed = [Span(*word[:3]) for word in words if word.end - word.start > 0.001]  # a tier has no room for the others
    return Phrase(words[0].start, words[-1].end, text, words[0].speaker, words=timed)
