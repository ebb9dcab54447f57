"""Kaldi data folders: wav.scp or feats.scp, with text, utt2spk and segments where they exist."""

import os
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError, refuse
from pyasr._base.progress import check_cancelled
from pyasr._base.text import read_lines
from pyasr._corpus.audio.reading import read_header
from pyasr._corpus.corpus import Corpus, Skipped, Utterance
from pyasr._corpus.kaldi.archives import read_matrix, split_entry
from pyasr._corpus.kaldi.tables import Row, Segment, end_within, id_key, parse_seconds, read_segments, read_table
from pyasr._corpus.locator import Locator
from pyasr._corpus.options import Options
from pyasr._corpus.sources import AudioSource, FeatureSource, UnusableError

_USUAL_FRAME_SHIFT = 0.01


def find_index(path: Path) -> Path | None:
    """wav.scp, or else feats.scp, if this is a data folder."""
    return next((path / name for name in ("wav.scp", "feats.scp") if os.path.lexists(path / name)), None)


def read_data_folder(index: Path, options: Options) -> Corpus:
    return _DataFolder(index, options).read()


class _DataFolder:
    def __init__(self, index: Path, options: Options) -> None:
        self._folder = index.parent
        self._need_text = options.need_text
        self._encoding = options.encoding
        self._channel = options.channel
        self._skipped: list[Skipped] = []
        self._repeats: list[Skipped] = []
        self._recording_seconds: dict[str, float] = {}
        self._headers: dict[str, tuple[AudioSource, int, float] | str] = {}  # a string is the reason for a failure

        self._index = index
        self._entries = read_table(self._index, self._encoding, self._repeats, value_name="a path")
        self._locator = Locator(self._index, allow_commands=options.allow_commands)
        self._locator.check_commands(self._entries)
        self._texts = self._read_texts()
        self._speakers = self._read_speakers()
        self._frame_shift = self._read_frame_shift()

    def read(self) -> Corpus:
        segments = self._read_segments()
        utterances = []
        for key, segment in segments.items():
            check_cancelled()
            try:
                utterances.append(self._utterance(key, segment))
            except UnusableError as error:
                self._skipped.append(Skipped(segment.id, str(error)))
        listed_in = "segments" if self._has("segments") and self._has_audio else self._index.name
        for key, row in self._texts.items():
            if key not in segments:
                self._skipped.append(Skipped(row.id, f"has a transcript, but is not in {listed_in}"))
        if not utterances:
            refuse(InputError(self._why_nothing_is_usable(segments, listed_in), self._folder))
        utterances.sort(key=lambda utterance: (utterance.speaker, utterance.id))
        skipped = sorted(self._skipped + self._repeats, key=lambda item: item.id)
        recordings = sorted({utterance.recording for utterance in utterances})
        seconds = {name: self._recording_seconds[name] for name in recordings}
        segmented = frozenset(recordings if self._has("segments") else ())
        return Corpus(utterances, skipped, seconds, segmented=segmented, forms=("Kaldi",))

    @property
    def _has_audio(self) -> bool:
        return self._index.name == "wav.scp"

    def _has(self, name: str) -> bool:
        return os.path.lexists(self._folder / name)  # a broken link is an error, not an absent table

    def _read_texts(self) -> dict[str, Row]:
        if self._has("text"):
            return read_table(self._folder / "text", self._encoding, self._repeats)
        if self._need_text:
            raise InputError(
                'there is no file named "text". It needs a line "id transcript" for each utterance.', self._folder
            )
        return {}

    def _read_speakers(self) -> dict[str, str]:
        if self._has("utt2spk"):
            rows = read_table(self._folder / "utt2spk", self._encoding, self._repeats, value_name="a speaker")
            return {key: id_key(" ".join(row.value.split())) for key, row in rows.items()}
        if self._has("spk2utt"):
            lines = (id_key(line).split() for _, line in read_lines(self._folder / "spk2utt", self._encoding))
            return {key: speaker for speaker, *keys in lines for key in keys}
        return {}

    def _read_frame_shift(self) -> float:
        path = self._folder / "frame_shift"
        if self._has_audio or not self._has(path.name):
            return _USUAL_FRAME_SHIFT
        number, line = next(read_lines(path, self._encoding), (1, ""))
        if (shift := parse_seconds(line, path, number)) <= 0:
            raise InputError("the frame shift must be more than 0 seconds, such as 0.01.", path, number)
        return shift

    def _read_segments(self) -> dict[str, Segment]:
        whole = {key: Segment(row.id, key) for key, row in self._entries.items()}
        if not self._has("segments"):
            return whole
        segments = read_segments(self._folder / "segments", self._encoding, self._repeats)
        if not self._has_audio:  # features are cut already: segments only place them in time
            return {key: segments.get(key, segment) for key, segment in whole.items()}
        used = {segment.recording for segment in segments.values()}
        for key, row in self._entries.items():
            if key not in used:
                self._skipped.append(Skipped(row.id, "no line of segments uses this recording"))
        return segments

    def _utterance(self, key: str, segment: Segment) -> Utterance:
        text = self._texts[key].value if key in self._texts else None
        if self._need_text and not text:
            raise UnusableError("has no transcript in text" if text is None else "its transcript is empty")
        if segment.start < 0:
            raise UnusableError(f"the segment starts before the recording, at {segment.start:g} s")
        source: AudioSource | FeatureSource
        if self._has_audio:
            source, rate, seconds = self._audio(segment)
            recording, end = self._entries[segment.recording].id, end_within(segment.start, segment.end, seconds)
        else:
            source, frames = self._features(self._entries[key].value)
            recording = segment.id if segment.recording == key else segment.recording
            rate, end = 0, segment.start + frames * self._frame_shift
            if end <= segment.start:  # its length is lost in rounding
                raise UnusableError(f"the segment starts too late for any recording, at {segment.start:g} s")
            seconds = max(end, self._recording_seconds.get(recording, 0))
        self._recording_seconds[recording] = seconds
        speaker = self._speakers.get(key, recording)
        return Utterance(segment.id, speaker, recording, source, segment.start, end, rate, text)

    def _audio(self, segment: Segment) -> tuple[AudioSource, int, float]:
        key = segment.recording
        if key not in self._entries:
            raise UnusableError(f'its recording "{key}" is not in wav.scp')
        if key not in self._headers:
            try:
                source = AudioSource(self._locator.locate(self._entries[key].value), self._channel)
                self._headers[key] = (source, *read_header(source))
            except UnusableError as error:
                self._headers[key] = str(error)
        header = self._headers[key]
        if isinstance(header, str):
            raise UnusableError(header)
        source, rate, seconds = header
        return replace(source, channel=segment.channel) if segment.channel else source, rate, seconds

    def _features(self, entry: str) -> tuple[FeatureSource, int]:
        name, offset, ranges = split_entry(entry)
        source = FeatureSource(self._locator.locate(name), offset, ranges, 0, self._frame_shift)
        frames, dim = read_matrix(source).shape
        return replace(source, dim=dim), frames

    def _why_nothing_is_usable(self, segments: dict[str, Segment], listed_in: str) -> str:
        if not segments:
            return f"{listed_in} is empty, so there is no utterance."
        if self._need_text and not self._texts:
            return 'text is empty. It needs a line "id transcript" for each utterance.'
        if self._need_text and self._texts.keys().isdisjoint(segments):
            return (
                f'no id of text (such as "{next(iter(self._texts))}") is in {listed_in} (such as '
                f'"{next(iter(segments))}"). Each line of both must begin with the id of an utterance and a space.'
            )
        failures = [item for item in self._skipped if id_key(item.id) in segments]
        example = next((item for item in failures if id_key(item.id) in self._texts), failures[0])
        return f'no utterance can be used ({len(segments)} listed). For example "{example.id}": {example.reason}.'
