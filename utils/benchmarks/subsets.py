"""Seeded parts of the benchmark's data folders, by minutes and by speakers."""

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import soundfile
import soxr

from pyasr._corpus import languages_writer
from pyasr._corpus.languages import Language
from pyasr.recipes._data_tables import read_tables, write_files


class Utterance(NamedTuple):
    name: str
    speaker: str
    text: str
    audio: Path
    minutes: float


def read_folder(folder: Path) -> list[Utterance]:
    """One as the benchmark has them: a file for each utterance."""
    tables = read_tables(folder)
    speakers, texts, files = tables["utt2spk"], tables["text"], tables["wav.scp"]
    return [
        Utterance(name, speakers[name], texts[name], Path(file).resolve(), soundfile.info(file).duration / 60)
        for name, file in files.items()
    ]


def write_folder(folder: Path, utterances: Iterable[Utterance]) -> Path:
    write_files(folder, ((each.name, each.speaker, each.text, each.audio) for each in utterances))
    return folder


def write_languages(path: Path, languages: Mapping[str, tuple[Path, Path]]) -> Path:
    """A languages.toml, from each language's corpus and lexicon."""
    listed = (Language(name, corpus.resolve(), words.resolve()) for name, (corpus, words) in languages.items())
    languages_writer.write_languages(path, listed)
    return path


def resampled(utterance: Utterance, rate: int, folder: Path) -> Utterance:
    copy = folder / f"{utterance.name}.wav"
    if not copy.exists():
        samples, own_rate = soundfile.read(utterance.audio)
        folder.mkdir(parents=True, exist_ok=True)
        soundfile.write(copy, soxr.resample(samples, own_rate, rate), rate)
    return utterance._replace(audio=copy)


def total_minutes(utterances: Iterable[Utterance]) -> float:
    return sum(each.minutes for each in utterances)


def take(utterances: Sequence[Utterance], minutes: float, speakers: int | None = None) -> list[Utterance]:
    """So many minutes, or all there is, shared evenly among the speakers who say most. A part holds the shorter."""
    timed: list[tuple[float, Utterance]] = []
    for own in sorted(_by_speaker(utterances), key=total_minutes, reverse=True)[:speakers]:
        random.Random(own[0].speaker).shuffle(own)
        timed += zip(accumulate((each.minutes for each in own), initial=0.0), own, strict=False)
    return _first(([each] for _, each in sorted(timed)), minutes)


def split_speakers(utterances: Sequence[Utterance], minutes: float) -> tuple[list[Utterance], list[Utterance]]:
    """Random speakers until they have said so many minutes, and the other speakers."""
    groups = _by_speaker(utterances)
    random.Random(0).shuffle(groups)
    chosen = _first(groups, minutes)
    return chosen, sorted(set(utterances) - set(chosen))


def _first(groups: Iterable[list[Utterance]], minutes: float) -> list[Utterance]:
    taken: list[Utterance] = []
    for group in groups:
        if minutes <= 0:
            break
        taken += group
        minutes -= total_minutes(group)
    return taken


def _by_speaker(utterances: Iterable[Utterance]) -> list[list[Utterance]]:
    groups = defaultdict(list)
    for each in sorted(utterances):
        groups[each.speaker].append(each)
    return list(groups.values())
