"""From each lattice to its words, how sure each is, and what else was possible."""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyasr._base.arrays import logit, sigmoid
from pyasr._base.progress import check_cancelled
from pyasr._core.lattice import WordModel
from pyasr._lattice.alternatives import runners_up
from pyasr._lattice.bins import Bins
from pyasr._lattice.confusion_network import ConfusionNetwork, Spellings
from pyasr._lattice.lattice import NO_WORD, WORD, Lattice
from pyasr._lattice.queries import letters_for_search
from pyasr._lattice.words import WordLattice
from pyasr._library.recognition.targets import Target
from pyasr._model.calibration import USUAL_ERROR, Calibration, SpaceWeights
from pyasr._steps.decode.confidence import Evidence, confidences, draft, word_features
from pyasr._steps.decode.open_words import CONSENSUS_ROUNDS, SCALE, HeardWord, open_words
from pyasr._steps.decode.recognition import DecodingGraph, Hypothesis, Search, search_shard
from pyasr._steps.decode.spacing import space_features, space_odds
from pyasr._steps.phrases.prosody import pitch_by_utterance, word_prosody
from pyasr._steps.shards.shard import Shard

DOUBTFUL = 0.8  # a word of less confidence is shown with its runners-up
MOST_RUNNERS_UP, RUNNERS_UP_BEAM = 3, 6.0
_LEAST_CHANCE = 1e-4
_SURELY = 30.0  # as the search's chance of a space, it outweighs all else
_LEAST_DOUBT = 0.02  # however sure the lattice is


class Wanted(Flag):
    """What is worked out and kept beside the words. Join them with |."""

    TEXT = 0
    CONFIDENCES = auto()  # and the phones, and the runners-up of doubtful words
    INDEX = auto()
    LATTICES = auto()
    SPACES = auto()  # the features of each gap, to fit their weights


class Transcription(NamedTuple):
    """Of one piece, in frames. What was not wanted is None, or empty."""

    best: Hypothesis  # without what was needed only here
    words: list[HeardWord]
    confidences: Sequence[float] = ()
    runners_up: Sequence[Sequence[str]] = ()  # of each word
    features: np.ndarray | None = None  # from which the confidences came
    evidence: Evidence | None = None
    bins: Bins | None = None
    lattice: WordLattice | None = None
    gaps: tuple[list[str], np.ndarray] | None = None  # the letters, and the features of a space between each two
    prosody: np.ndarray | None = None  # of each word, beside its confidence


@dataclass(frozen=True, eq=False)
class Transcriber:
    targets: Sequence[Target]
    is_phones: bool
    expected_cer: float | None
    calibration: Calibration
    word_penalty: float  # spaces that are placed after the search must pay it too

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

    def transcribe(
        self, best: Hypothesis, evidence: Evidence | None, wanted: Wanted, given_spaces: Sequence[bool] = ()
    ) -> Transcription:
        """`given_spaces` says whether a word begins, for as many of the first letters as that is known."""
        check_cancelled()
        target, searched = self.targets[best.grammar], best.lattice or Lattice.empty()
        model, kept = target.word_model, best._replace(lattice=None, word_edges=None)
        if model is None and not wanted:
            return Transcription(kept, self.best_path(best))
        confusion = ConfusionNetwork.of(
            searched, self._spellings[best.grammar], SCALE, 1 if model is None else CONSENSUS_ROUNDS
        )
        for row, is_space in zip(confusion.winners, given_spaces, strict=False):
            confusion.begins_word[row] = _SURELY if is_space else -_SURELY
        if model is None:
            words, lattice = self.best_path(best), WordLattice(searched, target.spellings)
            spaces, gaps = logit(confusion.begins_word[confusion.winners][1:].clip(0, 1).astype(float)), np.zeros(0)
        else:
            words, lattice, spaces, gaps = open_words(
                confusion, self.letters, best.word_edges, model, self._space_weights(best), target.spelling_of
            )
        found = Transcription(kept, words, lattice=lattice if Wanted.LATTICES in wanted else None)
        if evidence is not None:
            if model is None:
                others: dict[str, ArrayLike] = {"lm": target.lm.ngram.scores(target.lm.ids[best.words])[:-1]}
                weights, scale = self.calibration.phones if self.is_phones else self.calibration.closed_words, SCALE
            else:
                others = self._open_evidence(model, words, _letters_chances(confusion, spaces, words))
                weights, scale = self.calibration.open_words, 1.0
            spans = [(word.first, word.end) for word in words]
            features = word_features(evidence, spans, certainty=_certainties(lattice, scale), **others)
            sure = confidences(features, weights)
            found = found._replace(
                confidences=sure, runners_up=_runners_up(lattice, sure), features=features, evidence=evidence
            )
        if Wanted.INDEX in wanted:
            edges = np.ones(len(confusion.winners) + 1) if self.is_phones else np.r_[1, sigmoid(spaces), 1]
            found = found._replace(bins=Bins.of(confusion, edges))
        if Wanted.SPACES in wanted and model is not None:
            found = found._replace(gaps=([self.letters[each] for each in confusion.symbols[confusion.winners]], gaps))
        return found

    def best_path(self, best: Hypothesis) -> list[HeardWord]:
        """Its words. Under an open vocabulary, the hypothesis has a row for each piece of a word."""
        target, frames = self.targets[best.grammar], best.frames.tolist()
        pieces, is_space = (
            [target.spellings[entry] for entry in best.words.tolist()],
            target.begins_word[best.words][1:],
        )
        if (model := target.word_model) is not None:
            features = space_features(model, pieces, target.begins_word[best.words], best.frames, best.word_edges)
            is_space = space_odds(model, pieces, features, self._space_weights(best)) > 0
        return [
            HeardWord(spelling, frames[first][0], frames[end - 1][1], slice(first, end))
            for first, end in pairwise([0, *(1 + np.flatnonzero(is_space)).tolist(), len(pieces)])
            if (spelling := target.spelling_of("".join(pieces[first:end])))
        ]

    def _space_weights(self, best: Hypothesis) -> SpaceWeights:
        both, bonus = self.calibration, self.targets[best.grammar].weights.space_bonus
        own = both.spaces_without_network if best.word_edges is None else both.spaces_with_network
        return own._replace(bias=own.bias + bonus - self.word_penalty)

    def _open_evidence(self, model: WordModel, words: Sequence[HeardWord], letters: np.ndarray) -> dict[str, ArrayLike]:
        return {
            "letters": letters,
            "known": [model.knows(word.spelling) for word in words],
            "spelling": [model.score(word.spelling) / (word.entries.stop - word.entries.start) for word in words],
            "expected_error": [math.log(max(self.expected_cer or USUAL_ERROR, 1) / USUAL_ERROR)] * len(words),
        }


def transcribe_shard(
    shard: Shard, graph: DecodingGraph, search: Search, by: Transcriber, wanted: Wanted, ids: Set[str]
) -> Sequence[Transcription | None]:
    """A shard that has none of the `ids` is not searched."""
    if ids.isdisjoint(each.id for each in shard.utterances):
        return [None] * len(shard.utterances)
    if Wanted.CONFIDENCES not in wanted:
        return [by.transcribe(best, None, wanted) for best in search_shard(shard, graph, search)]
    _, found, evidence = draft(shard, graph, search)
    transcribed = []
    for best, own, pitch in zip(found, evidence, pitch_by_utterance(shard), strict=True):
        heard = by.transcribe(best, own, wanted)
        spans = [(word.first, word.end) for word in heard.words]
        transcribed.append(heard._replace(prosody=word_prosody(spans, own.phones[:, 1:], pitch)))
    return transcribed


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
    found = zip(runners_up(lattice, MOST_RUNNERS_UP, RUNNERS_UP_BEAM), sure, strict=True)
    return [own if it < DOUBTFUL else [] for own, it in found]
