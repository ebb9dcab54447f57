"""Decoding held-out speech with a model that has not met it: to set the search's weights, and to measure."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

from pyasr._base.progress import as_one_step
from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon
from pyasr._library.inputs import Resources
from pyasr._library.learning.calibration import Examples, are_right, word_examples
from pyasr._library.learning.draft_model import DraftModel
from pyasr._library.learning.hold_out import HeldOut
from pyasr._library.recognition import Target, Wanted, own_target
from pyasr._library.recognition.speakers import cut_into_turns
from pyasr._library.recognizer import FirstPass
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import NewWords
from pyasr._model.network import Network
from pyasr._model.own_lm import PieceWeights
from pyasr._scoring import Score, score_utterance
from pyasr._scoring.errors import scored_words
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
    new_words: NewWords  # of the first test
    examples: list[Examples]  # for the confidences, where they were wanted


@dataclass
class Trial:
    """With the recognizer of `decode`. Its first pass is made once, and serves each network that is tried."""

    held_out: HeldOut
    utterances: Sequence[Utterance]  # the tested ones
    model: DraftModel
    resources: Resources
    _heard: FirstPass | None = None

    @as_one_step("held-out-error")
    def score(self, network: Network | None) -> Score:
        return self._outcome(self._scored_by(network), network).score

    @as_one_step("search-weights")
    def best_weights(self, network: Network | None) -> Outcome:
        """Each weight in turn, with the score that they reach together."""
        outcome = cache(partial(self._outcome, self._scored_by(network), network))
        if self.model.target.word_model is None:
            return outcome(None, Wanted.CONFIDENCES)

        def letters(weights: PieceWeights) -> int:
            return outcome(weights).score.characters.errors

        def words(weights: PieceWeights) -> int:
            return outcome(weights).score.words.errors

        best = self.model.target.weights
        best = _best(best, letters, [best._replace(lm=best.lm * LM_STEP**n) for n in (-1, 1)])
        best = _best(best, letters, [best._replace(phone_bonus=best.phone_bonus * BONUS_STEP**n) for n in (-1, 1)])
        best = _best(best, words, [best._replace(space_bonus=SPACE_STEP * n) for n in (-1, 1)])
        return outcome(best, Wanted.CONFIDENCES)

    def _scored_by(self, network: Network | None) -> FirstPass:
        """The searches share the network's outputs."""
        recognizer = self.model.recognizer(network)
        if self._heard is None:
            self._heard = recognizer._first_pass(
                cut_into_turns(self.utterances, None, None, self.resources), self.resources
            )
        heard = recognizer._for_last_pass(self._heard)
        return replace(heard, shards=heard.shards.apply(_with_scored_frames, recognizer._last_graph(heard).model))

    def _outcome(
        self,
        heard: FirstPass,
        network: Network | None,
        weights: PieceWeights | None = None,
        wanted: Wanted = Wanted.TEXT,
    ) -> Outcome:
        lexicon, results = (
            self.model.target.lexicon,
            self.model.recognizer(network, weights)._last_pass(heard, wanted),
        )
        scores, kinds = [], Counter[tuple[bool, bool]]()  # whether a word is known, and whether it is right
        covers, examples = {name: test.covers for test in self.held_out.tests for name in test.ids}, []
        for each, result in zip(self.utterances, results, strict=True):
            if not result.skipped:
                group = each.recording if covers[each.id] == "recordings" else each.speaker
                scores.append(score_utterance(each.id, group, each.text or "", result.text, lexicon.writing))
                said, found = (scored_words(text, lexicon.writing) for text in (each.text or "", result.text))
                if each.id in self.held_out.tests[0].ids:
                    kinds.update(
                        zip((word in lexicon.words for word in said), are_right(said, found).tolist(), strict=True)
                    )
                examples += [word_examples(result, said, lexicon.writing)] if wanted and found else []
        new_words = NewWords(kinds[False, False] + kinds[False, True], kinds[False, False], kinds[True, False])
        return Outcome(weights, Score(tuple(scores)), new_words, examples)


def _with_scored_frames(shard: Shard, model: AcousticModel) -> Shard:
    return replace(shard, scored=scored_frames(shard, model))


def _best(usual: PieceWeights, errors: Callable[[PieceWeights], int], others: Iterable[PieceWeights]) -> PieceWeights:
    other, own = min(others, key=errors), errors(usual)
    return other if own - errors(other) > LEAST_GAIN * own**0.5 else usual
