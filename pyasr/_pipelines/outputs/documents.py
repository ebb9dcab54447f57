"""The files that `decode` and `align` write for each recording: TextGrid, ELAN and subtitles."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_bytes
from pyasr._base.progress import track
from pyasr._core.decoder import LONGEST_WHOLE
from pyasr._corpus import Corpus, Phrase, ReturnedDraft, Utterance
from pyasr._corpus.drafts.marks import CHECKED, mark_label
from pyasr._corpus.formats.elan import read_elan
from pyasr._library.inputs import check_choice
from pyasr._library.recognition.phrases import PHRASE_MARGIN
from pyasr._output import Interval, Template, elan_document, phrases, write_srt, write_textgrid
from pyasr._steps.segment.pauses import is_long, with_margins

SUFFIXES = {"textgrid": ".TextGrid", "elan": ".eaf", "srt": ".srt"}
DOCUMENTS = frozenset(SUFFIXES)
FORMATS = ("text", "ctm", "textgrid", "elan", "srt", "all")  # the first two are always written
FEW_RECORDINGS = 100  # so many get every document unasked
_QUICKLY_WRITTEN = 20  # recordings, which need no bar
RUNNERS_UP, PHONE_CONFIDENCE, WITHOUT_WORDS = "runners-up", "phone confidence", "no words"
# Programs may count the first kinds of tier, so all others come after them. A tier of no kind here is a voice's.
_FIRST_KINDS = ("text", "words", "phones", "confidence", "mismatches")
_LATER_KINDS = (PHONE_CONFIDENCE, "written", RUNNERS_UP, WITHOUT_WORDS, CHECKED)
SUBTITLES = ""  # among the tiers, the cues
BY_SPEAKER = "\0"  # before a speaker's name among the tiers: her phrases, for a layout of the user's own

Tiers = Mapping[str, Sequence[Interval]]

_log = logging.getLogger(__name__)


def chosen_formats(given: str | Sequence[str] | None) -> frozenset[str] | None:
    if given is None:
        return None
    names = [name.strip().lower() for name in (given.split(",") if isinstance(given, str) else given)]
    names = ["elan" if name == "eaf" else name for name in names]
    for name in names:
        check_choice("--formats", name, FORMATS)
    return DOCUMENTS if "all" in names else frozenset(names)


def confidence_tier(words: Sequence[Interval], confidences: Sequence[float]) -> list[Interval]:
    return [word._replace(label=f"{sure:.2f}") for word, sure in zip(words, confidences, strict=True)]


def text_tier(utterance: Utterance, words: Sequence[Interval], written: str | None = None) -> list[Interval]:
    """A given segment keeps its times, to line up with the user's own tiers. A long one is parted into phrases."""
    if not words:
        return []
    if not is_long(utterance):
        return [Interval(utterance.start, utterance.end, written or " ".join(word.label for word in words))]
    return _widened(phrases(words), utterance)


def phrases_by_voice(
    utterance: Utterance, words: Sequence[Interval], voices: Sequence[str]
) -> list[tuple[str, Interval]]:
    turns = groupby(zip(voices, words, strict=True), itemgetter(0))
    said = [(voice, phrase) for voice, own in turns for phrase in phrases([word for _, word in own])]
    return list(zip((voice for voice, _ in said), _widened([phrase for _, phrase in said], utterance), strict=True))


def _widened(said: Sequence[Interval], utterance: Utterance) -> list[Interval]:
    spans = with_margins([phrase[:2] for phrase in said], utterance.start, utterance.end, PHRASE_MARGIN)
    return [Interval(*span, phrase.label) for span, phrase in zip(spans, said, strict=True)]


def marks_tier(said: Sequence[Phrase]) -> list[Interval]:
    return [Interval(each.start, each.end, mark_label(each)) for each in said]


def voice_tier_name(voice: str) -> str:
    return f"{voice} (voice)" if voice in (*_FIRST_KINDS, *_LATER_KINDS) else voice


@dataclass(frozen=True)
class Documents:
    corpus: Corpus
    stems: Mapping[str, str]  # of each recording's files
    folder: Path  # where they will lie in the end
    formats: frozenset[str] | None  # the user's choice
    usual: frozenset[str] = frozenset()  # without one, what every recording gets
    encoding: str | None = None  # of the user's ELAN files
    template: Template | None = None
    redrafts: bool = False  # a draft that has come back gets its tiers filled anew

    def names(self) -> list[str]:
        return [name for recording in self.stems for name in self.names_of(recording).values()]

    def names_of(self, recording: str) -> dict[str, str]:
        return {kind: self.stems[recording] + SUFFIXES[kind] for kind in sorted(self._formats_of(recording))}

    def write(self, draft: Path, found: Mapping[Utterance, Tiers]) -> None:
        recordings: dict[str, dict[Utterance, Tiers]] = {}
        for utterance, tiers in found.items():
            if self._formats_of(utterance.recording):
                recordings.setdefault(utterance.recording, {})[utterance] = tiers
        for name in track(recordings, "writing", len(recordings)) if len(recordings) > _QUICKLY_WRITTEN else recordings:
            self._write_one(draft, name, recordings[name])

    def _formats_of(self, recording: str) -> frozenset[str]:
        seconds, own = self.corpus.recording_seconds, self.corpus.annotations.get(recording)
        if self.formats is not None:
            return self.formats & DOCUMENTS
        if len(seconds) <= FEW_RECORDINGS or seconds[recording] > LONGEST_WHOLE:
            return DOCUMENTS
        if self.template is not None:
            return self.usual | {"elan"}
        return self.usual if own is None else self.usual | {"elan" if _is_elan(own) else "textgrid"}

    def _write_one(self, draft: Path, recording: str, found: Mapping[Utterance, Tiers]) -> None:
        names, earlier = self.names_of(recording), self.corpus.drafts.get(recording) if self.redrafts else None
        is_joined = bool(earlier and earlier.speaker_tiers)
        if "textgrid" in names:
            tiers, _ = _by_speaker(found, is_joined, without=RUNNERS_UP)
            write_textgrid(draft / names["textgrid"], self.corpus.recording_seconds[recording], tiers)
        if "elan" in names:
            write_bytes(draft / names["elan"], self._elan(found, earlier, is_joined))
        if "srt" in names:
            write_srt(draft / names["srt"], (cue for tiers in found.values() for cue in tiers[SUBTITLES]))

    def _elan(self, found: Mapping[Utterance, Tiers], earlier: ReturnedDraft | None, is_joined: bool) -> bytes:
        utterance, (tiers, participants) = next(iter(found)), _by_speaker(found, is_joined)
        own = self.corpus.annotations.get(utterance.recording)
        audio = None if utterance.audio_file is None else Path(utterance.audio_file)
        if own is not None and _is_elan(own):
            try:
                if earlier is not None:
                    tiers = _in_own_layout(found, earlier.speaker_tiers) if earlier.has_own_layout else tiers
                    return elan_document(
                        tiers, participants, audio, self.folder, own, self.encoding, earlier.drafted_tiers
                    )
                if self.template is None or any(tier.texts for tier in read_elan(own, self.encoding).tiers):
                    if self.template is not None:
                        _log.warning("%s has text, so its copy keeps its own tiers, and not the template's.", own)
                    return elan_document(tiers, participants, audio, self.folder, own, self.encoding)
            except (OSError, InputError, LookupError, ValueError) as error:
                _log.warning("%s cannot be copied (%s), so its output has only the new tiers.", own, error)
        if self.template is None:
            return elan_document(tiers, participants, audio, self.folder)
        root, names = self.template.for_speakers(list(_phrases_by_speaker(found)))
        return elan_document(_in_own_layout(found, names), {}, audio, self.folder, root, None, set(names.values()))


def _phrases_by_speaker(found: Mapping[Utterance, Tiers]) -> dict[str, list[Interval]]:
    """In the order in which they first speak."""
    said: dict[str, list[Interval]] = {}
    for kind, intervals in (each for tiers in found.values() for each in tiers.items()):
        if kind.startswith(BY_SPEAKER):
            said.setdefault(kind.removeprefix(BY_SPEAKER), []).extend(intervals)
    return dict(sorted(said.items(), key=lambda each: min(each[1])))


def _in_own_layout(found: Mapping[Utterance, Tiers], names: Mapping[str, str]) -> Tiers:
    """`names` has the tier of each speaker. Where the layout names nobody, all share one."""
    tiers: dict[str, list[Interval]] = {}
    for speaker, said in _phrases_by_speaker(found).items():
        tiers.setdefault(names.get(speaker) or names.get("") or f"tx@{speaker}", []).extend(said)
    return tiers | {CHECKED: [mark for own in found.values() for mark in own.get(CHECKED, ())]}


def _is_elan(path: Path) -> bool:
    return path.suffix.lower() == ".eaf"


def _by_speaker(found: Mapping[Utterance, Tiers], is_joined: bool, without: str = "") -> tuple[Tiers, dict[str, str]]:
    """Where several speak, each has tiers of their own, unless it `is_joined`. Also returns their speakers."""
    named = (
        not is_joined and len({each.speaker for each in found}) > 1 and any(each.speaker != each.id for each in found)
    )
    tiers: dict[str, list[Interval]] = {}
    participants, ranks = {}, {}
    for utterance, own in found.items():
        for kind, intervals in own.items():
            if kind in (without, SUBTITLES) or kind.startswith(BY_SPEAKER):
                continue
            name = f"{utterance.speaker} - {kind}" if named else kind
            tiers.setdefault(name, []).extend(intervals)
            ranks[name] = (kind not in _FIRST_KINDS) + (kind == CHECKED)
            if named:
                participants[name] = utterance.speaker
            elif kind not in (*_FIRST_KINDS, *_LATER_KINDS):
                participants[name] = kind
    return dict(sorted(tiers.items(), key=lambda tier: ranks[tier[0]])), participants
