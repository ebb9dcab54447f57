"""The files of a folder of recordings, and which belong together."""

import logging
import os
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from pyasr._base.errors import InputError
from pyasr._corpus.locator import plain_name

# Where a recording is there in several formats, the earliest of these is used.
AUDIO = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".w64", ".rf64", ".caf", ".sph", ".au"),
    *(".ogg", ".oga", ".opus", ".mp3", ".m4a", ".m4b", ".aac", ".g722", ".wma", ".amr"),
    *(".3gp", ".webm", ".mka", ".mp4", ".m4v", ".mov", ".mkv", ".avi", ".mpg", ".mpeg"),
    *(".mts", ".m2ts", ".m2t", ".ts", ".mod", ".tod", ".vob", ".mxf", ".dv", ".wmv", ".asf", ".flv", ".ogv", ".3g2"),
    *(".wv", ".ape", ".mp2", ".ac3", ".dss", ".3ga"),
)
ANNOTATIONS = (".eaf", ".textgrid")
TRANSCRIPTS = (".lab", ".txt")
SHEETS = (".tsv", ".csv", ".xlsx", ".xlsm", ".xls", ".ods")


def suffix(path: Path) -> str:
    return path.suffix.lower()


def stem_key(name: str) -> str:
    """What a.WAV, A.txt and a.wav.txt share."""
    path = PurePosixPath(plain_name(name).replace("\\", "/").casefold())
    stem = path.name
    while (last := os.path.splitext(stem))[1] in (*AUDIO, *ANNOTATIONS, *TRANSCRIPTS):  # noqa: PTH122
        stem = last[0]
    return stem.strip()


def walk(folder: Path, seen: set[Path] | None = None) -> Iterator[Path]:
    """The files at any depth, in a fixed order, without hidden ones and the output of earlier runs."""
    is_top, seen = seen is None, set() if seen is None else seen
    if (real := folder.resolve()) in seen:
        return
    seen.add(real)
    try:
        with os.scandir(folder) as found:
            entries = {entry.name: entry.is_dir() for entry in found if not entry.name.startswith((".", "__MACOSX"))}
    except OSError as error:
        if is_top:
            raise InputError(f"cannot read this folder: {error.strerror}.", folder) from None
        logging.getLogger(__name__).warning(
            "%s: cannot read this folder, so it is left out: %s.", folder, error.strerror
        )
        return
    if is_top or not {"run.json", "words.ctm"} <= entries.keys():
        for name in sorted(entries, key=plain_name):
            yield from walk(folder / name, seen) if entries[name] else [folder / name]


class AudioFiles:
    """Recordings by stem, one for each stem of a folder."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._by_stem: dict[str, dict[Path, Path]] = {}
        self.twins: dict[Path, Path] = {}  # another format of a recording, and the file that stands for it
        self.all: list[Path] = []
        for path in sorted(
            (path for path in files if suffix(path) in AUDIO), key=lambda path: AUDIO.index(suffix(path))
        ):
            first = self._by_stem.setdefault(stem_key(path.name), {}).setdefault(path.parent, path)
            if first is path or suffix(first) == suffix(path):  # a.wav and A.wav are two recordings
                self.all.append(path)
            else:
                self.twins[path] = first
        self._exact = {(path.parent, path.stem): path for path in self.all}
        self._folders = {plain_name(path.parent.name) for path in self.all}

    def beside(self, file: Path, name: str) -> Path | None:
        exact = self._exact.get((file.parent, PurePosixPath(name).stem))
        return exact or self._by_stem.get(stem_key(name), {}).get(file.parent)

    def anywhere(self, file: Path, name: str) -> Path | None:
        """The only recording of a name that `file` gives. ana/1.txt goes with wav/ana/1.wav, never with ben/1.wav."""
        found = list(self._by_stem.get(stem_key(name), {}).values())
        named = PurePosixPath(name.replace("\\", "/")).parent.name
        if not named and len(below := [path for path in found if path.is_relative_to(file.parent)]) == 1:
            return below[0]
        if (folder := plain_name(named or file.parent.name)) in self._folders:
            found = [path for path in found if plain_name(path.parent.name) == folder]
        return found[0] if len(found) == 1 else None
