"""From stretches of audio files to a corpus: ids, speakers and lengths."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from pyasr._base.progress import check_cancelled
from pyasr._corpus.audio.reading import read_extent
from pyasr._corpus.corpus import Corpus, Skipped, Utterance
from pyasr._corpus.kaldi.tables import end_within
from pyasr._corpus.locator import plain_name
from pyasr._corpus.options import Options
from pyasr._corpus.sources import AudioSource, Location, UnusableError

_NOT_SPEAKERS = frozenset(("audio", "clips", "media", "mp3", "recordings", "sound", "sounds", "wav", "wavs"))


@dataclass(frozen=True, slots=True)
class Clip:
    audio: Path
    text: str | None
    speaker: str = ""  # empty where only the folder can tell
    start: float | None = None  # with neither time, the whole recording
    end: float | None = None
    id: str = ""  # the user's own

    @property
    def is_segment(self) -> bool:
        return self.start is not None or self.end is not None


def as_id(name: str) -> str:
    """Fit to begin a line of `id words`."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f\ufeff]", "_", plain_name(name)) or "_"


def assemble(clips: list[Clip], annotations: dict[Path, Path], root: Path, options: Options) -> Corpus:
    """`annotations` has the annotation file of an audio file. Speakers are named after the folders below `root`."""
    by_audio: dict[Path, list[Clip]] = {}
    for clip in sorted(clips, key=lambda clip: (plain_name(str(clip.audio)), clip.start or 0)):
        by_audio.setdefault(clip.audio, []).append(clip)
    recordings = _recording_ids(list(by_audio), root)
    ids = iter(_distinct(_id(clip, recordings[audio], len(own)) for audio, own in by_audio.items() for clip in own))
    utterances, skipped, seconds = [], [], {}
    for audio, own in by_audio.items():
        check_cancelled()
        recording, named = recordings[audio], [(next(ids), clip) for clip in own]
        source = AudioSource(Location(str(audio)), options.channel)
        try:
            rate, begins, length = read_extent(source)
        except UnusableError as error:
            skipped += [Skipped(name, str(error)) for name, _ in named]
            continue
        for name, clip in named:
            try:
                if options.need_text and not clip.text:
                    raise UnusableError("has no transcript" if clip.text is None else "its transcript is empty")
                start, end = clip.start or 0.0, end_within(clip.start or 0.0, clip.end, length)
            except UnusableError as error:
                skipped.append(Skipped(name, str(error)))
                continue
            if not clip.is_segment:  # the silence that stands in for no sound would skew the features' mean
                start = begins
            speaker = plain_name(clip.speaker) or _folder_speaker(audio, root) or recording
            utterances.append(Utterance(name, speaker, recording, source, start, end, rate, clip.text))
            seconds[recording] = length
    usable = {audio: name for audio, name in recordings.items() if name in seconds}
    return Corpus(
        sorted(utterances, key=lambda utterance: (utterance.speaker, utterance.id)),
        skipped,
        dict(sorted(seconds.items())),
        {name: annotations[audio] for audio, name in usable.items() if audio in annotations},
        frozenset(name for audio, name in usable.items() if any(clip.is_segment for clip in by_audio[audio])),
    )


def _folders(audio: Path, root: Path) -> tuple[str, ...]:
    return audio.parent.relative_to(root).parts if audio.is_relative_to(root) else ()


def _folder_speaker(audio: Path, root: Path) -> str:
    return "-".join(plain_name(name) for name in _folders(audio, root) if name.lower() not in _NOT_SPEAKERS)


def _recording_ids(files: list[Path], root: Path) -> dict[Path, str]:
    """A file's stem, after its folders if another file has it too."""
    stems = [as_id(path.stem) for path in files]
    counts = Counter(stems)
    names = (
        stem
        if counts[stem] == 1
        else as_id("-".join((*_folders(path, root if path.is_relative_to(root) else path.parent.parent), path.stem)))
        for path, stem in zip(files, stems, strict=True)
    )
    return dict(zip(files, _distinct(names), strict=True))


def _id(clip: Clip, recording: str, clips_of_recording: int) -> str:
    if clip.id:
        return as_id(clip.id)
    return recording if clips_of_recording == 1 else f"{recording}-{max(clip.start or 0, 0):08.2f}"


def _distinct(names: Iterable[str]) -> list[str]:
    """A repeated name gets a number."""
    wanted = list(names)
    taken, found = set(wanted), []
    last: dict[str, int] = {}
    for name in wanted:
        unique = name
        while name in last and unique in taken:
            last[name] += 1
            unique = f"{name}-{last[name]}"
        last.setdefault(name, 1)
        taken.add(unique)
        found.append(unique)
    return found
