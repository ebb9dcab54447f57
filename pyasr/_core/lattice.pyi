from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_Lattice = tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]]

LATTICE_BEAM: float
COST_SCALE: float
CONSENSUS_ROUNDS: int
SPACES_WITH_NETWORK: tuple[float, ...]
SPACES_WITHOUT_NETWORK: tuple[float, ...]

class WordModel:
    """How likely any string of letters is as a word. It can be pickled, and threads may share it."""

    def __init__(self, counts: Mapping[str, int]) -> None: ...
    def knows(self, word: str) -> bool: ...
    def score(self, word: str) -> float:
        """Its log probability."""

def space_features(
    words: WordModel, pieces: Sequence[str], heard: NDArray[np.float64], word_edges: NDArray[np.float32] | None
) -> NDArray[np.float64]:
    """A row of `heard` is (begins a word, first frame, end frame), as in spacing.h."""

def space_odds(
    words: WordModel, pieces: Sequence[str], features: NDArray[np.float64], weights: NDArray[np.float64]
) -> NDArray[np.float64]: ...
def open_words(
    places: NDArray[np.int32],
    figures: NDArray[np.float32],
    letters: Sequence[str],
    word_edges: NDArray[np.float32] | None,
    model: WordModel,
    weights: NDArray[np.float64],
    spelling_of: Callable[[str], str],
) -> tuple[NDArray[np.int32], _Lattice, list[str], NDArray[np.float64], NDArray[np.float64]]:
    """The fields of OpenWords in open_words.h."""

def decomposed(text: str) -> str: ...
def composed(text: str) -> str: ...
def confusion_network(
    frames: NDArray[np.int32],
    arcs: NDArray[np.int32],
    costs: NDArray[np.float32],
    starts: NDArray[np.int32],
    symbols: NDArray[np.int32],
    begins_word: NDArray[np.uint8],
    scale: float,
    rounds: int,
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Rows of (bin, symbol) and of (chance, first frame, end frame, begins a word), as in consensus.h."""

def spot(
    bins: NDArray[np.uint8],
    symbols: NDArray[np.uint16],
    chances: NDArray[np.uint8],
    levels: NDArray[np.float32],
    matches: NDArray[np.float32],
    slip: float,
    starts_inside: float,
    ends_inside: float,
    least_chance: float,
    most: int,
    sure_chance: float,
) -> list[tuple[int, int, float]]:
    """Each hit's first bin, end and chance, as in spotting.h."""
