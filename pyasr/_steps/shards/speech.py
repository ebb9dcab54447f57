"""From corpora to shards with normalized features."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby
from pathlib import Path
from typing import TypeVar

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._base.progress import track
from pyasr._corpus import Skipped, Utterance
from pyasr._execution.shards import Shards, cut
from pyasr._execution.workers import Workers
from pyasr._features import FrontEnd, cached_features
from pyasr._lexicon import Word
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.shards.normalization import normalize_speakers
from pyasr._steps.shards.shard import Shard, Sharded, Transcripts
from pyasr._writing.written import WrittenForm

A = TypeVar("A")
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Item:
    """An utterance with its language's number and, where it is transcribed, its words."""

    utterance: Utterance
    language: int
    words: tuple[Word, ...] = ()
    written: tuple[WrittenForm, ...] = ()  # each word as the transcript has it, where that is wanted


@dataclass(frozen=True)
class _Plan:
    utterances: tuple[Utterance, ...]
    speakers: np.ndarray
    spanning: frozenset[int]
    languages: np.ndarray
    transcripts: Transcripts


def load_speech(
    workers: Workers, items: Sequence[Item], units: Sequence[str], front_end: FrontEnd, cache: Path
) -> tuple[Sharded, list[Skipped]]:
    """Items come sorted by language and speaker. Also returns those whose audio is of no use."""
    plans = Shards.place(workers, list(_plans(items, units)))
    speech = plans.apply(_with_features, front_end, cache).awaited("features")
    skipped = [each for part in speech.gather(_skipped) for each in part]
    return normalize_speakers(speech, front_end.energy_column), skipped


def by_item(
    items: Sequence[Item], speech: Sharded, step: Callable[[Shard, A], Sequence[T]], argument: A, stage: str
) -> Iterator[tuple[Item, T]]:
    """Each of the speech's items, with what `step` finds for it in its shard."""
    parts = track(speech.gather(step, argument), stage, len(speech.parts))
    return zip(items, chain.from_iterable(parts), strict=True)


def retranscribed(speech: Sharded, words: Mapping[str, Sequence[Word]], units: Sequence[str]) -> Sharded:
    """The same features with other pronunciations. `words` is by the text of a transcript."""
    return speech.apply(_with_words, words, units)


def _with_words(shard: Shard, words: Mapping[str, Sequence[Word]], units: Sequence[str]) -> Shard:
    items = [Item(each, 0, tuple(words.get(each.text or "", ()))) for each in shard.utterances]
    return replace(shard, transcripts=_transcripts(items, units), alignment=None)


def _plans(items: Sequence[Item], units: Sequence[str]) -> Iterator[_Plan]:
    runs = [len(list(run)) for _, run in groupby(items, lambda item: (item.language, item.utterance.speaker))]
    speakers = np.repeat(np.arange(len(runs)), runs)
    parts = cut([item.utterance.duration for item in items])
    shards_of = Counter(speaker for part in parts for speaker in set(speakers[part].tolist()))
    for part in parts:
        yield _Plan(
            tuple(item.utterance for item in items[part]),
            speakers[part],
            frozenset(speaker for speaker in speakers[part].tolist() if shards_of[speaker] > 1),
            np.array([item.language for item in items[part]], np.int32),
            _transcripts(items[part], units),
        )


def _transcripts(items: Sequence[Item], units: Sequence[str]) -> Transcripts:
    numbers: dict[Word, int] = {}
    words = np.array([numbers.setdefault(word, len(numbers)) for item in items for word in item.words], np.int32)
    return Transcripts(Vocabulary.of(list(numbers), units), words, starts_of([len(item.words) for item in items]))


def _with_features(plan: _Plan, front_end: FrontEnd, cache: Path) -> Shard:
    block = cached_features(front_end, plan.utterances, cache)
    speakers, rows = np.unique(plan.speakers, return_inverse=True)
    return Shard(
        plan.utterances, block, speakers, rows.astype(np.int32), plan.spanning, plan.languages, plan.transcripts
    )


def _skipped(shard: Shard) -> list[Skipped]:
    return shard.block.skipped
