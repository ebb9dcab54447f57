"""A phrase, as drafts are written and read, and what is known of a draft that has come back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pyasr._corpus.tiers.tier import Span


class Phrase(NamedTuple):
    start: float  # seconds of the recording
    end: float
    text: str
    speaker: str = ""
    checked: bool = False  # a person wrote it, changed it, or marked it as right
    has_given_times: bool = False  # they are the user's, and stay in the next draft
    words: Sequence[Span] = ()  # of the tier `words`
    is_annotated: bool = False  # her own tiers depend on it
    rival: str = ""  # what another tier has, where two were corrected differently
    is_begun: bool = False  # she has marked it as unchecked herself, or has not finished correcting it

    @property
    def is_kept(self) -> bool:
        """The next draft has the same text."""
        return self.checked or self.is_annotated or self.is_begun or bool(self.rival)

    def shifted(self, seconds: float) -> "Phrase":
        words = [Span(start + seconds, end + seconds, text) for start, end, text in self.words]
        return self._replace(start=self.start + seconds, end=self.end + seconds, words=words)

    def timed_words(self) -> list[Span]:
        """Those of its text. Where their times are not known, each letter takes as long as any other."""
        written = self.text.split()
        if len(written) == len(self.words):
            return [word._replace(text=text) for word, text in zip(self.words, written, strict=True)]
        found, time, rate = [], self.start, (self.end - self.start) / max(sum(map(len, written)), 1)
        for text in written:
            found.append(Span(time, time := time + rate * len(text), text))
        return found


@dataclass(frozen=True)
class ReturnedDraft:
    phrases: Sequence[Phrase]  # by time
    is_whole: bool  # of a recording, and not of given segments
    blanks: Sequence[Phrase] = ()  # given segments that have no phrase
    speaker_tiers: Mapping[str, str] = field(default_factory=dict)  # the name of each one's tier
    read_tiers: frozenset[str] = frozenset()
    unread_tiers: frozenset[str] = frozenset()  # that might be transcriptions too
    drafted_tiers: frozenset[str] = frozenset()  # which the next draft fills anew
    has_own_layout: bool = False  # the phrases lie in her own tiers, as --template writes them
    has_marks: bool = True  # the first releases wrote none
    conflicts: Sequence[str] = ()  # a message for each phrase with a rival

    def shifted(self, seconds: float) -> "ReturnedDraft":
        phrases, blanks = ([each.shifted(seconds) for each in own] for own in (self.phrases, self.blanks))
        return replace(self, phrases=phrases, blanks=blanks)
