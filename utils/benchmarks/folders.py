"""The benchmark's data folders, read and written."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pyasr.recipes._data_tables import read_tables, write_files


class Utterance(NamedTuple):
    name: str
    speaker: str
    text: str
    audio: Path


def read_folder(folder: Path) -> list[Utterance]:
    """One as the benchmark has them: a file for each utterance."""
    tables = read_tables(folder)
    speakers, texts, files = tables["utt2spk"], tables["text"], tables["wav.scp"]
    return [Utterance(name, speakers[name], texts[name], Path(file).resolve()) for name, file in files.items()]


def write_folder(folder: Path, utterances: Iterable[Utterance]) -> Path:
    write_files(folder, ((each.name, each.speaker, each.text, each.audio) for each in utterances))
    return folder
