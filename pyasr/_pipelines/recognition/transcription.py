"""From each lattice to its words, how sure each is, and what else was possible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyasr._base.arrays import sigmoid
from pyasr._lattice.detours import runners_up
from pyasr._lattice.lattice import FROM, NO_WORD, TO, WORD, Lattice
from pyasr._lattice.queries import letters_for_search
from pyasr._lattice.rivals import Rivals, Spellings
from pyasr._lattice.slots import Slots
from pyasr._lattice.words import WordLattice, word_lattice
from pyasr._lm.word_model import WordModel
from pyasr._pipelines.recognition.targets import HeardWord, Target
from pyasr._steps.decode.confidence import CLOSED, OPEN, PHONES, USUAL_ERROR, Evidence, confidences, draft
from pyasr._steps.decode.recognition import Hypothesis, Recognizer, Search
from pyasr._steps.shards.shard import Shard

LATTICE_BEAM = 10.0
SCALE = 0.8  # of the costs, for the chances of paths
CONSENSUS_ROUNDS = 3
WORD_MODEL_WEIGHT, LETTER_BONUS = 0.3, 0.36
DOUBTFUL = 0.8  # a word of less confidence is shown with its runners-up
MOST_RUNNERS_UP, RUNNERS_UP_BEAM = 3, 6.0
_LEAST_CHANCE = 1e-4
_LEAST_DOUBT = 0.02  # however sure the lattice is
_LONGEST_NO_WORD = 2  # letters, such as an apostrophe alone
_SHORTEST_PAUSE = 3  # frames


class Transcription(NamedTuple):
    """Of one piece, in frames."""

    best: Hypothesis  # without what was needed only here
    words: list[HeardWord]
    confidences: list[float]
    runners_up: list[list[str]]  # of each word
    slots: Slots
    lattice: WordLattice | None


@dataclass(frozen=True, eq=False)
class Transcriber:
    targets: Sequence[Target]
    is_phones: bool
    expected_cer: float | None
    keeps_lattices: bool

    @cached_property
    def _entries(self) -> list[list[list[str]]]:
        """Each target's, as letters."""

        def key(target: Target, spelling: str) -> str:
            return target.words.writing.word_key(spelling) if target.joints is None else spelling

        return [[letters_for_search(key(target, each)) for each in target.spellings] for target in self.targets]

    @cached_property
    def letters(self) -> list[str]:
        return sorted(set(chain.from_iterable(chain.from_iterable(self._entries))))

    @cached_property
    def _spellings(self) -> list[Spellings]:
        pairs = zip(self._entries, self.targets, strict=True)
        return [Spellings.of(own, self.letters, target.begins_word) for own, target in pairs]

    def transcribe(self, best: Hypothesis, evidence: Evidence) -> Transcription:
        target, searched = self.targets[best.grammar], best.lattice or Lattice.empty()
        rounds = 1 if target.word_model is None else CONSENSUS_ROUNDS
        rivals = Rivals.of(searched, self._spellings[best.grammar], SCALE, rounds)
        letters = [self.letters[symbol] for symbol in rivals.symbols[rivals.winners].tolist()]
        spans = rivals.frames[rivals.winners]
        spaces = target.spaces(letters, rivals.begins_word[rivals.winners], spans, best)
        if target.word_model is None:
            lattice, words = WordLattice(searched, target.spellings), target.whole_words(best)
            others: dict[str, ArrayLike] = {"lm": target.lm.ngram.scores(target.lm.ids[best.words])[:-1]}
            weights, scale = PHONES if self.is_phones else CLOSED, SCALE
        else:
            lattice, gaps = word_lattice(
                rivals, self.letters, spaces, cache(partial(_cost_as_word, target, target.word_model))
            )
            lattice = lattice._replace(words=_Spelt(lattice.words, target))
            words = _best_words(lattice, gaps, _in_order(spans))
            others = self._open_evidence(target.word_model, words, _letters_chances(rivals, spaces, words))
            weights, scale = OPEN, 1.0
        others["certainty"] = _certainties(lattice, scale)
        sure = confidences(evidence, [(word.first, word.end) for word in words], weights, **others)
        edges = np.ones(len(letters) + 1) if self.is_phones else np.concatenate([[1], sigmoid(spaces), [1]])
        return Transcription(
            best._replace(lattice=None, word_edges=None),
            words,
            sure,
            _runners_up(lattice, sure),
            Slots.of(rivals, edges),
            lattice if self.keeps_lattices else None,
        )

    def _open_evidence(self, model: WordModel, words: Sequence[HeardWord], letters: np.ndarray) -> dict[str, ArrayLike]:
        return {
            "letters": letters,
            "known": [model.knows(word.spelling) for word in words],
            "spelling": [model.score(word.spelling) / (word.entries.stop - word.entries.start) for word in words],
            "expected_error": [math.log(max(self.expected_cer or USUAL_ERROR, 1) / USUAL_ERROR)] * len(words),
        }


def transcribe_shard(shard: Shard, recognizer: Recognizer, search: Search, by: Transcriber) -> list[Transcription]:
    _, found, evidence = draft(shard, recognizer, search)
    return list(map(by.transcribe, found, evidence))


def _cost_as_word(target: Target, model: WordModel, letters: str) -> float | None:
    """The model of pieces forgets where a word began. That of whole words does not, so it has a second say."""
    if len(letters) <= _LONGEST_NO_WORD and not target.spelling_of(letters):
        return None
    return -WORD_MODEL_WEIGHT * model.score(letters) - LETTER_BONUS * len(letters)


@dataclass(frozen=True)
class _Spelt(Sequence[str]):
    """Words as the user writes them. That takes time, and few of a lattice's are ever shown."""

    letters: Sequence[str]
    target: Target

    def __len__(self) -> int:
        return len(self.letters)

    def __getitem__(self, word: int) -> str:  # type: ignore[override]
        return self.target.spelling_of(self.letters[word]) or self.letters[word]


def _best_words(lattice: WordLattice, gaps: np.ndarray, spans: np.ndarray) -> list[HeardWord]:
    path, times = lattice.lattice.best_path(), spans.tolist()
    return [
        HeardWord(lattice.words[word], times[first][0], times[end - 1][1], slice(first, end))
        for (first, end), word in zip(gaps[path[:, [FROM, TO]]].tolist(), path[:, WORD].tolist(), strict=True)
        if word != NO_WORD
    ]


def _certainties(lattice: WordLattice, scale: float) -> np.ndarray:
    """Of the best path's words."""
    best = lattice.lattice.best_path()[:, WORD]
    rivals = Rivals.of(lattice.lattice, Spellings.whole(len(lattice.words)), scale, 1)
    return -np.log(_LEAST_DOUBT - np.log(rivals.chances_of(best[best != NO_WORD]).clip(_LEAST_CHANCE, 1)))


def _letters_chances(rivals: Rivals, spaces: np.ndarray, words: Sequence[HeardWord]) -> np.ndarray:
    """The log chance of the likeliest letters and spaces, from each word's neighbour to the other."""
    by_slot = np.append(0, np.log(rivals.chances[rivals.starts[:-1]].clip(_LEAST_CHANCE)).cumsum(dtype=float))
    by_gap = np.concatenate([[0, 0], -np.logaddexp(0, -np.abs(spaces)), [0]]).cumsum()
    beside = np.concatenate([[-1], rivals.slots[rivals.winners], [len(by_slot) - 1]])
    firsts, ends = np.array([(word.entries.start, word.entries.stop) for word in words], int).reshape(-1, 2).T
    return by_slot[beside[ends + 1]] - by_slot[beside[firsts] + 1] + by_gap[ends + 1] - by_gap[firsts]


def _in_order(spans: np.ndarray) -> np.ndarray:
    """Whole frames. Each is a mean over other paths than its neighbour's, so they may overlap, or miss each other."""
    firsts, ends = spans.T.astype(float)
    touching = np.flatnonzero(firsts[1:] - ends[:-1] < _SHORTEST_PAUSE)
    firsts[touching + 1] = ends[touching] = (firsts[touching + 1] + ends[touching]) / 2
    # Each letter keeps a frame at least.
    steps = np.repeat(np.arange(len(spans)), 2) + np.tile([0, 1], len(spans))
    return (np.maximum.accumulate(np.rint(np.column_stack([firsts, ends]).ravel()) - steps) + steps).reshape(-1, 2)


def _runners_up(lattice: WordLattice, sure: Sequence[float]) -> list[list[str]]:
    if min(sure, default=1) >= DOUBTFUL:
        return [[] for _ in sure]
    found = zip(runners_up(lattice.lattice, MOST_RUNNERS_UP, RUNNERS_UP_BEAM), sure, strict=True)
    return [
        [" ".join(lattice.words[word] for word in each) for each in own] if it < DOUBTFUL else [] for own, it in found
    ]
