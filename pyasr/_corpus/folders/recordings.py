"""Audio files with whatever transcribes them: tables, transcript files, or nothing."""

import logging
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError, refuse
from pyasr._base.progress import check_cancelled
from pyasr._corpus.corpus import Corpus, Skipped
from pyasr._corpus.drafts.marks import HOW_TO_CHECK
from pyasr._corpus.folders.clips import Clip, as_id, assemble
from pyasr._corpus.folders.earlier_output import earlier_output
from pyasr._corpus.folders.gathered import Gathered
from pyasr._corpus.folders.listing import (
    AUDIO,
    SHEETS,
    TRANSCRIPTS,
    AudioFiles,
    normal_path,
    stem_key,
    suffix,
    walk,
    without_language,
)
from pyasr._corpus.folders.transcripts import NO_TRANSCRIPT, Transcripts
from pyasr._corpus.formats.table import FORMATS, UNREAD
from pyasr._corpus.formats.transcript_file import has_timed_rows, read_transcript
from pyasr._corpus.kaldi.tables import read_table
from pyasr._corpus.locator import Locator, plain_name
from pyasr._corpus.options import Options
from pyasr._corpus.sheets.sheet import Entry, lists_transcripts, read_sheet
from pyasr._corpus.tiers.report import TierReport

_SETTINGS = (".pfsx", ".pfs", "thumbs.db", "desktop.ini")  # that ELAN and Windows leave in a folder
_DEEPEST = 30  # folders between a table and its audio

_log = logging.getLogger(__name__)


def read_recordings(path: Path, options: Options) -> Corpus:
    """From a folder, a table, or one audio or annotation file."""
    return _Recordings(path, options).read()


def read_sentences(path: Path, options: Options) -> list[str]:
    """The same texts, and those whose recordings are missing."""
    return _Recordings(path, options).sentences()


class _Recordings:
    def __init__(self, path: Path, options: Options) -> None:
        self._given, self._options = path, options
        self._path = normal_path(path)
        self._root = self._path if path.is_dir() else self._path.parent
        self._files = self._list_files()
        self._audio = AudioFiles(self._files if path.is_dir() or suffix(path) in AUDIO else self._around())
        self._found = Gathered(self._root)

    def sentences(self) -> list[str]:
        self._gather()
        found = self._found
        alone = (tier for path in found.without_audio for tier in read_transcript(path, self._options.encoding).tiers)
        texts = [clip.text for own in found.clips.values() for clip in own if clip.text and clip.checked]
        texts += [*found.texts_alone, *(text for tier in alone for text in tier.texts)]
        if not texts and any(not clip.checked for own in found.clips.values() for clip in own):
            raise InputError(f"it has only drafts. {HOW_TO_CHECK}", self._given)
        if not texts:
            example = "".join(f' In "{each.id}", {each.reason}.' for each in found.skipped[:1])
            raise InputError(f"there is no transcript in it that can be read.{example}", self._given)
        for each in found.skipped:
            if not re.search("recording was not found|no audio file|no such file|has no times", each.reason):
                _log.warning('%s: "%s" is left out: %s.', self._given, each.id, each.reason)
        return texts

    def read(self) -> Corpus:
        found, report = self._found, self._gather()
        clips = [clip for own in found.clips.values() for clip in own]
        corpus = assemble(clips, found.annotations, found.drafts, self._root, self._options)
        skipped = sorted(corpus.skipped + found.skipped, key=lambda item: item.id)
        if self._options.is_for_search:
            return replace(corpus, skipped=found.skipped)
        if not corpus.utterances:
            refuse(InputError(self._why_nothing_is_usable(skipped), self._given))
        return replace(corpus, skipped=skipped, forms=tuple(sorted(found.forms)), tiers=report.tiers)

    def _gather(self) -> TierReport:
        found, drafts = self._found, self._leave_out_output()
        if self._options.is_for_search and (self._root / "index.npz").exists():  # it has what these have
            self._files = [path for path in self._files if path not in drafts and path.name != "text"]
        sheets = dict.fromkeys(self._sheets())
        others = [path for path in self._files if path not in sheets and suffix(path) not in AUDIO]
        transcripts = Transcripts(found, self._audio, self._options)
        for sheet in sheets:
            if sheet not in drafts:
                self._add_sheet(sheet)
        transcripts.add((path for path in others if suffix(path) in (*FORMATS, *SHEETS)), drafts)
        for sheet in sheets.keys() & drafts:
            if found.clips:
                found.pass_over(sheet, "as pyasr's own output")
            else:
                self._add_sheet(sheet)
        self._name_unread(path for path in others if suffix(path) not in (*FORMATS, *SHEETS))
        self._add_bare_audio()
        if not self._options.is_for_search:
            found.warn(self._given)
        transcripts.report.tell(self._given, self._options.tiers)
        for pattern in sorted(set(self._options.checked) - transcripts.used_patterns - {"all"}):
            _log.warning('%s: no transcript is called "%s", as --checked has it.', self._given, pattern)
        return transcripts.report

    def _list_files(self) -> list[Path]:
        if self._path.is_dir():
            return [path for path in walk(self._path) if not path.name.lower().endswith(_SETTINGS)]
        if suffix(self._path) in AUDIO:
            stem = stem_key(self._path.name)
            namesakes = (path for path in self._siblings() if stem_key(without_language(path.name)) == stem)
            return [self._path, *(path for path in namesakes if suffix(path) in (*FORMATS, *SHEETS, *UNREAD))]
        if suffix(self._path) in (*FORMATS, *SHEETS):
            return [self._path]
        remedy = UNREAD.get(suffix(self._path), "name the folder of the corpus")
        raise InputError(
            f"this is a file, but not audio, a table or a transcript that can be read: {remedy}.", self._given
        )

    def _leave_out_output(self) -> set[Path]:
        """Returns the output that stays, to be read last. A file that the user names is read in any case."""
        output = earlier_output((path for path in self._files if path != self._path), self._audio, self._root)
        if self._options.is_for_search:
            output = replace(output, corrected=set())
        for path in sorted(output.corrected):
            self._found.pass_over(path, "though corrected, until you put them beside their recordings")
        for path in sorted(output.unread):
            self._found.pass_over(path, "as pyasr's own output")
        self._files = [path for path in self._files if path not in output.unread and path not in output.corrected]
        return output.drafts

    def _name_unread(self, files: Iterable[Path]) -> None:
        found = self._found
        for path in files:
            remedy = UNREAD.get(suffix(path))
            audio = remedy and self._audio.namesake(path)
            if not audio:
                found.pass_over(path, NO_TRANSCRIPT)
            elif audio in found.described_by or not self._options.need_text:
                found.pass_over(path, f"for their format (if one is a transcript, {remedy})")
            else:
                found.skip(path, f"pyasr does not read {suffix(path)} files: {remedy}")

    def _siblings(self, folder: Path | None = None) -> list[Path]:
        return sorted(path for path in (folder or self._root).iterdir() if not path.name.startswith("."))

    def _around(self) -> list[Path]:
        """Where the audio of a single table or annotation file may lie."""
        near = self._siblings()
        folders = [path for path in near if path.name.lower() in ("audio", "clips", "wav", "wavs") and path.is_dir()]
        return [*near, *(path for folder in folders for path in self._siblings(folder))]

    def _of_kind(self, suffixes: tuple[str, ...]) -> list[Path]:
        found = (path for path in self._files if suffix(path) in suffixes)
        return sorted(found, key=lambda path: suffixes.index(suffix(path)))

    def _sheets(self) -> list[Path]:
        if not self._path.is_dir():
            return [self._path] if suffix(self._path) in (*SHEETS, *TRANSCRIPTS) and not self._is_transcript() else []
        sheets = self._of_kind(SHEETS)
        # Common Voice's other tables repeat this one, or list clips that listeners did not accept.
        if validated := {path.parent for path in sheets if path.name == "validated.tsv"}:
            sheets = [path for path in sheets if path.parent not in validated or path.name == "validated.tsv"]
            _log.warning("%s: of Common Voice's tables, validated.tsv is read. For another, name it.", self._given)
        sheets = [path for path in sheets if lists_transcripts(path, self._options.encoding, self._finds_audio(path))]
        kaldi = (path for path in self._files if path.name == "text" and not path.with_name("wav.scp").exists())
        return [*sheets, *(path for path in kaldi if path.parent == self._root)]

    def _is_transcript(self) -> bool:
        """Whether the one file that was named holds a recording's text, and is no list of recordings."""
        path, encoding = self._path, self._options.encoding
        has_audio = self._audio.beside(path, path.name) is not None
        if has_audio and suffix(path) in TRANSCRIPTS:
            return True
        if lists_transcripts(path, encoding, self._finds_audio(path)):
            return False
        return has_timed_rows(path, encoding, with_recordings=not has_audio)

    def _finds_audio(self, sheet: Path) -> Callable[[str], bool]:
        locator = self._audio.locator(sheet)
        return lambda name: self._listed_audio(sheet, name, locator) is not None

    def _listed_audio(self, file: Path, name: str, locator: Locator) -> Path | None:
        """By the path as written, or else by its end: it may be another computer's, or lack folder and extension."""
        check_cancelled()
        parts = name.replace("\\", "/").split("/")
        if not parts[-1].strip():
            return None
        is_bare = len(parts) == 1 and not os.path.isfile(file.parent / name)  # noqa: PTH113
        if is_bare and (near := self._audio.beside(file, name) or self._audio.anywhere(file, name)):
            return near
        ends = (file.parent.joinpath(*parts[first:]) for first in range(1, len(parts) - 1)[-_DEEPEST:])
        found = locator.find(name) or next(filter(os.path.isfile, ends), None)
        return normal_path(Path(found)) if found else self._audio.anywhere(file, name)

    def _add_sheet(self, path: Path) -> None:
        options, locator = self._options, self._audio.locator(path)
        if path.name == "text":
            rows = read_table(path, options.encoding, self._found.skipped).values()
            entries = [Entry(row.line, row.id, row.value) for row in rows]
        else:
            entries = read_sheet(path, options.encoding, self._finds_audio(path), need_text=options.need_text)
        found = {name: self._listed_audio(path, name, locator) for name in {entry.path for entry in entries}}
        lines: dict[object, int] = {}
        for entry in entries:
            place, audio = f"{plain_name(path.name)}:{entry.line}", found[entry.path]
            name = as_id(entry.id or Path(entry.path.replace("\\", "/")).stem or place)
            identity = (audio, entry.start, entry.end, entry.speaker if entry.end is not None else "")
            if audio is None:
                reason = f"no such file: {entry.path}" if entry.path else "the row has no path"
                self._found.skipped.append(Skipped(name, f"{place}: {reason}"))
                self._found.texts_alone += filter(None, [entry.text])
            elif (first := self._found.described_by.setdefault(audio, path)) != path:
                self._found.skipped.append(Skipped(name, f"{place} repeats a recording of {first.name}, which is used"))
            elif lines.setdefault(identity, entry.line) != entry.line:
                self._found.skipped.append(Skipped(name, f"{place} repeats line {lines[identity]}, which is used"))
            else:
                clip = Clip(audio, entry.text, entry.speaker, entry.start, entry.end, entry.id)
                self._found.clips.setdefault(audio, []).append(clip)
                self._found.forms["table"] += 1

    def _add_bare_audio(self) -> None:
        own = self._audio.all if self._path.is_dir() or suffix(self._path) in AUDIO else []
        covered = {self._audio.twins.get(audio, audio) for audio in self._found.clips}
        for audio in dict.fromkeys((*own, *self._found.annotations)):
            if audio not in covered and not (self._options.need_text and audio in self._found.unreadable):
                self._found.clips[audio] = [Clip(audio, None)]
                self._found.forms["audio alone"] += 1
        if own and (twins := [path for path in self._audio.twins if path not in self._found.clips]):
            _log.warning(
                "%s: %d files, such as %s, are taken to repeat a recording of the same name in another format.",
                *(self._given, len(twins), plain_name(twins[0].name)),
            )

    def _why_nothing_is_usable(self, skipped: list[Skipped]) -> str:
        inner = [str(path.parent) for path in self._files if path.name in ("wav.scp", "feats.scp")]
        if inner:
            return f"this is not a corpus, but holds some. Did you mean {' or '.join(list(dict.fromkeys(inner))[:3])}?"
        if not skipped:
            return "there is no recording. Name a folder with audio files or a wav.scp, or a table that lists audio."
        if self._options.need_text and set(self._found.forms) == {"audio alone"} and not self._found.skipped:
            return (
                "no recording has a transcript. Put a .txt, .lab, .TextGrid or .eaf file of the same name beside each, "
                "or list them in a CSV table with the columns path and text."
            )
        example = next((item for item in skipped if item.reason != "has no transcript"), skipped[0])
        return f'no utterance can be used ({len(skipped)} found). For example "{example.id}": {example.reason}.'
