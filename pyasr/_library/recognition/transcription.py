"""From each lattice to its words, how sure each is, and what else was possible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyasr._base.arrays import logit, sigmoid
from pyasr._lattice.alternatives import runners_up
from pyasr._lattice.bins import Bins
from pyasr._lattice.confusion_network import ConfusionNetwork, Spellings
from pyasr._lattice.lattice import NO_WORD, WORD, Lattice
from pyasr._lattice.queries import letters_for_search
from pyasr._lattice.words import WordLattice
from pyasr._library.recognition.targets import Target
from pyasr._lm.word_model import WordModel
from pyasr._model.calibration import USUAL_CALIBRATION, USUAL_ERROR
from pyasr._steps.decode.confidence import Evidence, confidences, draft
from pyasr._steps.decode.open_words import CONSENSUS_ROUNDS, SCALE, HeardWord, open_words
from pyasr._steps.decode.recognition import DecodingGraph, Hypothesis, Search
from pyasr._steps.shards.shard import Shard

DOUBTFUL = 0.8  # a word of less confidence is shown with its runners-up
MOST_RUNNERS_UP, RUNNERS_UP_BEAM = 3, 6.0
_LEAST_CHANCE = 1e-4
_LEAST_DOUBT = 0.02  # however sure the lattice is


class Transcription(NamedTuple):
    """Of one piece, in frames."""

    best: Hypothesis  # without what was needed only here
    words: list[HeardWord]
    confidences: list[float]
    runners_up: list[list[str]]  # of each word
    bins: Bins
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
        confusion = ConfusionNetwork.of(searched, self._spellings[best.grammar], SCALE, rounds)
        if target.word_model is None:
            lattice, words = WordLattice(searched, target.spellings), target.whole_words(best)
            spaces = logit(confusion.begins_word[confusion.winners][1:].clip(0, 1).astype(float))
            others: dict[str, ArrayLike] = {"lm": target.lm.ngram.scores(target.lm.ids[best.words])[:-1]}
            weights, scale = USUAL_CALIBRATION.phones if self.is_phones else USUAL_CALIBRATION.closed_words, SCALE
        else:
            words, lattice, spaces, _ = open_words(
                confusion,
                self.letters,
                best.word_edges,
                target.word_model,
                target.space_weights(best),
                target.spelling_of,
            )
            others = self._open_evidence(target.word_model, words, _letters_chances(confusion, spaces, words))
            weights, scale = USUAL_CALIBRATION.open_words, 1.0
        others["certainty"] = _certainties(lattice, scale)
        sure = confidences(evidence, [(word.first, word.end) for word in words], weights, **others)
        edges = np.ones(len(confusion.winners) + 1) if self.is_phones else np.concatenate([[1], sigmoid(spaces), [1]])
        return Transcription(
            best._replace(lattice=None, word_edges=None),
            words,
            sure,
            _runners_up(lattice, sure),
            Bins.of(confusion, edges),
            lattice if self.keeps_lattices else None,
        )

    def _open_evidence(self, model: WordModel, words: Sequence[HeardWord], letters: np.ndarray) -> dict[str, ArrayLike]:
        return {
            "letters": letters,
            "known": [model.knows(word.spelling) for word in words],
            "spelling": [model.score(word.spelling) / (word.entries.stop - word.entries.start) for word in words],
            "expected_error": [math.log(max(self.expected_cer or USUAL_ERROR, 1) / USUAL_ERROR)] * len(words),
        }


def transcribe_shard(shard: Shard, graph: DecodingGraph, search: Search, by: Transcriber) -> list[Transcription]:
    _, found, evidence = draft(shard, graph, search)
    return list(map(by.transcribe, found, evidence))


def _certainties(lattice: WordLattice, scale: float) -> np.ndarray:
    """Of the best path's words."""
    best = lattice.lattice.best_path()[:, WORD]
    confusion = ConfusionNetwork.of(lattice.lattice, Spellings.whole(len(lattice.words)), scale, 1)
    return -np.log(_LEAST_DOUBT - np.log(confusion.chances_of(best[best != NO_WORD]).clip(_LEAST_CHANCE, 1)))


def _letters_chances(confusion: ConfusionNetwork, spaces: np.ndarray, words: Sequence[HeardWord]) -> np.ndarray:
    """The log chance of the likeliest letters and spaces, from each word's neighbour to the other."""
    by_bin = np.append(0, np.log(confusion.chances[confusion.starts[:-1]].clip(_LEAST_CHANCE)).cumsum(dtype=float))
    by_gap = np.concatenate([[0, 0], -np.logaddexp(0, -np.abs(spaces)), [0]]).cumsum()
    beside = np.concatenate([[-1], confusion.bins[confusion.winners], [len(by_bin) - 1]])
    firsts, ends = np.array([(word.entries.start, word.entries.stop) for word in words], int).reshape(-1, 2).T
    return by_bin[beside[ends + 1]] - by_bin[beside[firsts] + 1] + by_gap[ends + 1] - by_gap[firsts]


def _runners_up(lattice: WordLattice, sure: Sequence[float]) -> list[list[str]]:
    if min(sure, default=1) >= DOUBTFUL:
        return [[] for _ in sure]
    found = zip(runners_up(lattice.lattice, MOST_RUNNERS_UP, RUNNERS_UP_BEAM), sure, strict=True)
    return [
        [" ".join(lattice.words[word] for word in each) for each in own] if it < DOUBTFUL else [] for own, it in found
    ]
