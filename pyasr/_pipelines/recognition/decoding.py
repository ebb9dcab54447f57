"""What recognition found, in seconds of the recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyasr._corpus import Skipped, Utterance
from pyasr._output import Interval, within
from pyasr._pipelines.recognition.mapped_model import MappedModel
from pyasr._steps.decode.confidence import Evidence, Weights, confidences
from pyasr._steps.decode.recognition import Hypothesis


@dataclass(frozen=True)
class Decoding:
    words: Mapping[Utterance, Sequence[Interval]]  # or phones
    confidences: Mapping[Utterance, Sequence[float]]
    is_phones: bool
    languages: Mapping[str, str] | None  # by id, where several were listened for
    variants: Sequence[int]  # the pronunciation of each word heard
    unfinished: Sequence[str]  # the ids in which the search ended inside a word
    skipped: Sequence[Skipped]
    mapped: MappedModel

    def text(self, utterance: Utterance) -> str:
        return " ".join(word.label for word in self.words[utterance])


@dataclass(frozen=True)
class SearchedPiece:
    piece: Utterance
    best: Hypothesis
    evidence: Evidence


def timed_words(
    pieces: Sequence[SearchedPiece], mapped: MappedModel, weights: Weights
) -> tuple[list[Interval], list[float]]:
    """Those of one utterance, with the confidence of each."""
    shift, words, sure = mapped.model.front_end.frame_shift, [], []
    for each in pieces:
        said, lm = mapped.whole_words(each.best), mapped.targets[each.best.grammar].lm
        scores = lm.ngram.scores(lm.ids[each.best.words])
        words += [within(each.piece, word.first * shift, word.end * shift, word.spelling) for word in said]
        spans = [(word.first, word.end) for word in said]
        sure += confidences(each.evidence, spans, weights, [scores[word.entries].sum() for word in said])
    return words, sure


def main_language(pieces: Sequence[SearchedPiece], mapped: MappedModel) -> str | None:
    """The one that won most of an utterance's time."""
    if not (searched := [each for each in pieces if each.best.was_searched]):
        return None
    seconds = np.bincount([each.best.grammar for each in searched], [each.piece.duration for each in searched])
    return str(mapped.targets[int(seconds.argmax())].name)
