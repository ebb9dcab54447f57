"""Writing what pyasr reads: data folders, texts and languages.toml."""

import logging
import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, write_text
from pyasr._corpus import languages_writer
from pyasr._corpus.languages import Language
from pyasr.recipes._clips import Clip, minutes_of
from pyasr.recipes._data_tables import write_files
from pyasr.recipes._splits import first_minutes

_log = logging.getLogger(__name__)


def write_folder(folder: PathLike, clips: Sequence[Clip], *, subsets: Iterable[int] = ()) -> None:
    """Write a Kaldi data folder.

    Args:
        folder: Where it goes.
        clips: Its utterances.
        subsets: Minutes. For each, a random part that lasts at most so long goes beside the folder: 5 gives `train05`
            beside `train`. A smaller part lies within a larger one.
    """
    folder = Path(folder)
    if not clips:
        raise InputError("no usable speech is left for this set. Is the corpus complete, with its audio?", folder)
    names = Counter(_id(clip.name) for clip in clips)
    if len(names) < len(clips):
        raise InputError(f'the corpus has two recordings named "{names.most_common(1)[0][0]}": remove one.', folder)
    for minutes in subsets:
        drawn = sorted(clips, key=lambda clip: clip.name)
        random.Random(0).shuffle(drawn)
        part = first_minutes(drawn, minutes)
        write_folder(f"{folder}{minutes:02d}", part[:-1] if minutes_of(part) > minutes else part)
    write_files(folder, ((_id(c.name), _id(c.speaker), " ".join(c.words), Path(c.audio).absolute()) for c in clips))
    speakers, words = len({clip.speaker for clip in clips}), sum(len(clip.words) for clip in clips)
    size = f"{len(clips):6} utterances {speakers:5} speakers {words:7} words {minutes_of(clips):7.1f} minutes"
    _log.info("%-22s%s", f"{folder.parent.name}/{folder.name}", size)


def write_sentences(path: PathLike, clips: Iterable[Clip]) -> None:
    """Write the text for a language model.

    Args:
        path: The file, which gets a sentence a line.
        clips: Each of their sentences is written once, however many read it.
    """
    _write_lines(Path(path), sorted({" ".join(clip.words) for clip in clips}))


def write_dropped(folder: PathLike, reasons: Mapping[str, str]) -> None:
    """Write `dropped.tsv`, which tells the user what a recipe left out.

    Args:
        folder: Where it goes.
        reasons: Why each recording was left out, by its name.
    """
    path = Path(folder, "dropped.tsv")
    _write_lines(path, (f"{name}\t{reason}" for name, reason in sorted(reasons.items())))
    if reasons:
        _log.info("%-22s%6d dropped: %s", path.parent.name, len(reasons), path)


def write_languages(folder: PathLike, languages: Iterable[str], subset: str) -> None:
    """Write `languages.toml`, for `pyasr train`.

    Args:
        folder: Where it goes.
        languages: Names of subfolders, each of which has a `lexicon.txt`.
        subset: The name of the data folder in each, such as `train`.
    """
    listed = (Language(name, Path(name, subset), Path(name, "lexicon.txt")) for name in languages)
    languages_writer.write_languages(Path(folder, "languages.toml"), listed)


def _id(name: str) -> str:
    return "_".join(name.split())


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    write_text(path, "".join(f"{line}\n" for line in lines))
