"""The words of an open vocabulary: from a confusion network of letters, with the spaces placed anew."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pyasr import _core
from pyasr._core.lattice import WordModel
from pyasr._lattice.confusion_network import ConfusionNetwork
from pyasr._lattice.lattice import Lattice
from pyasr._lattice.words import WordLattice
from pyasr._model.calibration import SpaceWeights

SCALE = _core.lattice.COST_SCALE
CONSENSUS_ROUNDS = _core.lattice.CONSENSUS_ROUNDS
LATTICE_BEAM = _core.lattice.LATTICE_BEAM

Spelling = Callable[[str], str]  # from letters to the word as the user writes it; empty if they are no word


class HeardWord(NamedTuple):
    spelling: str
    first: float  # frame
    end: float
    entries: slice  # the pieces or letters that make it up


class OpenWords(NamedTuple):
    words: list[HeardWord]
    lattice: WordLattice
    spaces: np.ndarray  # the log odds of one between each two letters that lead their bins
    space_features: np.ndarray  # from which the odds came


def open_words(
    confusion: ConfusionNetwork,
    letters: Sequence[str],
    word_edges: np.ndarray | None,
    model: WordModel,
    weights: SpaceWeights,
    spelling_of: Spelling,
) -> OpenWords:
    """`letters` names the symbols, and `word_edges` are those of a Hypothesis."""
    places = np.column_stack([confusion.bins, confusion.symbols])
    figures = np.column_stack([confusion.chances, confusion.frames, confusion.begins_word])
    best, lattice, words, spaces, features = _core.lattice.open_words(
        places, figures, letters, word_edges, model, np.array(weights), spelling_of
    )
    heard = [HeardWord(words[word], first, end, slice(*entries)) for word, first, end, *entries in best.tolist()]
    return OpenWords(heard, WordLattice(Lattice(*lattice), words), spaces, features)
