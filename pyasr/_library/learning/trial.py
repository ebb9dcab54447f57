"""Decoding held-out speech with a model that has not met it: to set the search's weights, and to measure."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from pyasr._base.progress import as_one_step
from pyasr._corpus import Utterance
from pyasr._execution.shards import Shards
from pyasr._lexicon import Lexicon
from pyasr._library.learning.adapted_speech import SEARCH, AdaptedSpeech
from pyasr._library.learning.hold_out import HeldOut
from pyasr._library.recognition import MappedModel, Target, own_target
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import Network
from pyasr._model.own_lm import PieceWeights
from pyasr._scoring import Score, score_utterance
from pyasr._steps.decode.recognition import DecodingGraph, Hypothesis, Search, search_features
from pyasr._steps.port.lm_building import Sentences, build_lm
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.streams import scored_frames

LM_STEP, BONUS_STEP, SPACE_STEP = 1.2, 1.3, 0.5
LEAST_GAIN = 0.5  # times the root of the errors: a smaller one is chance, and the usual weight stands


def target_without(
    tested: Set[str], withheld: Set[str], said: Mapping[str, Sequence[str]], written: Sentences, words: Lexicon
) -> Target | None:
    """What is withheld leaves the text, and the words that only it has leave the lexicon."""
    unseen = {tuple(said[name]) for name in tested}
    sentences = [keys for name, keys in said.items() if name not in withheld]
    sentences += [keys for keys in written if tuple(keys) not in unseen]
    new = {key for name in withheld for key in said[name]}.difference(*sentences)
    known = words.with_words({key: word for key, word in words.words.items() if key not in new})
    lm = build_lm(sentences, known, None)
    return None if lm is None else own_target(None, known, lm, lm.usual)


class Outcome(NamedTuple):
    weights: PieceWeights | None  # for an open vocabulary
    score: Score


@dataclass(frozen=True)
class Trial:
    held_out: HeldOut
    utterances: Sequence[Utterance]  # the tested ones
    heard: AdaptedSpeech  # theirs

    @as_one_step("Testing on held-out speech")
    def score(self, network: Network | None) -> Score:
        return self._scored(self._searcher(network)(self.heard.target), self.heard.target)

    @as_one_step("Setting the search's weights")
    def best_weights(self, network: Network | None) -> Outcome:
        """Each weight in turn, with the score that they reach together."""
        if self.heard.target.word_model is None:
            return Outcome(None, self.score(network))
        search, found = self._searcher(network), dict[tuple[float, float], Shards[list[Hypothesis]]]()

        def begin(weights: PieceWeights) -> Shards[list[Hypothesis]]:
            if weights[:2] not in found:
                found[weights[:2]] = search(self.heard.target.with_weights(weights))
            return found[weights[:2]]

        @cache
        def score(weights: PieceWeights) -> Score:
            return self._scored(begin(weights), self.heard.target.with_weights(weights))

        def best_of(usual: PieceWeights, others: list[PieceWeights], unit: str) -> PieceWeights:
            for weights in (usual, *others):  # side by side, as so little speech is often one shard
                begin(weights)
            return _best(usual, lambda weights: getattr(score(weights), unit).errors, others)

        best = self.heard.target.weights
        best = best_of(best, [best._replace(lm=best.lm * LM_STEP**n) for n in (-1, 1)], "characters")
        bonuses = [best._replace(phone_bonus=best.phone_bonus * BONUS_STEP**n) for n in (-1, 1)]
        best = best_of(best, bonuses, "characters")
        best = best_of(best, [best._replace(space_bonus=SPACE_STEP * n) for n in (-1, 1)], "words")
        return Outcome(best, score(best))

    def _searcher(self, network: Network | None) -> Callable[[Target], Shards[list[Hypothesis]]]:
        """Its searches share the network's outputs."""
        model, speech = self.heard.with_network(network)
        frames = speech.apply(_frames_and_edges, model)
        return lambda target: frames.apply(_search, MappedModel.of_own(model, target).graph(), target.weighted(SEARCH))

    def _scored(self, found: Shards[list[Hypothesis]], target: Target) -> Score:
        scores = []
        parts: Iterable[list[Hypothesis]] = found.gather(list)
        for each, best in zip(self.utterances, chain.from_iterable(parts), strict=True):
            if best.was_searched:
                group = each.recording if self.held_out.covers == "recordings" else each.speaker
                heard = " ".join(word.spelling for word in target.whole_words(best))
                scores.append(score_utterance(each.id, group, each.text or "", heard, target.lexicon.writing))
        return Score(tuple(scores))


def _frames_and_edges(shard: Shard, model: AcousticModel) -> tuple[np.ndarray, np.ndarray]:
    return scored_frames(shard, model), shard.block.starts


def _search(frames: tuple[np.ndarray, np.ndarray], graph: DecodingGraph, search: Search) -> list[Hypothesis]:
    return search_features(*frames, graph, search)


def _best(usual: PieceWeights, errors: Callable[[PieceWeights], int], others: Iterable[PieceWeights]) -> PieceWeights:
    rival, own = min(others, key=errors), errors(usual)
    return rival if own - errors(rival) > LEAST_GAIN * own**0.5 else usual
