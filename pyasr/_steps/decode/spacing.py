"""Where the spaces go among the pieces of a draft. The search decides each once and for all; this weighs them anew."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyasr._lm.word_model import WordModel
from pyasr._model.network import EDGES

EDGE_FRAMES = 6  # at each end of a piece: about a phone
PAUSE_FRAMES = 4
SUREST = 12.0  # log odds


class Weights(NamedTuple):
    """A logistic regression, fitted as docs/methods.md says."""

    bias: float
    searched: float  # the search's own chance of a space
    pause: float
    words: float  # the word model's log odds
    word_end: float = 0.0  # the network's, for the piece before
    word_start: float = 0.0


WITH_NETWORK = Weights(-0.08, 1.08, -0.35, 0.3, 0.2, 0.28)
WITHOUT_NETWORK = Weights(-0.93, 0.9, 1.36, 0.39)


def edge_odds(word_edges: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """From a network's odds in each frame, and each piece's first and end frame."""
    sums = np.vstack([np.zeros(EDGES), word_edges.cumsum(axis=0, dtype=float)])
    firsts, ends = np.rint(spans).astype(int).T
    firsts, ends = firsts.clip(max=len(word_edges) - 1), ends.clip(1, len(word_edges))
    counts = np.clip(ends - firsts, 1, EDGE_FRAMES)
    starting, ending = sums[firsts + counts, 0] - sums[firsts, 0], sums[ends, 1] - sums[ends - counts, 1]
    return np.column_stack([starting, ending]) / counts[:, None]


def space_odds(
    words: WordModel, pieces: Sequence[str], searched: np.ndarray, spans: np.ndarray, word_edges: np.ndarray | None
) -> np.ndarray:
    """The log odds of a space in each gap. `searched` is the search's own chance that each piece begins a word."""
    if len(pieces) < 2:
        return np.zeros(0)
    pauses = np.clip((spans[1:, 0] - spans[:-1, 1]) / PAUSE_FRAMES, 0, 1)
    columns = [np.ones(len(pauses)), searched[1:], pauses, words.gap_odds(pieces).clip(-SUREST, SUREST)]
    if word_edges is not None:
        edges = edge_odds(word_edges, spans)
        columns += [edges[:-1, 1], edges[1:, 0]]
    odds = np.column_stack(columns) @ (WITHOUT_NETWORK if word_edges is None else WITH_NETWORK)[: len(columns)]
    return np.where(list(map(words.may_start, pieces[1:])), odds, -np.inf)
