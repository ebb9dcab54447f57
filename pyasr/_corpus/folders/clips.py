"""From stretches of audio files to a corpus: ids, speakers and lengths."""

import logging
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from pyasr._base.progress import check_cancelled
from pyasr._base.speaker_labels import code_number
from pyasr._corpus.audio.reading import read_extent
from pyasr._corpus.corpus import Corpus, Skipped, Utterance
from pyasr._corpus.drafts.phrase import ReturnedDraft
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
    person: str | None = None  # as a Tier has it
    checked: bool = True

    @property
    def is_segment(self) -> bool:
        return self.start is not None or self.end is not None


def as_id(name: str) -> str:
    """Fit to begin a line of `id words`."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f\ufeff]", "_", plain_name(name)) or "_"


def assemble(
    clips: list[Clip], annotations: dict[Path, Path], drafts: dict[Path, ReturnedDraft], root: Path, options: Options
) -> Corpus:
    """`annotations` and `drafts` are by audio file. Speakers are named after the folders below `root`."""
    by_audio: dict[Path, list[Clip]] = {}
    for clip in sorted(clips, key=lambda clip: (plain_name(str(clip.audio)), clip.start or 0)):
        by_audio.setdefault(clip.audio, []).append(clip)
    recordings = _recording_ids(list(by_audio), root)
    ids = iter(_distinct(_id(clip, recordings[audio], len(own)) for audio, own in by_audio.items() for clip in own))
    utterances, skipped, seconds = [], [], {}
    people = _people_of_codes(by_audio, recordings, root)
    for audio, own in by_audio.items():
        check_cancelled()
        recording, named = recordings[audio], [(next(ids), clip) for clip in own]
        source = AudioSource(Location(str(audio)), options.channel)
        try:
            is_lacking = not (options.need_audio or audio.is_file())
            rate, begins, length = (0, 0.0, max(each.end or 1 for each in own)) if is_lacking else read_extent(source)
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
            speaker = people.get((audio, clip.speaker), plain_name(clip.speaker))
            speaker = speaker or _folder_speaker(audio, root) or recording
            utterances.append(
                Utterance(name, speaker, recording, source, start, end, rate, clip.text, None, clip.checked)
            )
            seconds[recording] = length
    usable = {audio: name for audio, name in recordings.items() if name in seconds}
    return Corpus(
        sorted(utterances, key=lambda utterance: (utterance.speaker, utterance.id)),
        skipped,
        dict(sorted(seconds.items())),
        {name: annotations[audio] for audio, name in usable.items() if audio in annotations},
        frozenset(name for audio, name in usable.items() if any(clip.is_segment for clip in by_audio[audio])),
        drafts={name: drafts[audio] for audio, name in usable.items() if audio in drafts},
    )


def _people_of_codes(
    by_audio: dict[Path, list[Clip]], recordings: dict[Path, str], root: Path
) -> dict[tuple[Path, str], str]:
    """Names for the people who share a code such as PAR or speaker#1, by recording and code."""
    persons = {(audio, each.speaker): each.person for audio, own in by_audio.items() for each in own if each.speaker}
    numbers: dict[Path, set[int]] = {}
    for audio, code in persons:
        if (number := code_number(code)) is not None:
            numbers.setdefault(audio, set()).add(number)
    # Numbers that go on from file to file are the corpus's own.
    are_of_corpus = len({min(own) for own in numbers.values()}) > 1 and max(map(min, numbers.values())) > 1
    voices = Counter(audio for audio, _ in persons)
    by_code: dict[str, dict[tuple[str, str], list[Path]]] = {}
    for (audio, code), person in persons.items():
        if person is not None and not (are_of_corpus and code_number(code) is not None):
            place = (voices[audio] == 1 and _folder_speaker(audio, root)) or recordings[audio]
            by_code.setdefault(code, {}).setdefault((person, "" if person else place), []).append(audio)
    shared = {code: groups for code, groups in by_code.items() if len(groups) > 1}
    names = {
        (audio, code): f"{place or recordings[own[0]]}-{plain_name(code)}"
        for code, groups in shared.items()
        for (_, place), own in groups.items()
        for audio in own
    }
    if names:
        logging.getLogger(__name__).warning(
            '%s: %s may stand for other people in each file, so each is named apart, such as "%s". To join them, give '
            "them a name in the files, or put one person's recordings in one subfolder.",
            *(root, ", ".join(list(shared)[:5]), next(iter(names.values()))),
        )
    return names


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
