"""The files of a folder of recordings, and which belong together."""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePath, PurePosixPath

from pyasr._base.errors import InputError
from pyasr._base.progress import check_cancelled
from pyasr._corpus.audio.containers import has_picture
from pyasr._corpus.formats.table import FORMATS, UNREAD
from pyasr._corpus.locator import Locator, plain_name

KEPT = re.compile(r"\.kept-(\d{1,9})(?=\.[^.]*$|$)")  # in the name of a file that a run has moved aside

# Where a recording is there in several formats, the earliest of these is used.
AUDIO = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".w64", ".rf64", ".caf", ".sph", ".au"),
    *(".ogg", ".oga", ".opus", ".mp3", ".m4a", ".m4b", ".aac", ".g722", ".wma", ".amr"),
    *(".3gp", ".webm", ".mka", ".mp4", ".m4v", ".mov", ".mkv", ".avi", ".mpg", ".mpeg"),
    *(".mts", ".m2ts", ".m2t", ".ts", ".mod", ".tod", ".vob", ".mxf", ".dv", ".wmv", ".asf", ".flv", ".ogv", ".3g2"),
    *(".wv", ".ape", ".mp2", ".ac3", ".dss", ".3ga"),
)
ANNOTATIONS = tuple(extension for extension, form in FORMATS.items() if not form.is_plain)
TRANSCRIPTS = tuple(extension for extension, form in FORMATS.items() if form.is_plain)
SHEETS = (".tsv", ".csv", ".xlsx", ".xlsm", ".xls", ".ods")
_VIDEOS = (".3gp", ".webm", *AUDIO[AUDIO.index(".mp4") : AUDIO.index(".wv")])
# As in a.de.vtt, a.pt-BR.srt and a.en.sdh.srt.
_LANGUAGE = re.compile(
    r"\.[a-z]{2,3}(?:[-_][a-z\d]{2,8}){0,3}(?:\.(?:sdh|cc|hi|forced|default))*(?=\.(?:vtt|srt)$)", re.I
)
_ROOTS = {b"ANNOTATION_DOCUMENT": ".eaf", b"interlinear-text": ".flextext", b"Trans": ".trs"}


def suffix(path: Path) -> str:
    """For an .xml file, that of the format that it holds."""
    own = path.suffix.lower()
    if own != ".xml":
        return own
    with suppress(OSError), path.open("rb") as file:
        found = re.search(rb"<(%s)[\s>]" % b"|".join(_ROOTS), file.read(4096).replace(b"\0", b""))
        return _ROOTS[found[1]] if found else own
    return own


def is_video(path: Path) -> bool:
    """These formats may also hold sound alone."""
    return suffix(path) in _VIDEOS and has_picture(path) is not False


def without_language(name: str) -> str:
    """Of subtitles."""
    return _LANGUAGE.sub("", name)


def stem_key(name: str) -> str:
    """What "a b.WAV", "A b.txt", "a b.wav.txt" and pyasr's own a_b.TextGrid and a_b.kept-1.TextGrid share.

    SayMore adds to a name too: "a b_StandardAudio.wav.annotations.eaf".
    """
    stem = PurePosixPath(plain_name(name).replace("\\", "/").casefold()).name
    while (last := os.path.splitext(stem))[1] in (*AUDIO, *FORMATS, *SHEETS, *UNREAD, ".annotations"):  # noqa: PTH122
        stem = last[0] if last[1] in AUDIO else re.sub(r"\.kept-\d+$", "", last[0])
    return stem.strip().removesuffix("_standardaudio").replace(" ", "_")


def normal_path(path: Path) -> Path:
    """Absolute and without "..". Links stay, since a link's name is the recording's."""
    short = Path(os.path.abspath(path))  # noqa: PTH100
    return short if ".." not in path.parts or short.resolve() == path.resolve() else path.resolve()


def walk(folder: Path, seen: set[Path] | None = None) -> Iterator[Path]:
    """The files at any depth, in a fixed order, without hidden ones."""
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
    for name in sorted(entries, key=plain_name):
        check_cancelled()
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
        # Thousands of speakers may each have a 1.wav, so no search goes through the namesakes.
        self._below: dict[tuple[str, tuple[str, ...]], list[Path]] = {}  # by stem and the first folders of the path
        self._within: dict[tuple[str, tuple[str, ...]], list[Path]] = {}  # by stem and the last ones
        for stem, own in self._by_stem.items():
            for folder, path in own.items():
                names = _folder_names(folder)
                for count in range(len(names) + 1):
                    self._below.setdefault((stem, folder.parts[:count]), []).append(path)
                    self._within.setdefault((stem, names[len(names) - count :]), []).append(path)
        self._listings: dict[Path, dict[str, str]] = {}

    def locator(self, file: Path) -> Locator:
        return Locator(file, allow_commands=False, working_folder_first=False, listings=self._listings)

    def beside(self, file: Path, name: str) -> Path | None:
        exact = self._exact.get((file.parent, PurePosixPath(name).stem))
        return exact or self._by_stem.get(stem_key(name), {}).get(file.parent)

    def namesake(self, file: Path) -> Path | None:
        names = dict.fromkeys([file.name, without_language(file.name)])
        return next(
            (found for search in (self.beside, self.anywhere) for name in names if (found := search(file, name))), None
        )

    def anywhere(self, file: Path, name: str) -> Path | None:
        """The only recording of a name that `file` gives. ana/1.txt goes with wav/ana/1.wav, never with ben/1.wav."""
        stem, named = stem_key(name), PurePosixPath(name.replace("\\", "/")).parent
        if not named.name and len(below := self._below.get((stem, file.parent.parts), [])) == 1:
            return below[0]
        names = _folder_names(named if named.name else file.parent)
        for count in range(int(names[-1] in self._folders), len(names) + 1):
            if len(found := self._within.get((stem, names[len(names) - count :]), [])) == 1:
                return found[0]
        return None


def _folder_names(folder: PurePath) -> tuple[str, ...]:
    return tuple(map(plain_name, folder.parts)) or ("",)
