"""From the tiers of a draft that has come back to one row of phrases, with each correction wherever she made it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pyasr._base.speaker_labels import code_number
from pyasr._base.timeline import SAME_TIME, Timed, Timeline, has_times_of, mostly_overlap, shared_seconds
from pyasr._corpus.drafts.layout import Layout, Version
from pyasr._corpus.drafts.marks import Mark, checksum
from pyasr._corpus.drafts.phrase import Phrase, ReturnedDraft
from pyasr._corpus.tiers.choice import speakers_of
from pyasr._corpus.tiers.tier import Span, Tier, excerpt
from pyasr._corpus.tiers.words import holds_words, utterance_spans


class _Copy(NamedTuple):
    """A phrase as one tier has it."""

    start: float
    end: float
    text: str
    speaker: str
    tier: str
    version: int


class _Marks(NamedTuple):
    """A tier `checked`, with its tier `words`."""

    marks: Timeline[Mark]
    words: Timeline[Span]

    def changed_words(self, mark: Mark) -> list[Span]:
        """Where phrases overlap, their words cannot be told apart."""
        words = self.words.inside(mark)
        is_alone = sum(shared_seconds(mark, each) > SAME_TIME for each in self.marks.overlapping(mark)) < 2
        return words if is_alone and mark.words_sum not in ("", checksum(_joined(words))) else []


def returned_draft(tiers: Sequence[Tier], named: Sequence[Tier] = (), *, is_lenient: bool) -> ReturnedDraft | None:
    """None for any other transcript. Only the `named` tiers are read, if there are any.

    The first releases wrote no marks. Where it `is_lenient`, all their phrases count as checked.
    """
    layout = Layout(tiers)
    if not layout.is_draft or (named and not layout.marks):
        return None
    versions = [speakers_of(named)] if named else [layout.own, *layout.texts, *layout.voices]
    merger = _Merger(layout, versions)
    phrases = sorted(
        (each for cluster in merger.clusters() for each in merger.merged(cluster)), key=lambda each: each[:2]
    )
    if not layout.marks and is_lenient:
        if not merger.has_corrected_voice:
            return None
        phrases = [each._replace(checked=not each.rival) for each in phrases]
    marks = [mark for own in merger.marks for mark in own.marks.items if mark.text_sum]
    covered = Timeline(phrases)
    segments = [Phrase(*span[:2], "", name) for tier, name in layout.segments.items() for span in utterance_spans(tier)]
    by_speaker = layout.voices[0] if layout.voices else {} if layout.texts else layout.own
    return ReturnedDraft(
        phrases,
        is_whole=not segments and not (marks and all(mark.has_given_times for mark in marks)),
        blanks=[each for each in segments if not any(mostly_overlap(each, own) for own in covered.overlapping(each))],
        speaker_tiers={name: tier.name for tier, name in reversed(by_speaker.items())},
        read_tiers=frozenset(tier.name for version in versions for tier in version),
        unread_tiers=frozenset(tier.name for tier in layout.unread),
        drafted_tiers=frozenset(tier.name for tier in layout.drafted),
        has_own_layout=not layout.texts,
        has_marks=bool(layout.marks),
        conflicts=merger.conflicts,
    )


class _Merger:
    def __init__(self, layout: Layout, versions: Sequence[Version]) -> None:
        copies = {
            (round(start, 2), round(end, 2), text, speaker, number): _Copy(start, end, text, speaker, tier.name, number)
            for number, version in enumerate(versions)
            for tier, speaker in version.items()
            for start, end, text in (utterance_spans(tier) if _has_single_words(tier, layout) else tier.spans)
            if text
        }
        self._copies = Timeline(copies.values())
        self._spoken = Timeline(
            Span(*span[:2], speaker) for own in versions for tier, speaker in own.items() for span in tier.spans
        )
        self._voices = {number for number, version in enumerate(versions) if version in layout.voices}
        self._drafted = {each.version for each in copies.values() if each.version}  # the first version is her own
        self.marks = [
            _Marks(
                Timeline(Mark.read(*span) for tier in own for span in tier.spans), _timeline(layout.words_of(own[0]))
            )
            for own in layout.marks
        ]
        self._words = list(map(_timeline, layout.words))
        self._annotations, self._above = _timeline(layout.annotating), _timeline(layout.above)
        word_tiers = {tier.name for own in layout.words for tier in own}
        self._glosses = _timeline([tier for tier in layout.annotating if word_tiers.intersection(tier.ancestors)])
        self.conflicts: list[str] = []
        self.has_corrected_voice = False

    def clusters(self) -> Iterator[list[_Copy]]:
        """The copies of one phrase, or of several where she has cut one tier otherwise."""
        seen: set[_Copy] = set()
        for first in self._copies.items:
            cluster = [] if first in seen else [first]
            seen.add(first)
            for copy in cluster:
                new = [each for each in self._copies.overlapping(copy) if each not in seen and _are_copies(copy, each)]
                seen.update(new)
                cluster += new
            if cluster:
                yield sorted(cluster)

    def merged(self, cluster: Sequence[_Copy]) -> list[Phrase]:
        versions = [
            [each for each in cluster if each.version == number]
            for number in sorted({each.version for each in cluster})
        ]
        changed = {copy for own in versions if not self._is_cut_anew(own) for copy in own if self._is_changed(copy)}
        edited = {_joined(own): own for own in reversed(versions) if changed.intersection(own)}
        whole = Span(cluster[0].start, max(each.end for each in cluster), "")
        words = self._corrected_words(whole, cluster)
        if not edited:
            best = max(versions, key=self._preference)
            if words:
                return [self._phrase(best[0]._replace(start=whole.start, end=whole.end, text=words), cluster, True)]
            was_deleted = (
                not self._marks_of(whole) and self.marks and self._drafted - {each.version for each in cluster}
            )
            return [] if was_deleted and best[0].version else [self._phrase(each, cluster, False) for each in best]
        best, *others = sorted(edited.values(), key=lambda own: own[0].version)
        self.has_corrected_voice |= any(own[0].version in self._voices for own in edited.values())
        rivals = {own[0].tier: _joined(own) for own in others}
        # She may have deleted the wrong words, or mended only some of them.
        if len(edited) < len(versions) and set(_plain(words)) - set(_plain(_joined(cluster))):
            rivals["words"] = words
        if not rivals:
            return [self._phrase(each, cluster, each in changed) for each in best]
        tier, rival = next(iter(rivals.items()))
        self.conflicts.append(
            f'at {whole.start:.2f} s, the tier "{best[0].tier}" has {excerpt(_joined(best))} and the tier "{tier}" has '
            f"{excerpt(rival)}. Make them agree, or name one with --tier"
        )
        first = best[0]._replace(start=whole.start, end=whole.end, text=_joined(best))
        return [self._phrase(first, cluster, False)._replace(checked=False, rival=rival)]

    def _phrase(self, copy: _Copy, cluster: Sequence[_Copy], is_changed: bool) -> Phrase:
        by_tier = self._marks_of(copy, copy.text, copy.speaker)
        marks = [mark for own in by_tier for mark in own]
        if is_begun := any(not (mark.is_yes or mark.text_sum) for mark in marks):
            is_checked = False
        else:
            is_marked = any(all(mark.is_yes for mark in own) for own in by_tier) or bool(self.marks and not marks)
            is_checked = is_changed or is_marked
        is_moved = not any(has_times_of(copy, mark) and not mark.has_given_times for mark in marks)
        words = next(
            (own for each in self._words if _plain(_joined(own := each.inside(copy))) == _plain(copy.text)), []
        )
        if not words and self._glosses.inside(copy):
            words = self._words[0].inside(copy)
        is_annotated = any(mostly_overlap(copy, each) for each in self._annotations.overlapping(copy))
        has_given_times = any(mark.has_given_times for mark in marks) or (
            not is_checked and (is_moved or bool(self._above.inside(copy)))
        )
        return Phrase(
            *copy[:3], _speaker(copy, cluster), is_checked, has_given_times, words, is_annotated, "", is_begun
        )

    def _marks_of(self, span: Timed, text: str = "", speaker: str = "") -> list[list[Mark]]:
        """Those of each tier. Where speakers overlap, the times or the checksum tell whose a mark is."""

        def is_anothers(mark: Mark) -> bool:
            owners = {each.text for each in self._spoken.overlapping(mark) if has_times_of(each, mark)}
            return bool(speaker and owners) and owners.isdisjoint((speaker, ""))

        near = [[mark for mark in each.marks.overlapping(span) if not is_anothers(mark)] for each in self.marks]
        own_sum = checksum(text)
        sums = ("", own_sum) if any(mark.text_sum == own_sum for own in near for mark in own) else None
        found = (
            [
                mark
                for mark in own
                if mark.text_sum == own_sum or (mostly_overlap(span, mark) and (sums is None or mark.text_sum in sums))
            ]
            for own in near
        )
        return list(filter(None, found))

    def _is_changed(self, copy: _Copy) -> bool:
        marks = [(own, mark) for own in self.marks for mark in own.marks.overlapping(copy) if mark.text_sum]
        if any(mark.text_sum == checksum(copy.text) for _, mark in marks):
            return False
        marks = [(own, mark) for own, mark in marks if mostly_overlap(copy, mark)]
        if not marks:  # the words are all that is left of the draft, and they have no punctuation
            return all(_plain(_joined(each.inside(copy))) != _plain(copy.text) for each in self._words)
        is_part = not any(has_times_of(copy, mark) or own.changed_words(mark) for own, mark in marks)
        return not (is_part and any(_plain(_joined(each.inside(copy))) == _plain(copy.text) for each in self._words))

    def _is_cut_anew(self, version: Sequence[_Copy]) -> bool:
        """Whether it has the text of the marks' phrases, joined or split."""
        whole, words = Span(version[0].start, max(each.end for each in version), ""), _joined(version).split()
        for own in self._marks_of(whole):
            first = 0
            for mark in own:
                ends = (end for end in range(first + 1, len(words) + 1))
                first = next((end for end in ends if checksum(" ".join(words[first:end])) == mark.text_sum), -1)
                if first < 0:
                    break
            if first == len(words):
                return True
        return False

    def _corrected_words(self, span: Span, cluster: Sequence[_Copy]) -> str:
        """Empty if she has left the tier `words` alone."""
        sums = {checksum(each.text) for each in cluster}
        for own in self.marks:
            marks = [mark for mark in own.marks.inside(span) if mark.text_sum in sums]
            if any(map(own.changed_words, marks)):
                return _joined(own.words.inside(span))
        return ""

    def _preference(self, version: Sequence[_Copy]) -> tuple[bool, bool]:
        """Among versions with no new text: one that is marked as right, then one whose times she has moved."""
        marks = [(copy, mark) for copy in version for own in self._marks_of(copy, copy.text) for mark in own]
        return (
            any(mark.is_yes and mark.text_sum == checksum(copy.text) for copy, mark in marks),
            any(not (mark.has_given_times or has_times_of(copy, mark)) for copy, mark in marks),
        )


def _has_single_words(tier: Tier, layout: Layout) -> bool:
    """A draft's phrases may be short too."""
    is_of_phrases = any(tier in run for run in (*layout.texts, *layout.voices)) or not layout.texts
    return not is_of_phrases and holds_words(tier)


def _timeline(tiers: Sequence[Tier]) -> Timeline[Span]:
    return Timeline(span for tier in tiers for span in (*tier.spans, *tier.pauses) if span.text)


def _joined(parts: Sequence[Span | _Copy]) -> str:
    return parts[0].text if len(parts) == 1 else " ".join(each.text for each in parts)


def _plain(text: str) -> list[str]:
    """Its words, without what `--punctuate` adds."""
    return re.sub(r"[.,;:!?…。，、！？،؟।]+(?!\S)|[¿¡]", "", unicodedata.normalize("NFC", text)).casefold().split()


def _are_copies(one: _Copy, other: _Copy) -> bool:
    may_be_one_speaker = len({one.speaker, other.speaker} - {""}) < 2
    return one.version != other.version and (
        has_times_of(one, other) or (may_be_one_speaker and mostly_overlap(one, other))
    )


def _speaker(copy: _Copy, cluster: Sequence[_Copy]) -> str:
    """A name comes before a code."""
    seconds: Mapping[str, float] = sum(
        (Counter({each.speaker: shared_seconds(copy, each)}) for each in cluster if each.speaker), Counter()
    )
    return max(seconds, key=lambda name: (code_number(name) is None, seconds[name]), default="")
