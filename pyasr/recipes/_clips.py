"""A recording with its words, and the tests that tell whether the two can be trusted together."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import soundfile

from pyasr._base import text as texts
from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus.audio.reading import read_header
from pyasr._corpus.sources import AudioSource, Location, UnusableError

_REMARK = re.compile(r"[][<>{}()]")
_READ_ALOUD = "%&@#/\\"  # punctuation to Unicode
_APOSTROPHES = "`´"  # symbols to Unicode


@dataclass(frozen=True, slots=True)
class Clip:
    """An audio file that holds one utterance.

    Args:
        name: The utterance's id.
        speaker: Who speaks.
        audio: The file.
        text: The transcript, which may have capitals and punctuation.
    """

    name: str
    speaker: str
    audio: PathLike
    text: str

    @property
    def seconds(self) -> float:
        """0 if the audio cannot be read. Measured on demand: a corpus may have millions of clips that go unused."""
        return _seconds(Path(self.audio))

    @property
    def words(self) -> tuple[str, ...]:
        """The text as `split_words` cuts it."""
        return tuple(split_words(self.text))


def split_words(text: str) -> list[str]:
    """The words of a text, in lower-case NFC and without punctuation. A remark such as `[door slams]` is one word.

    Args:
        text: A transcript.
    """
    return texts.split_words(text)


@cache
def _seconds(audio: Path) -> float:
    try:
        return soundfile.info(audio).duration
    except soundfile.LibsndfileError:
        pass
    try:  # slower, but it reads videos too
        return read_header(AudioSource(Location(str(audio.absolute()))))[1]
    except (InputError, UnusableError):
        return 0.0


def minutes_of(clips: Iterable[Clip]) -> float:
    return sum(clip.seconds for clip in clips) / 60


def doubt_about(text: str) -> str | None:
    """Why a text does not tell exactly what was said, or None if it does.

    Args:
        text: A transcript in any script. Digits, symbols and brackets raise doubts, and so does a lack of letters.
    """
    letters = set(text)
    if any(map(str.isdigit, letters)):
        return "a number, which can be read in several ways"
    if _REMARK.search(text):
        return "a remark in brackets, which may or may not be said"
    if any(each in _READ_ALOUD or unicodedata.category(each)[0] == "S" for each in letters.difference(_APOSTROPHES)):
        return "a symbol, which can be read in several ways"
    return None if any(map(str.isalpha, letters)) else "no text"


def audible(clips: Iterable[Clip], dropped: dict[str, str]) -> Iterator[Clip]:
    """The clips whose audio can be read.

    Args:
        clips: Each is tried only when the next result is asked for.
        dropped: Gets the names of the others, with the reason "no audio".
    """
    for clip in clips:
        if clip.seconds:
            yield clip
        else:
            dropped[clip.name] = "no audio"
