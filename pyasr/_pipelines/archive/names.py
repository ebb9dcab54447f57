"""The ids under which a corpus's recordings go into a folder that may hold others of the same names."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._base.record import content_hash
from pyasr._corpus import Corpus, Utterance
from pyasr._corpus.folders.clips import as_id
from pyasr._pipelines.archive.contents import Recording


def by_recording(utterances: Sequence[Utterance]) -> dict[str, list[Utterance]]:
    found: dict[str, list[Utterance]] = {}
    for each in utterances:
        found.setdefault(each.recording, []).append(each)
    return dict(sorted(found.items()))


def hash_of(path: PathLike | None) -> str:
    with suppress(OSError):
        return content_hash(Path(path)) if path else ""
    return ""


def named_for(
    corpus: Corpus, known: Mapping[str, Recording], folder: Path, *, replaces: bool
) -> tuple[Corpus, dict[str, str]]:
    """Recorders use their names again, so another folder's file is another recording, unless the run `replaces`.

    Kaldi's ids are the user's own, and always name the same recording. Also returns the corpus's own name for
    each id and recording that got another.
    """
    if not known or "Kaldi" in corpus.forms:
        return corpus, {}
    recordings, by_file = by_recording(corpus.utterances), {each.audio: name for name, each in known.items()}
    files = {name: own[0].audio_file or "" for name, own in recordings.items()}
    names = {name: by_file[file] for name, file in files.items() if file and file in by_file}
    used, apart = set(names.values()), []
    for name, file in files.items():
        if name not in names:
            is_taken = name in used or (name in known and not replaces and _is_another(known[name], file))
            longer = as_id(f"{Path(file).parent.name}-{name}")
            others = chain([longer], (f"{longer}-{number}" for number in count(2)))
            names[name] = (
                next(own for own in others if own not in known and own not in used and own not in files)
                if is_taken
                else name
            )
            used.add(names[name])
            apart += [name] * is_taken
    if apart:
        logging.getLogger(__name__).warning(
            '%s has other recordings with the names of %d of these, so "%s" is called "%s" there. To replace such '
            "recordings, pass --redo.",
            *(folder, len(apart), apart[0], names[apart[0]]),
        )
    return _renamed(corpus, names)


def _is_another(earlier: Recording, file: str) -> bool:
    """Of an older release's recordings, only the path is known."""
    if not earlier.audio or Path(earlier.audio).parent == Path(file).parent:
        return False
    known = earlier.sha256 or hash_of(earlier.audio)
    return not known or known != hash_of(file)


def _renamed(corpus: Corpus, names: Mapping[str, str]) -> tuple[Corpus, dict[str, str]]:
    def renamed(each: Utterance) -> Utterance:
        if (name := names[each.recording]) == each.recording:
            return each
        own = name + each.id.removeprefix(each.recording) if each.id.startswith(each.recording) else f"{name}-{each.id}"
        return replace(each, id=own, recording=name, speaker=name if each.speaker == each.recording else each.speaker)

    utterances = list(map(renamed, corpus.utterances))
    pairs = [
        *((new.id, old.id) for new, old in zip(utterances, corpus.utterances, strict=True)),
        *((new, old) for old, new in names.items()),
    ]
    if not (own_names := {new: old for new, old in pairs if new != old}):
        return corpus, {}
    return replace(
        corpus,
        utterances=sorted(utterances, key=lambda each: (each.speaker, each.id)),
        recording_seconds={names[name]: own for name, own in corpus.recording_seconds.items() if name in names},
        annotations={names[name]: own for name, own in corpus.annotations.items() if name in names},
        drafts={names[name]: own for name, own in corpus.drafts.items() if name in names},
        segmented=frozenset(names[name] for name in corpus.segmented if name in names),
    ), own_names
