"""Finding out which form a corpus has, and reading it."""

import logging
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
from pyasr._corpus.drafts.marks import HOW_TO_CHECK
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
    checked: Sequence[str] = (),
    with_unchecked: bool = False,
) -> Corpus:
    """The usable utterances of a corpus of any form, and the reason for each of the others. `channel` counts from 1.

    A draft's phrase has a text only if it is checked, or `with_unchecked`.
    """
    if channel is not None and channel < 1:
        raise InputError(f"--channel {channel} does not exist: the first, or left, channel is 1.")
    path, options = (
        Path(path),
        Options(need_text, encoding, channel, allow_commands, tuple(tiers), is_for_training, tuple(checked)),
    )
    corpus = _without(_read(path, options), _too_long, path)
    return corpus if with_unchecked else _without_unchecked_text(corpus, path, need_text)


def _read(path: Path, options: Options) -> Corpus:
    if not os.path.exists(path):  # noqa: PTH110 (Path raises where it may not look)
        raise InputError("no such folder or file.", path)
    index = find_index(path)
    return read_recordings(path, options) if index is None else read_data_folder(index, options)


def _without_unchecked_text(corpus: Corpus, path: Path, need_text: bool) -> Corpus:
    if not (unchecked := [each for each in corpus.utterances if not each.checked]):
        return corpus
    if not need_text:
        return replace(
            corpus, utterances=[each if each.checked else replace(each, text=None) for each in corpus.utterances]
        )
    kept, minutes = [each for each in corpus.utterances if each.checked], sum(each.duration for each in unchecked) / 60
    told = (
        f'{len(unchecked):,} phrases ({minutes:.1f} minutes), such as "{unchecked[0].id}", are still an unchecked draft'
    )
    if kept:
        logging.getLogger(__name__).warning("%s: %s, and are left out. %s", path, told, HOW_TO_CHECK)
    else:
        refuse(InputError(f"all its {told}. {HOW_TO_CHECK}", path))
    return replace(corpus, utterances=kept, unchecked=unchecked)


def for_drafting(corpus: Corpus) -> Corpus:
    """A draft of a whole recording is made whole again, since a better model may cut it otherwise."""
    wholes: dict[str, Utterance] = {}
    for each in corpus.utterances:
        if (draft := corpus.drafts.get(name := each.recording)) is not None and draft.is_whole:
            speaker = each.speaker if wholes.get(name, each).speaker == each.speaker else name
            end = corpus.recording_seconds[name]
            wholes[name] = replace(each, id=name, speaker=speaker, start=0.0, end=end, text=None, checked=False)
    utterances = [*(each for each in corpus.utterances if each.recording not in wholes), *wholes.values()]
    utterances.sort(key=lambda each: (each.speaker, each.id))
    return replace(corpus, utterances=utterances, segmented=corpus.segmented.difference(wholes)) if wholes else corpus


def reference_corpus(path: Path, encoding: str | None, tiers: Sequence[str], checked: Sequence[str]) -> Corpus:
    """Checked text to score against. An annotation file needs no recording for that."""
    options = Options(True, encoding, None, False, tuple(tiers), False, tuple(checked), need_audio=False)
    return _without_unchecked_text(_read(path, options), path, need_text=True)


def searched_transcripts(path: Path, encoding: str | None, tiers: Sequence[str], checked: Sequence[str]) -> Corpus:
    """All that has text, even with no recording. Of an output folder with an index, only what she has changed."""
    options = Options(
        True, encoding, None, False, tuple(tiers), False, tuple(checked), need_audio=False, is_for_search=True
    )
    return _read(path, options)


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
