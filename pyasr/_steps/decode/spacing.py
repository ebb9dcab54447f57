"""Where the spaces go among the pieces of a draft. The search decides each once and for all; this weighs them anew."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyasr._lm.word_model import WordModel
from pyasr._model.network import EDGES
from pyasr._model.questions import WORD_START

EDGE_FRAMES = 6  # at each end of a piece: about a phone
SUREST = 12.0  # log odds


class Weights(NamedTuple):
    """A logistic regression, fitted as docs/methods.md says."""

    bias: float
    searched: float  # the search put a space there
    pause: float
    words: float  # the word model's log odds
    word_end: float = 0.0  # the network's, for the piece before
    word_start: float = 0.0


WITH_NETWORK = Weights(0.3, 0.46, -0.9, 0.3, 0.22, 0.34)
WITHOUT_NETWORK = Weights(-0.93, 0.9, 1.36, 0.39)


def edge_odds(scored: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """From an utterance's frames, which end with a network's outputs, and each piece's first and end frame."""
    sums = np.vstack([np.zeros(EDGES), scored[:, -EDGES:].cumsum(axis=0, dtype=float)])
    firsts, ends = spans.T
    counts = np.clip(ends - firsts, 1, EDGE_FRAMES)
    starting, ending = sums[firsts + counts, 0] - sums[firsts, 0], sums[ends, 1] - sums[ends - counts, 1]
    return np.column_stack([starting, ending]) / counts[:, None]


@dataclass(frozen=True, eq=False)
class Spacer:
    letters: Sequence[str]  # of each entry
    joints: np.ndarray
    words: WordModel

    def evidence(self, entries: np.ndarray, spans: np.ndarray, edges: np.ndarray | None) -> np.ndarray:
        """For each gap between two entries, what each of the Weights multiplies."""
        by_words = self.words.gap_odds([self.letters[entry] for entry in entries]).clip(-SUREST, SUREST)
        searched = self.joints[entries[1:]] & WORD_START == 0
        columns = [np.ones(len(by_words)), searched, spans[1:, 0] > spans[:-1, 1], by_words]
        return np.column_stack(columns if edges is None else [*columns, edges[:-1, 1], edges[1:, 0]])

    def space_odds(self, entries: np.ndarray, spans: np.ndarray, edges: np.ndarray | None) -> np.ndarray:
        """The log odds of a space in each gap."""
        if len(entries) < 2:
            return np.zeros(0)
        evidence = self.evidence(entries, spans, edges)
        odds = evidence @ (WITHOUT_NETWORK if edges is None else WITH_NETWORK)[: evidence.shape[1]]
        return np.where([self.words.may_start(self.letters[entry]) for entry in entries[1:]], odds, -np.inf)
