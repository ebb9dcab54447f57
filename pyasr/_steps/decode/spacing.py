"""Where the spaces go among the pieces of a draft. See spacing.h."""

from collections.abc import Sequence

import numpy as np

from pyasr import _core
from pyasr._core.lattice import WordModel
from pyasr._model.calibration import SpaceWeights


def space_features(
    words: WordModel, pieces: Sequence[str], searched: np.ndarray, spans: np.ndarray, word_edges: np.ndarray | None
) -> np.ndarray:
    """[gap, weight of SpaceWeights]. `searched` is the search's own chance that each piece begins a word."""
    heard = np.column_stack([searched, np.reshape(spans, (-1, 2))])
    return _core.lattice.space_features(words, pieces, heard, word_edges)


def space_odds(words: WordModel, pieces: Sequence[str], features: np.ndarray, weights: SpaceWeights) -> np.ndarray:
    """The log odds of a space in each gap."""
    return _core.lattice.space_odds(words, pieces, features, np.array(weights))
