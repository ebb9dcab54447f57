"""One recording's ELAN file as rows of phrases. A change to a row is made in every tier that holds it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pyasr._base.errors import InputError
from pyasr._base.speaker_labels import unused_voice_names
from pyasr._base.timeline import Timed, Timeline, has_times_of, mostly_overlap
from pyasr._corpus import Phrase
from pyasr._corpus.drafts.layout import Layout
from pyasr._corpus.drafts.marks import CHECKED, Mark, mark_label
from pyasr._corpus.drafts.merging import returned_draft
from pyasr._corpus.formats.elan import elan_annotation
from pyasr._corpus.tiers.choice import DoubtError, likely_tiers, named_tiers, speakers_of
from pyasr._corpus.tiers.names import Role, named_role, named_speaker, own_kind
from pyasr._corpus.tiers.tier import Span, Tier
from pyasr._library.timed import Word
from pyasr._output.elan.annotations import Times, notes_of, text_of
from pyasr._output.elan.template import copied_family, transcription_tiers
from pyasr._output.elan.tree import ElanTree
from pyasr._pipelines.outputs.documents import RUNNERS_UP, voice_tier_name
from pyasr._pipelines.outputs.transcripts import NO_WORDS

SHORTEST = 0.05  # seconds of a phrase
_OWN_TYPE, _TYPE = "transcription", "pyasr"
_OF_WORDS = ("words", "confidence", RUNNERS_UP)


@dataclass(eq=False)
class Row:
    phrase: Phrase
    copies: list[Element] = field(default_factory=list)  # its annotations, in each tier of phrases
    others: list[Element] = field(default_factory=list)  # the draft's, where one of its tiers is cut otherwise
    marks: list[Element] = field(default_factory=list)
    of_words: list[Element] = field(default_factory=list)
    words: Sequence[Word] = ()  # with their confidences, where those are known
    version: int = 0  # of the document when it last changed
    lesson: int = 0  # of the recognizer that drafted it last
    drafted: tuple[str, str] | None = None  # by which model, and as what


class _Note(NamedTuple):
    start: float
    end: float
    element: Element
    tier: str
    speaker: str


class Document:
    def __init__(self, root: Element, path: Path, tier_names: Sequence[str], version: int = 0) -> None:
        annotation = elan_annotation(root, path)
        tiers, self.tree = annotation.tiers, ElanTree(root)
        self._origin = annotation.media[0].origin if annotation.media else 0.0
        self.version = self.order_version = version + 1  # the second counts changes to the list of rows
        layout, named, draft = Layout(tiers), named_tiers(tiers, tier_names), None
        with suppress(DoubtError):
            draft = returned_draft(tiers, named, is_lenient=True)
        hers = self._her_tiers(layout, named, has_texts=bool(draft and layout.texts))
        drafted = [*layout.texts, *layout.voices] if draft else []
        self._hers = {self.tree.tier(tier.name): name for tier, name in hers.items()}
        self._texts, self._voices = (
            {self.tree.tier(tier.name): name for run in runs[:1] for tier, name in run.items()} if draft else {}
            for runs in (layout.texts, layout.voices)
        )
        self._drafted = {self.tree.tier(tier.name) for run in drafted for tier in run}
        self._marks = [self.tree.tier(tier.name) for own in layout.marks for tier in own]
        self._word_tiers = {
            own_kind(tier): self.tree.tier(tier.name) for tier in layout.drafted if tier.name in _OF_WORDS
        }
        self._is_filling = False  # then no mark can overlap another
        self._first_own = next(iter(hers), None)
        phrases = list(draft.phrases) if draft else []
        covered = Timeline(phrases)
        phrases += (
            Phrase(*span, name, bool(span.text), True)
            for tier, name in hers.items()
            for span in tier.spans
            if span.start < span.end
            and not (draft and (span.text or any(_is_same(span, name, each) for each in covered.overlapping(span))))
        )
        for run in (*layout.voices[:1], *layout.texts[:1]) if draft else ():
            covered = Timeline(phrases)
            phrases += (
                Phrase(*span, name, False, True)
                for tier, name in run.items()
                for span in tier.spans
                if not (span.text or any(mostly_overlap(span, each) for each in covered.overlapping(span)))
            )
        of_phrases = self._timeline((tier, name) for run in (hers, *drafted) for tier, name in run.items())
        marks = self._timeline((tier, tier.participant) for own in layout.marks for tier in own)
        of_words = self._timeline((tier, tier.participant) for tier in layout.drafted if own_kind(tier) in _OF_WORDS)
        self.rows = [
            self._row(each, of_phrases, marks, of_words) for each in sorted(phrases, key=lambda each: each[:2])
        ]

    def write(self, row: Row, phrase: Phrase, words: Sequence[Word] = ()) -> None:
        """Its text and its state. With `words`, this is a new draft, which also fills the tiers of words."""
        self._settle(row)
        if len({self.tree.tier_of(each) for each in row.copies}) < len(row.copies):
            raise InputError("this phrase is made of several annotations: change it in ELAN.")
        is_new_draft = bool(words) and phrase.text != row.phrase.text
        if is_new_draft:
            phrase = phrase._replace(words=self._write_words(row, words))
        if not row.copies:
            row.copies = [self.tree.add(tier, self._times(phrase), "") for tier in self._homes(phrase.speaker)]
        for each in row.copies:
            is_hers_beside_draft = bool(self._texts) and self.tree.tier_of(each) in self._hers
            if (phrase.checked or text_of(each) or not is_hers_beside_draft) and text_of(each) != phrase.text:
                self.tree.set_text(each, phrase.text)
        row.words = words or (row.words if phrase.text == row.phrase.text else ())
        self._set(row, phrase._replace(rival=""))

    def add(self, phrase: Phrase) -> Row:
        self._check_times(phrase)
        if not (phrase.speaker or self._texts or "" in self._hers.values()):
            phrase = phrase._replace(speaker=next(iter(self._hers.values()), ""))
        if not all(self.tree.is_free(tier, self._times(phrase)) for tier in self._homes(phrase.speaker)):
            raise InputError("there is no room for a phrase here: move an edge first.")
        self.write(row := Row(phrase._replace(text="")), phrase._replace(words=()))
        self._order([*self.rows, row])
        return row

    def fill(self, phrases: Iterable[Phrase]) -> None:
        """New ones, where there are none. It is quick for thousands."""
        old, rows = Timeline(row.phrase for row in self.rows), []
        self._is_filling = True
        for each in (each for each in phrases if not old.between(each.start + 0.001, each.end - 0.001)):
            self.write(row := Row(each._replace(text=""), lesson=-1), each._replace(words=()))
            rows.append(row)
        self._is_filling = False
        self._order([*self.rows, *rows])

    def delete(self, row: Row) -> None:
        self._check_bare(*row.copies, *self._parents(row), *row.of_words)
        self._settle(row)
        self._remove(*row.copies, *row.marks, *row.of_words)
        self._order([each for each in self.rows if each is not row])

    def move(self, row: Row, start: float, end: float) -> None:
        self._check_times(moved := row.phrase._replace(start=start, end=end, has_given_times=True))
        self._settle(row)
        for each in row.copies or self._parents(row):
            self.tree.check_move(each, self._times(moved))
        for each in row.copies or self._parents(row):
            self.tree.move(each, self._times(moved))
        # Drafted words that it no longer covers would count as a change to the tier of words.
        outside = [each for each in row.of_words if not self._is_inside(each, moved)]
        self._remove(*(each for each in outside if not self.tree.is_annotated(each)))
        row.of_words, row.lesson = [each for each in row.of_words if each not in outside], -1
        self._set(row, moved)
        self._order(self.rows)

    def split(self, row: Row, time: float, texts: tuple[str, str]) -> Row:
        """What depends on it stays with the first part."""
        whole, words = row.phrase, row.words
        first, second = (
            Phrase(*times, text, whole.speaker, whole.checked and bool(text), True, is_begun=whole.is_begun)
            for text, times in zip(texts, ((whole.start, time), (time, whole.end)), strict=True)
        )
        self._check_times(second)
        self.touch(row)  # so that a refusal from here on puts it back
        new = Row(second._replace(text=""), lesson=-1)
        new.of_words = [each for each in row.of_words if self._is_inside(each, second)]
        row.of_words = [each for each in row.of_words if each not in new.of_words]
        self.move(row, whole.start, time)
        self.write(row, first)
        new.copies = [self.tree.add(self.tree.tier_of(each), self._times(second), "") for each in row.copies]
        self.write(new, second)
        size = len(texts[0].split())
        row.words, new.words = (words[:size], words[size:]) if len(words) == size + len(texts[1].split()) else ((), ())
        self._order([*self.rows, new])
        return new

    def join(self, row: Row, other: Row) -> None:
        """It is checked if both were. Otherwise nothing that she has typed is drafted again."""
        one, two = row.phrase, other.phrase
        if self.rows.index(other) <= self.rows.index(row):
            raise InputError("a phrase can be joined only with a later one.")
        is_checked, end = one.checked and two.checked, max(one.end, two.end)
        is_begun = not is_checked and any(each.checked or each.is_begun for each in (one, two))
        text = " ".join(filter(None, (one.text, two.text)))
        whole = one._replace(end=end, text=text, checked=is_checked, is_begun=is_begun, has_given_times=True)
        for own in (row, other):
            self.write(own, own.phrase, own.words)
        pairs = {self.tree.tier_of(each): each for each in other.copies}
        for each in row.copies:
            self.tree.check_move(each, self._times(whole), tuple(other.copies))
        unpaired = [each for each in other.copies if self.tree.tier_of(each) not in map(self.tree.tier_of, row.copies)]
        self._check_bare(*unpaired)
        for each in row.copies:
            if (second := pairs.get(self.tree.tier_of(each))) is None:
                self.tree.move(each, self._times(whole))
            else:
                self.tree.join(each, second)
        self._remove(*unpaired, *other.marks)
        row.of_words, words, row.lesson = row.of_words + other.of_words, [*row.words, *other.words], -1
        self.write(row, whole)
        row.words = words
        self._order([each for each in self.rows if each is not other])

    def assign(self, row: Row, speaker: str) -> None:
        """To another speaker."""
        self._settle(row)
        homes = self._homes(speaker)
        leaving = [each for each in row.copies if self.tree.tier_of(each) not in homes]
        joining = [tier for tier in homes if tier not in map(self.tree.tier_of, row.copies)]
        self._check_bare(*leaving, *self._parents(row))
        if not all(self.tree.is_free(tier, self._times(row.phrase)) for tier in joining):
            raise InputError(f"{speaker} has a phrase at that time already.")
        self._remove(*leaving, *self._parents(row))
        row.copies = [each for each in row.copies if each not in leaving]
        row.copies += (self.tree.add(tier, self._times(row.phrase), row.phrase.text) for tier in joining)
        self._set(row, row.phrase._replace(speaker=speaker))

    def rename_speaker(self, old: str, new: str) -> None:
        """A name that is there already makes the two one speaker."""
        for tiers in (self._hers, self._texts, self._voices):
            for tier in [tier for tier, name in tiers.items() if name == old and (old or not self._voices)]:
                self.tree.name_family(tier, old, new)
                tiers[tier] = new
        for row in (row for row in self.rows if row.phrase.speaker == old):
            row.phrase = row.phrase._replace(speaker=new)
        self._order(self.rows)

    def touch(self, row: Row) -> None:
        """Its words are known better, and the file has not changed."""
        row.version = self.version = self.version + 1

    def _her_tiers(self, layout: Layout, named: Sequence[Tier], *, has_texts: bool) -> dict[Tier, str]:
        if has_texts:
            return layout.segments | layout.own
        marks = {tier for own in layout.marks for tier in own}
        tiers = [tier for tier in layout.tiers if tier not in marks]
        with suppress(DoubtError):
            named = named or list(layout.own if marks else ())
        likely = named or [tier for tier in likely_tiers(tiers, need_text=False) if named_role(tier) != Role.DOUBTFUL]
        speakers, used = set(map(named_speaker, likely)), {tier.top_name for tier in likely}
        empty = (tier for tier in transcription_tiers(tiers) if not tier.texts and tier.top_name not in used)
        return speakers_of(
            [*likely, *(tier for tier in empty if not likely or named_speaker(tier) not in {"", *speakers})]
        )

    def _timeline(self, tiers: Iterable[tuple[Tier, str]]) -> Timeline[_Note]:
        return Timeline(
            _Note(span[0] / 1000, span[1] / 1000, note, own_kind(tier), speaker)
            for tier, speaker in tiers
            for note in notes_of(self.tree.tier(tier.name))
            if (span := self.tree.span(note))
        )

    def _row(
        self, phrase: Phrase, of_phrases: Timeline[_Note], marks: Timeline[_Note], of_words: Timeline[_Note]
    ) -> Row:
        near = [each for each in of_phrases.overlapping(phrase) if _is_same(each, each.speaker, phrase)]
        copies = [each.element for each in near if has_times_of(each, phrase)]
        others = [
            each.element
            for each in near
            if each.element not in copies and self.tree.tier_of(each.element) in self._drafted
        ]
        own = [each for each in marks.overlapping(phrase) if _is_same(each, each.speaker, phrase)]
        loose = [each for each in own if not any(has_times_of(each, other) for other in of_phrases.overlapping(each))]
        own = [each for each in own if has_times_of(each, phrase)] or loose
        if not phrase.text:
            phrase = phrase._replace(
                is_begun=any(Mark.read(0, 0, text_of(each.element))[2:4] == (False, "") for each in own)
            )
        inside = [each for each in of_words.inside(phrase) if each.speaker in ("", phrase.speaker)]
        said = {(each.tier, each.start): text_of(each.element) for each in inside}
        shifted = phrase.shifted(self._origin)
        words = [
            Word(
                *word,
                _number(said.get(("confidence", own.start), "1")),
                phrase.speaker,
                _runners_up(said.get((RUNNERS_UP, own.start), "")),
            )
            for word, own in zip(shifted.words, phrase.words, strict=True)
        ]
        return Row(
            shifted,
            copies,
            others,
            [each.element for each in own],
            [each.element for each in inside],
            words,
            self.version,
            0 if phrase.text else -1,
        )

    def _set(self, row: Row, phrase: Phrase) -> None:
        """With its mark."""
        row.phrase, times = phrase, self._times(phrase)
        self.touch(row)
        is_needed = phrase.is_begun or (bool(phrase.text) and (bool(self._marks) or not phrase.checked))
        kept = [each for each in row.marks[:1] if is_needed and self.tree.has(each) and self.tree.span(each) == times]
        self._remove(*(each for each in row.marks if each not in kept))
        row.marks = kept or ([self.tree.add(self._marks_tier(times), times, "")] if is_needed else [])
        words = [
            Span(0, 0, text_of(each)) for each in row.of_words if own_kind(_tier(self.tree.tier_of(each))) == "words"
        ]
        for each in row.marks:
            self.tree.set_text(each, mark_label(phrase._replace(words=words)))

    def _marks_tier(self, times: Times) -> Element:
        for tier in self._marks:
            if self._is_filling or self.tree.is_free(tier, times):
                return tier
        kind = self._marks[0].attrib["LINGUISTIC_TYPE_REF"] if self._marks else _TYPE
        self._marks.append(self.tree.add_tier(f"{CHECKED} {len(self._marks) + 1}" if self._marks else CHECKED, kind))
        return self._marks[-1]

    def _homes(self, speaker: str) -> list[Element]:
        """The tiers in which a speaker's new phrase goes. Those that are missing are made."""
        if self._texts:
            text = next((tier for tier, name in self._texts.items() if name == speaker), next(iter(self._texts)))
            if self._texts[text] == speaker:
                return [text]
            if speaker not in self._voices.values():
                kind, before = text.attrib["LINGUISTIC_TYPE_REF"], next(iter(self._marks), None)
                self._voices[tier := self.tree.add_tier(voice_tier_name(speaker), kind, speaker, before)] = speaker
                self._drafted.add(tier)
            return [text] * (not self._texts[text]) + [
                next(tier for tier, name in self._voices.items() if name == speaker)
            ]
        if speaker not in self._hers.values():
            if "" in self._hers.values():  # beside a speaker's tier, one with no name might not be read
                names = {speaker, *self._hers.values()}
                self.rename_speaker("", next(unused_voice_names(names)))
            if self._first_own is None:
                tier = self.tree.add_tier(
                    f"tx@{speaker}" if speaker else "tx", _OWN_TYPE, speaker, next(iter(self._marks), None)
                )
            else:
                name = copied_family(self.tree.root, self._first_own, speaker)
                self.tree.note_tiers()
                tier = self.tree.tier(name)
            self._hers[tier] = speaker
        return [next(tier for tier, name in self._hers.items() if name == speaker)]

    def _write_words(self, row: Row, words: Sequence[Word]) -> list[Span]:
        self._remove(*row.of_words)
        row.of_words = []
        for kind, tier in self._word_tiers.items():
            for word in (word for word in words if word.end - word.start > 0.002):
                others = " | ".join(each or NO_WORDS for each in word.alternatives)
                if label := {"words": word.label, "confidence": f"{word.confidence:.2f}", RUNNERS_UP: others}[kind]:
                    row.of_words.append(self.tree.add(tier, self._times(word), label))
        return [Span(*word[:3]) for word in words]

    def _parents(self, row: Row) -> list[Element]:
        """A dependent tier shows its parent's segments, though it may have no annotation for them."""
        tiers = [
            self.tree.top_tier(tier)
            for tier, name in self._hers.items()
            if name == row.phrase.speaker and not row.copies
        ]
        return [note for tier in tiers for note in notes_of(tier) if self.tree.span(note) == self._times(row.phrase)]

    def _settle(self, row: Row) -> None:
        """A copy that is cut otherwise would contradict the change."""
        self._remove(*(each for each in row.others if self.tree.has(each) and not self.tree.is_annotated(each)))
        row.others = []

    def _check_bare(self, *notes: Element) -> None:
        if any(map(self.tree.is_annotated, notes)):
            raise InputError("other tiers have annotations that depend on this phrase: change it in ELAN.")

    def _remove(self, *notes: Element) -> None:
        for each in (each for each in notes if self.tree.has(each)):
            self.tree.remove(each)

    def _check_times(self, phrase: Phrase) -> None:
        if not self._origin <= phrase.start <= phrase.end - SHORTEST:
            raise InputError("the phrase would have no length.")

    def _is_inside(self, note: Element, phrase: Phrase) -> bool:
        start, end = self._times(phrase)
        return start <= sum(self.tree.span(note) or ()) / 2 < end

    def _times(self, span: Timed) -> Times:
        return round(1000 * (span.start - self._origin)), round(1000 * (span.end - self._origin))

    def _order(self, rows: Iterable[Row]) -> None:
        self.rows = sorted(rows, key=lambda row: row.phrase[:2])
        self.order_version = self.version = self.version + 1


def _tier(element: Element) -> Tier:
    return Tier(element.get("TIER_ID", ""), [])


def _is_same(span: Timed, speaker: str, phrase: Phrase) -> bool:
    return has_times_of(span, phrase) or (speaker in ("", phrase.speaker) and mostly_overlap(span, phrase))


def _number(text: str) -> float:
    with suppress(ValueError):
        return min(max(float(text), 0), 1)
    return 1.0


def _runners_up(label: str) -> tuple[str, ...]:
    return tuple(each.replace(NO_WORDS, "") for each in label.split(" | ") if each)
