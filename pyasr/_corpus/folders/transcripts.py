"""Giving each recording the utterances of its best transcript file."""

import logging
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import isinf
from pathlib import Path

from pyasr._base import limits
from pyasr._base.errors import EncodingError, InputError, refuse
from pyasr._base.progress import check_cancelled
from pyasr._base.speaker_labels import code_number
from pyasr._corpus.audio.containers import has_av
from pyasr._corpus.audio.reading import read_extent
from pyasr._corpus.drafts.merging import returned_draft
from pyasr._corpus.drafts.phrase import ReturnedDraft
from pyasr._corpus.folders.clips import Clip
from pyasr._corpus.folders.gathered import Gathered
from pyasr._corpus.folders.listing import (
    KEPT,
    TRANSCRIPTS,
    AudioFiles,
    is_video,
    normal_path,
    stem_key,
    suffix,
    without_language,
)
from pyasr._corpus.formats.table import FORMATS, Format
from pyasr._corpus.formats.transcript_file import has_timed_rows, read_timed_table
from pyasr._corpus.locator import plain_name
from pyasr._corpus.options import Options
from pyasr._corpus.sources import AudioSource, Location, UnusableError
from pyasr._corpus.tiers.choice import DoubtError, is_named, likely_tiers, named_tiers, speakers_of
from pyasr._corpus.tiers.report import TierReport, contents
from pyasr._corpus.tiers.tier import Annotation, Media, Span, Tier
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
        self.used_patterns: set[str] = set()  # of --checked

    def add(self, files: Iterable[Path], drafts: Collection[Path] = ()) -> None:
        """A file of no format of its own is a table of times and text."""
        namesakes = {path: self._audio.namesake(path) for path in files}
        self._with_text_file = {audio for path, audio in namesakes.items() if suffix(path) in TRANSCRIPTS}
        by_audio: dict[Path | None, list[Path]] = {}
        for path in sorted(namesakes.keys() - set(drafts)):
            by_audio.setdefault(namesakes[path], []).append(path)
        several = [(audio, own) for audio, own in by_audio.items() if audio and len(own) > 1]
        last = {path for audio, own in several for path in self._less_useful(audio, own)}
        doubtful = {path: own for _, paths in several for own in [_in_several_languages(paths)] for path in own}
        for path in sorted(namesakes, key=lambda path: (path in drafts, path in last, *self._rank(path))):
            check_cancelled()
            if path in doubtful and self._options.need_text and namesakes[path] not in self._found.described_by:
                others = ", ".join(plain_name(each.name) for each in doubtful[path])
                self._found.skip(path, f"of {others}, take the language out of the name of the one that is spoken")
                self._found.unreadable.update(filter(None, [namesakes[path]]))
            else:
                self._add_file(path, namesakes[path])

    def _less_useful(self, audio: Path, files: Sequence[Path]) -> list[Path]:
        """A text with no times, beside one with times, where the recording is too long to train on whole."""
        plain = [path for path in files if suffix(path) in TRANSCRIPTS]
        timed = [path for path in files if not _format(path).is_plain]
        if not (plain and timed and self._options.need_text):
            return []
        with suppress(InputError, UnusableError):  # it is told when the file's turn comes
            if read_extent(AudioSource(Location(str(audio)), self._options.channel))[2] > limits.TRAINING_SECONDS:
                own, other = (self._spans(paths[0]) for paths in (plain, timed))
                is_same = _words(own) == _words(other)  # or else the text may hold corrections, which `align` can use
                if (
                    own
                    and other
                    and isinf(own[0].end) > isinf(other[0].end)
                    and (is_same or self._options.is_for_training)
                ):
                    return plain
        return []

    def _spans(self, path: Path) -> list[Span]:
        tiers = _format(path).read(path, self._options.encoding).tiers
        return sorted((span for tier in tiers if tier.is_speech for span in tier.spans), key=lambda span: span.start)

    def _rank(self, path: Path) -> tuple[int, ...]:
        """A file that is named after a recording comes before one that only links to it, such as a backup."""
        place, kept = _ORDER.get(suffix(path), len(_ORDER)), KEPT.search(path.name)
        is_far = not self._audio.beside(path, path.name)
        may_be_translated = without_language(path.name) != path.name and "-orig." not in path.name
        return place >= _ORDER[".lab"], may_be_translated, is_far, bool(kept), -int(kept[1]) if kept else 0, place

    def _add_file(self, path: Path, namesake: Path | None) -> None:
        found, form = self._found, _format(path)
        # Among recordings or drafts, a text file on its own is more likely a list or a note.
        is_alone = self._options.is_for_search and not (self._audio.all or (found.root / "run.json").exists())
        if is_alone and suffix(path) in TRANSCRIPTS and not _NOT_TRANSCRIPTS.fullmatch(path.stem.lower()):
            namesake = self._lacking(path)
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
                found.without_audio.append(path)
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
                if not self._options.need_audio:
                    self._add_tiers(path, tiers, self._lacking(path), 0.0)
                    continue
                self._found.skip(path, str(error))
                with suppress(DoubtError):
                    self._found.texts_alone += self._checked_texts(path, tiers)
            else:
                self._add_tiers(path, tiers, audio, origin)

    @staticmethod
    def _lacking(path: Path) -> Path:
        """Stands for a recording that is not there."""
        return path.with_name(KEPT.sub("", path.name)).with_suffix(".wav")

    def _checked_texts(self, path: Path, tiers: list[Tier]) -> list[str]:
        if (draft := self._draft(path, tiers)) is not None:
            return [each.text for each in draft.phrases if each.checked]
        return [span.text for tier in likely_tiers(tiers, need_text=True) for span in _sentences(tier)]

    def _draft(self, path: Path, tiers: list[Tier]) -> ReturnedDraft | None:
        options, names = self._options, (path.stem, path.name, self._found.name(path), str(path), "all")
        patterns = {
            each
            for each in options.checked
            if any(is_named(name, each) for name in names) or path == Path(each).absolute()
        }
        self.used_patterns |= patterns
        named = named_tiers(tiers, options.tiers)
        if options.tiers and not named:
            return None
        draft = returned_draft(tiers, named if options.tiers else (), is_lenient=not options.is_for_search)
        if draft is None or not patterns:
            return draft
        return replace(draft, phrases=[each._replace(checked=not each.rival) for each in draft.phrases])

    def _add_draft(self, path: Path, draft: ReturnedDraft, audio: Path) -> None:
        found, need_text = self._found, self._options.need_text
        for conflict in draft.conflicts:
            if need_text:
                found.skip(path, conflict)
            else:
                logging.getLogger(__name__).warning("%s: %s.", path, conflict)
        if draft.has_marks:
            found.drafts[audio] = draft
        speakers = {each.speaker for each in draft.phrases}
        for each in (*draft.phrases, *(() if need_text else draft.blanks)):
            if not (each.rival and need_text):
                is_code = code_number(each.speaker) is not None
                speaker = "" if is_code and len(speakers) == 1 else each.speaker  # then the folder may name her
                clip = Clip(audio, each.text, speaker, each.start, each.end, "", "" if is_code else None, each.checked)
                found.clips.setdefault(audio, []).append(clip)

    def _add_tiers(self, path: Path, tiers: list[Tier], audio: Path, origin: float) -> None:
        found, form = self._found, _format(path)
        if not form.is_plain:
            found.annotations.setdefault(audio, path)
        if (first := found.described_by.get(audio, path)) != path:
            self.report.note_names(tiers)
            self._give_way(path, first)
            return
        draft = None
        with suppress(DoubtError):  # it is told below
            draft = self._draft(path, tiers)
        chosen = [] if draft else self._choose(path, tiers, audio)
        if draft:
            self.report.note_draft(found.name(path), tiers, draft.read_tiers, draft.unread_tiers)
        else:
            self.report.note(found.name(path), tiers, chosen)
        if not (chosen or draft):
            return
        found.described_by[audio] = path
        found.forms[form.name] += 1
        if not form.is_plain:
            found.annotations[audio] = path
        if draft:
            self._add_draft(path, draft.shifted(origin), audio)
        for reason in dict.fromkeys(reason for tier in chosen for reason in tier.lost):
            found.skip(path, reason)
        for tier, speaker in speakers_of(chosen).items():
            person = "" if tier.person is None and code_number(speaker) is not None else tier.person
            for start, end, text in (*utterance_spans(tier), *(() if self._options.need_text else tier.blanks)):
                since, until = (None, None) if isinf(end) else (start + origin, end + origin)
                found.clips.setdefault(audio, []).append(Clip(audio, text, speaker, since, until, person=person))

    def _choose(self, path: Path, tiers: list[Tier], audio: Path) -> list[Tier]:
        found, options = self._found, self._options
        has_text_file = audio in self._with_text_file and suffix(path) not in TRANSCRIPTS
        try:
            if options.tiers:
                chosen = [tier for tier in named_tiers(tiers, options.tiers) if tier.spans or tier.lost or tier.blanks]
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
        linked = [link for link in links if link.paths]
        for search in (self._audio.beside, lambda file, name: self._audio.locator(file).find(name)):
            for link in linked:
                if found := next(filter(None, (search(path, name) for name in link.paths)), None):
                    audio = normal_path(Path(found))
                    own = (each for each in linked if Path(each.paths[-1]).name.lower() == audio.name.lower())
                    audio = self._audio.twins.get(audio, audio)
                    if by_name and not has_av() and is_video(audio):
                        audio = self._audio.beside(path, path.name) or audio
                    return audio, next(own, link).origin
        origin = links[0].origin if links else 0.0
        if by_name and (audio_file := self._audio.beside(path, path.name)):
            return audio_file, origin
        for name, offset in [(link.paths[-1], link.origin) for link in linked] + [(path.name, origin)] * by_name:
            if audio_file := self._audio.anywhere(path, name):
                return audio_file, offset
        if by_name and (audio_file := self._audio.namesake(path)):
            return audio_file, origin
        titles = [name for link in links for title in link.titles for name in _file_names(title)]
        for search in (self._audio.beside, self._audio.anywhere):
            if audio_file := next(filter(None, (search(path, name) for name in titles)), None):
                return audio_file, origin
        wanted = f"{plain_name(Path(without_language(path.name)).stem)}.wav" if by_name or not titles else titles[0]
        wanted = linked[0].paths[-1].replace("\\", "/").rpartition("/")[2] if linked else wanted
        raise UnusableError(f'its recording was not found: put "{wanted}" beside it')


def _sentences(tier: Tier) -> list[Span]:
    return [span for span in (tier.spans if tier.is_speech else utterance_spans(tier)) if span.text]


def _file_names(title: str) -> list[str]:
    """A title may hold signs that no file's name can."""
    return [re.sub(r'[/\\:*?"<>|]', other, title) + ".wav" for other in ("_", "-", " ", "")]


def _words(spans: Iterable[Span]) -> str:
    return "".join(word for span in spans for word in span.text.split())


def _in_several_languages(files: Sequence[Path]) -> list[Path]:
    """Subtitles of one recording, of which all but one are translations."""
    own = [path for path in files if without_language(path.name) != path.name and "-orig." not in path.name]
    languages = {path.name[len(Path(without_language(path.name)).stem) + 1 :][:3].lower().strip(".-_") for path in own}
    return own if len(languages) > 1 else []


def _format(path: Path) -> Format:
    return FORMATS.get(suffix(path), _TIMED_TABLE)
