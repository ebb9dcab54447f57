"""Giving each recording the utterances of its best transcript file."""

import logging
import re
from collections.abc import Collection, Iterable, Sequence
from math import isinf
from pathlib import Path

from pyasr._base import limits
from pyasr._base.errors import EncodingError, InputError, refuse
from pyasr._base.progress import check_cancelled
from pyasr._corpus.folders.clips import Clip
from pyasr._corpus.folders.gathered import Gathered
from pyasr._corpus.folders.listing import KEPT, TRANSCRIPTS, AudioFiles, normal_path, stem_key, suffix
from pyasr._corpus.formats.table import FORMATS, Format
from pyasr._corpus.formats.transcript_file import has_timed_rows, read_timed_table
from pyasr._corpus.locator import plain_name
from pyasr._corpus.options import Options
from pyasr._corpus.sources import UnusableError
from pyasr._corpus.tiers.choice import DoubtError, likely_tiers, named_tiers, speakers_of
from pyasr._corpus.tiers.report import TierReport, contents
from pyasr._corpus.tiers.tier import Annotation, Media, Tier
from pyasr._corpus.tiers.words import holds_words, utterance_spans

NO_TRANSCRIPT = "as neither recordings nor their transcripts"

_NOT_TRANSCRIPTS = re.compile(r"(readme|licen[cs]e|copying|notes?|lexicon|dict|dictionary|orthography)\b.*")
_TIMED_TABLE = Format("table", read_timed_table, is_plain=True)
_ORDER = {extension: place for place, extension in enumerate(FORMATS)}


class Transcripts:
    def __init__(self, found: Gathered, audio: AudioFiles, options: Options) -> None:
        self._found, self._audio, self._options = found, audio, options
        self._with_text_file: set[Path | None] = set()
        self.report = TierReport()

    def add(self, files: Iterable[Path], drafts: Collection[Path] = ()) -> None:
        """A file of no format of its own is a table of times and text."""
        namesakes = {
            path: self._audio.beside(path, path.name) or self._audio.anywhere(path, path.name) for path in files
        }
        self._with_text_file = {audio for path, audio in namesakes.items() if suffix(path) in TRANSCRIPTS}
        for path in sorted(namesakes, key=lambda path: (path in drafts, *self._rank(path))):
            check_cancelled()
            self._add_file(path, namesakes[path])

    def _rank(self, path: Path) -> tuple[int, ...]:
        """A file that is named after a recording comes before one that only links to it, such as a backup."""
        place, kept = _ORDER.get(suffix(path), len(_ORDER)), KEPT.search(path.name)
        is_far = not self._audio.beside(path, path.name)
        return place >= _ORDER[".lab"], is_far, bool(kept), -int(kept[1]) if kept else 0, place

    def _add_file(self, path: Path, namesake: Path | None) -> None:
        found, form = self._found, _format(path)
        if form.is_plain and namesake in found.described_by:
            self._give_way(path, found.described_by[namesake])
        elif (
            form.is_plain
            and namesake is None
            and not has_timed_rows(path, self._options.encoding, with_recordings=True)
        ):
            if form is _TIMED_TABLE or _NOT_TRANSCRIPTS.fullmatch(path.stem.lower()):
                found.pass_over(path, NO_TRANSCRIPT)
            else:
                found.skip(path, "a transcript with no audio file of its name")
        elif (annotation := self._read(form, path)) is None:
            found.unreadable.update(filter(None, [namesake]))
        elif form is _TIMED_TABLE and not annotation.tiers:
            found.pass_over(path, "for want of columns named path and text, or start, end and text")
        else:
            self._add_annotation(annotation)

    def _read(self, form: Format, path: Path) -> Annotation | None:
        """One damaged file costs one recording. A code page is likely that of all files, and stops the run."""
        try:
            return form.read(path, self._options.encoding)
        except EncodingError as error:
            refuse(error)
        except InputError as error:
            self._found.skip(path, str(error).rstrip("."))
        return None

    def _give_way(self, path: Path, first: Path) -> None:
        is_twin = stem_key(first.name) == stem_key(path.name) and first.parent == path.parent
        if is_twin or _format(path).is_plain:
            kind = suffix(first) or first.name
            self._found.pass_over(path, f"since a {kind} file transcribes the same recording")
        else:
            self._found.skip(path, f"its recording is transcribed by {plain_name(first.name)}, which is used")

    def _add_annotation(self, annotation: Annotation) -> None:
        path = annotation.path
        for warning in annotation.warnings:
            logging.getLogger(__name__).warning("%s: %s.", path, warning)
        by_link: dict[Media | None, list[Tier]] = {} if annotation.tiers else {None: []}
        for tier in annotation.tiers:
            by_link.setdefault(tier.recording, []).append(tier)
        for link, tiers in by_link.items():
            try:
                audio, origin = self._media(path, [link] if link else annotation.media, by_name=link is None)
            except UnusableError as error:
                self._found.skip(path, str(error))
            else:
                self._add_tiers(path, tiers, audio, origin)

    def _add_tiers(self, path: Path, tiers: list[Tier], audio: Path, origin: float) -> None:
        found, form = self._found, _format(path)
        if not form.is_plain:
            found.annotations.setdefault(audio, path)
        if (first := found.described_by.get(audio, path)) != path:
            self.report.note_names(tiers)
            self._give_way(path, first)
            return
        chosen = self._choose(path, tiers, audio)
        self.report.note(found.name(path), tiers, chosen)
        if not chosen:
            return
        found.described_by[audio] = path
        found.forms[form.name] += 1
        if not form.is_plain:
            found.annotations[audio] = path
        for reason in dict.fromkeys(reason for tier in chosen for reason in tier.lost):
            found.skip(path, reason)
        found.clips.setdefault(audio, []).extend(
            Clip(audio, text, speaker) if isinf(end) else Clip(audio, text, speaker, start + origin, end + origin)
            for tier, speaker in speakers_of(chosen).items()
            for start, end, text in utterance_spans(tier)
        )

    def _choose(self, path: Path, tiers: list[Tier], audio: Path) -> list[Tier]:
        found, options = self._found, self._options
        has_text_file = audio in self._with_text_file and suffix(path) not in TRANSCRIPTS
        try:
            if options.tiers:
                chosen = [tier for tier in named_tiers(tiers, options.tiers) if tier.spans or tier.lost]
                lack = f"no tier that --tier names has text. Its tiers are {contents(tiers)}"
            else:
                chosen = likely_tiers(tiers, need_text=options.need_text)
                lack = f"no tier seems to hold a transcription. Name one with --tier: {contents(tiers)}"
        except DoubtError as doubt:
            chosen, lack = [], f"either tier may be the transcription. Name it with --tier: {contents(doubt.tiers)}"
        # Words are an aligner's output, made from the text file. They serve to cut a long recording.
        are_words = (holds_words(each) and each.spans[-1].end <= limits.TRAINING_SECONDS for each in chosen)
        if has_text_file and (not chosen or (not options.tiers and all(are_words))):
            found.pass_over(path, "since a text file transcribes the same recording")
            return []
        if not chosen and options.need_text:
            found.skip(path, lack if tiers else "it holds no text")
            found.unreadable.add(audio)
        return chosen

    def _media(self, path: Path, links: Sequence[Media], *, by_name: bool) -> tuple[Path, float]:
        """The recording and its time origin. A link often holds only on the computer where it was made."""
        for search in (self._audio.beside, lambda file, name: self._audio.locator(file).find(name)):
            for link in links:
                if found := next(filter(None, (search(path, name) for name in link.paths)), None):
                    audio = normal_path(Path(found))
                    own = (each for each in links if Path(each.paths[-1]).name.lower() == audio.name.lower())
                    return self._audio.twins.get(audio, audio), next(own, link).origin
        origin = links[0].origin if links else 0.0
        if by_name and (audio_file := self._audio.beside(path, path.name)):
            return audio_file, origin
        for name, offset in [(link.paths[-1], link.origin) for link in links] + [(path.name, origin)] * by_name:
            if audio_file := self._audio.anywhere(path, name):
                return audio_file, offset
        wanted = links[0].paths[-1].replace("\\", "/").rpartition("/")[2] if links else f"{plain_name(path.stem)}.wav"
        raise UnusableError(f'its recording was not found: put "{wanted}" beside it')


def _format(path: Path) -> Format:
    return FORMATS.get(suffix(path), _TIMED_TABLE)
