"""Where the spaces go among the pieces of a draft. The search decides each once and for all; this weighs them anew."""

from collections.abc import Sequence

import numpy as np

from pyasr._lm.word_model import WordModel
from pyasr._model.calibration import SpaceWeights
from pyasr._model.network import EDGES

EDGE_FRAMES = 6  # at each end of a piece: about a phone
PAUSE_FRAMES = 4
SUREST = 12.0  # log odds


def edge_odds(word_edges: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """From a network's odds in each frame, and each piece's first and end frame."""
    sums = np.vstack([np.zeros(EDGES), word_edges.cumsum(axis=0, dtype=float)])
    firsts, ends = np.rint(spans).astype(int).T
    firsts, ends = firsts.clip(max=len(word_edges) - 1), ends.clip(1, len(word_edges))
    counts = np.clip(ends - firsts, 1, EDGE_FRAMES)
    starting, ending = sums[firsts + counts, 0] - sums[firsts, 0], sums[ends, 1] - sums[ends - counts, 1]
    return np.column_stack([starting, ending]) / counts[:, None]


def space_features(
    words: WordModel, pieces: Sequence[str], searched: np.ndarray, spans: np.ndarray, word_edges: np.ndarray | None
) -> np.ndarray:
    """[gap, weight of SpaceWeights]. `searched` is the search's own chance that each piece begins a word."""
    features = np.zeros((max(len(pieces) - 1, 0), len(SpaceWeights._fields)))
    if len(features):
        pauses = np.clip((spans[1:, 0] - spans[:-1, 1]) / PAUSE_FRAMES, 0, 1)
        columns = [np.ones(len(pauses)), searched[1:], pauses, words.gap_odds(pieces).clip(-SUREST, SUREST)]
        if word_edges is not None:
            edges = edge_odds(word_edges, spans)
            columns += [edges[:-1, 1], edges[1:, 0]]
        features[:, : len(columns)] = np.column_stack(columns)
    return features


def space_odds(words: WordModel, pieces: Sequence[str], features: np.ndarray, weights: SpaceWeights) -> np.ndarray:
    """The log odds of a space in each gap."""
    return np.where(list(map(words.may_start, pieces[1:])), features @ weights, -np.inf)
