"""Finding out which form a corpus has, and reading it."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import isinf
from pathlib import Path

from pyasr._base import limits
from pyasr._base.errors import InputError, refuse
from pyasr._base.files import PathLike
from pyasr._base.marked_text import marks_of
from pyasr._base.text import read_lines
from pyasr._corpus.corpus import Corpus, Skipped, Utterance
from pyasr._corpus.folders.listing import ANNOTATIONS, AUDIO, SHEETS, suffix
from pyasr._corpus.folders.recordings import read_recordings, read_sentences
from pyasr._corpus.formats.table import FORMATS
from pyasr._corpus.formats.transcript_file import read_transcript
from pyasr._corpus.kaldi.data_folder import find_index, read_data_folder
from pyasr._corpus.options import Options
from pyasr._corpus.sheets.sheet import has_header
from pyasr._corpus.tiers.choice import DoubtError, likely_tiers

_LARGEST_TRANSCRIPT = 2 << 20  # bytes


def read_corpus(
    path: PathLike,
    *,
    need_text: bool,
    encoding: str | None = None,
    channel: int | None = None,
    allow_commands: bool = False,
    tiers: Sequence[str] = (),
    is_for_training: bool = False,
) -> Corpus:
    """The usable utterances of a corpus of any form, and the reason for each of the others. `channel` counts from 1."""
    if channel is not None and channel < 1:
        raise InputError(f"--channel {channel} does not exist: the first, or left, channel is 1.")
    path, options = Path(path), Options(need_text, encoding, channel, allow_commands, tuple(tiers), is_for_training)
    if not os.path.exists(path):  # noqa: PTH110 (Path raises where it may not look)
        raise InputError("no such folder or file.", path)
    index = find_index(path)
    corpus = read_recordings(path, options) if index is None else read_data_folder(index, options)
    return _without(corpus, _too_long, path)


def is_corpus(path: Path) -> bool:
    """Whether transcripts that a user names are to be read as a corpus, and not as one file or Kaldi's `text`."""
    if path.is_dir():
        return find_index(path) is None and not os.path.lexists(path / "text")
    return suffix(path) in (*ANNOTATIONS, *AUDIO) or (suffix(path) in SHEETS and has_header(path))


def transcribed_sentences(path: Path, encoding: str | None) -> list[str]:
    """Of a corpus, whose recordings need not be there."""
    if find_index(path) is not None:
        return [each.text or "" for each in read_corpus(path, need_text=True, encoding=encoding).utterances]
    if path.is_file() and suffix(path) in ANNOTATIONS:
        tiers = FORMATS[suffix(path)].read(path, encoding).tiers
        if said := [text for tier in tiers if tier.is_speech for text in tier.texts]:
            return said
    return read_sentences(path, Options(True, encoding, None, False, ()))


def running_sentences(path: Path, encoding: str | None) -> list[str]:
    """Of a text file: without the times and names, if it is a transcript that has them."""
    with suppress(OSError, InputError, DoubtError):  # a text that is no transcript may look like a damaged one
        if path.stat().st_size < _LARGEST_TRANSCRIPT:
            tiers = likely_tiers(read_transcript(path, encoding).tiers, need_text=True)
            if any(marks_of(span.text) or not isinf(span.end) for tier in tiers for span in tier.spans):
                return [text for tier in tiers for text in tier.texts]
    return [line for _, line in read_lines(path, encoding)]


def for_training(corpus: Corpus, path: PathLike) -> Corpus:
    """Without the utterances that are too long to be aligned whole."""
    return _without(corpus, too_long_to_train, Path(path))


def too_long_to_train(utterance: Utterance) -> str | None:
    if utterance.duration <= limits.TRAINING_SECONDS:
        return None
    return (
        f"it lasts {utterance.duration / 60:.1f} minutes, and the limit for training is "
        f"{limits.TRAINING_SECONDS / 60:g}. Mark its sentences in ELAN or Praat, or run `pyasr align` on it and train "
        "on a folder with the recording and the TextGrid that this writes"
    )


def _too_long(utterance: Utterance) -> str | None:
    if utterance.duration <= limits.UTTERANCE_SECONDS:
        return None
    hours, most = utterance.duration / 3600, limits.UTTERANCE_SECONDS / 3600
    return f"it lasts {hours:.1f} hours, and the limit is {most:g}. Cut the recording into parts"


def _without(corpus: Corpus, too_long: Callable[[Utterance], str | None], path: Path) -> Corpus:
    long = [Skipped(each.id, reason) for each in corpus.utterances if (reason := too_long(each))]
    if not long:
        return corpus
    kept = [each for each in corpus.utterances if not too_long(each)]
    if not kept:
        refuse(InputError(f'every utterance is too long. For example "{long[0].id}": {long[0].reason}.', path))
    return replace(corpus, utterances=kept, skipped=sorted(corpus.skipped + long, key=lambda item: item.id))
