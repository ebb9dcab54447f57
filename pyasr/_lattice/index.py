"""What `search` looks in: a draft's letters and their alternatives, with the draft's words and who said them."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._base.errors import InputError
from pyasr._lattice.bins import BREAK, Bins
from pyasr._writing import WritingSystem

DAMAGED = "this index is damaged: run `pyasr decode` again."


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
    path: Path | None = None  # for messages
    is_checked: bool = False  # it holds text that a person wrote or checked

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

    @staticmethod
    def joined(parts: Sequence["Index"]) -> "Index":
        """Of the same letters and writing system."""
        counts, names = ([len(each) for each in parts], [len(each.text_starts) - 1 - len(each) for each in parts])
        shifts = sum(counts) + starts_of(names)[:-1] - counts
        edges = [each.text_starts[len(each)] for each in parts]
        sizes = [np.split(np.diff(each.text_starts), [len(each)]) for each in parts]
        texts = [np.split(each.texts, [edge]) for each, edge in zip(parts, edges, strict=True)]
        return replace(
            parts[0],
            bins=Bins.joined([each.bins for each in parts]),
            starts=np.vstack([[0, 0], *(np.diff(each.starts, axis=0) for each in parts)]).cumsum(axis=0),
            word_times=np.vstack([each.word_times for each in parts]),
            word_texts=np.vstack([each.word_texts + int(shift) for each, shift in zip(parts, shifts, strict=True)]),
            texts=np.concatenate([own[kind] for kind in (0, 1) for own in texts]),
            text_starts=starts_of(np.concatenate([own[kind] for kind in (0, 1) for own in sizes])),
        )

    def with_places(self, places: Sequence[Place | None]) -> "Index":
        """One for each utterance, of which those with None go."""
        kept = np.array([each is not None for each in places], bool)
        bins, words = (kept.repeat(sizes) for sizes in np.diff(self.starts, axis=0).T)
        alternatives = bins.repeat(self.bins.table[:, 0])
        names, numbers = np.unique(self.word_texts[words], return_inverse=True)
        texts = [*(_as_bytes(each) for each in places if each is not None), *map(self._text, names.tolist())]
        return replace(
            self,
            bins=Bins(
                *(each[own] for each, own in zip(self.bins, (bins, bins, alternatives, alternatives), strict=True))
            ),
            starts=np.vstack([[0, 0], np.diff(self.starts, axis=0)[kept]]).cumsum(axis=0),
            word_times=self.word_times[words],
            word_texts=(numbers.reshape(-1, 2) + kept.sum()).astype(np.int32),
            texts=np.frombuffer(b"".join(texts), np.uint8),
            text_starts=starts_of(list(map(len, texts))),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def places(self) -> list[Place]:
        return list(map(self.place, range(len(self))))

    @cached_property
    def toneless_letters(self) -> list[str]:
        return list(map(self.writing.toneless, self.letters))

    def utterances_at(self, bins: Iterable[int]) -> list[int]:
        return (np.searchsorted(self.starts[:, 0], list(bins), "right") - 1).tolist()

    def place(self, utterance: int) -> Place:
        match self._value(utterance):
            case [
                str(name),
                str(recording),
                int() | float() as seconds,
                str() | None as audio,
                int() | None as channel,
            ]:
                return Place(name, recording, seconds, audio, channel)
        raise InputError(DAMAGED, self.path)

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
        return cache(lambda number: str(self._value(number)))

    def _value(self, number: int) -> object:
        try:
            return json.loads(self._text(number))
        except (ValueError, RecursionError):
            raise InputError(DAMAGED, self.path) from None

    def _text(self, number: int) -> bytes:
        return self.texts[self.text_starts[number] : self.text_starts[number + 1]].tobytes()


_EDGE = 0.08  # seconds of a neighbouring word that a hit may take


def _as_bytes(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="surrogatepass")
