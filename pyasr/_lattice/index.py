"""The file in which `decode` keeps its letters and their alternatives, with the draft's words and who said them."""

import json
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._base.errors import InputError
from pyasr._lattice.bins import BREAK, Bins
from pyasr._writing import WritingSystem
from pyasr._writing.file import from_json, to_json

INDEX = "index.npz"
FORMAT = 1


class Place(NamedTuple):
    """Where an utterance is."""

    id: str
    recording: str
    seconds: float  # of the recording
    audio: str | None  # its file, if it has one
    channel: int | None


class SaidWord(NamedTuple):
    start: float
    end: float
    spelling: str
    speaker: str


class Entry(NamedTuple):
    place: Place
    bins: Bins  # in seconds of the recording
    words: Sequence[SaidWord]


@dataclass(frozen=True, eq=False)
class Index:
    """Texts lie in one row of bytes, and are unpacked only for hits."""

    letters: Sequence[str]  # of the symbols from 1
    writing: WritingSystem
    bins: Bins
    starts: np.ndarray  # of each utterance: its first bin and its first word; then the ends
    word_times: np.ndarray
    word_texts: np.ndarray  # the numbers of its spelling and its speaker
    texts: np.ndarray  # each utterance's place, then the others
    text_starts: np.ndarray

    @staticmethod
    def of(entries: Sequence[Entry], letters: Sequence[str], writing: WritingSystem) -> "Index":
        words = [word for each in entries for word in each.words]
        names = dict.fromkeys(text for word in words for text in word[2:])
        numbers = {text: number for number, text in enumerate(names, len(entries))}
        texts = [_as_bytes(each) for each in (*(entry.place for entry in entries), *names)]
        sizes = [len(each.bins.table) + 1 for each in entries], [len(each.words) for each in entries]
        return Index(
            letters,
            writing,
            Bins.joined([part for each in entries for part in (each.bins, BREAK)]),
            np.column_stack([starts_of(each) for each in sizes]),
            np.array([word[:2] for word in words], np.float32).reshape(-1, 2),
            np.array([[numbers[text] for text in word[2:]] for word in words], np.int32).reshape(-1, 2),
            np.frombuffer(b"".join(texts), np.uint8),
            starts_of(list(map(len, texts))),
        )

    def save(self, path: Path) -> None:
        settings = {"format": FORMAT, "letters": self.letters, "writing": to_json(self.writing)}
        arrays = {"settings": np.frombuffer(_as_bytes(settings), np.uint8), **self.bins._asdict()}
        with path.open("wb") as file:
            np.savez(file, **arrays, **{name: getattr(self, name) for name in _TABLES})

    @staticmethod
    def load(path: Path) -> "Index":
        try:
            with path.open("rb") as file, np.load(file) as arrays:
                settings = json.loads(arrays["settings"].tobytes())
                if settings["format"] > FORMAT:
                    raise InputError("a newer pyasr wrote this index: upgrade, or run `pyasr decode` again.", path)
                bins, tables = Bins(*(arrays[name] for name in Bins._fields)), (arrays[name] for name in _TABLES)
                return Index(settings["letters"], from_json(settings["writing"]), bins, *tables)
        except (ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile):
            raise InputError("this index is damaged: run `pyasr decode` again.", path) from None

    @cached_property
    def toneless_letters(self) -> list[str]:
        return list(map(self.writing.toneless, self.letters))

    def utterances_at(self, bins: Iterable[int]) -> list[int]:
        return (np.searchsorted(self.starts[:, 0], list(bins), "right") - 1).tolist()

    def place(self, utterance: int) -> Place:
        return Place(*json.loads(self._text(utterance)))

    def words_around(self, utterance: int, start: float, end: float, count: int) -> list[list[SaidWord]]:
        """Up to `count` words before those times, the words that they overlap most, and up to `count` after."""
        lowest, limit = self.starts[utterance : utterance + 2, 1].tolist()
        times, margin = self.word_times[lowest:limit], min((end - start) / 3, _EDGE)
        first = lowest + int(np.searchsorted(times[:, 1], start + margin, "right"))
        last = max(lowest + int(np.searchsorted(times[:, 0], end - margin)), first)
        spans = (max(first - count, lowest), first), (first, last), (last, min(last + count, limit))
        return [[self._word(number) for number in range(*span)] for span in spans]

    def _word(self, number: int) -> SaidWord:
        (start, end), (spelling, speaker) = self.word_times[number].tolist(), self.word_texts[number].tolist()
        return SaidWord(start, end, self._name(spelling), self._name(speaker))

    @cached_property
    def _name(self) -> Callable[[int], str]:
        return cache(lambda number: json.loads(self._text(number)))

    def _text(self, number: int) -> bytes:
        return self.texts[self.text_starts[number] : self.text_starts[number + 1]].tobytes()


_TABLES = ("starts", "word_times", "word_texts", "texts", "text_starts")
_EDGE = 0.08  # seconds of a neighbouring word that a hit may take


def _as_bytes(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="surrogatepass")
