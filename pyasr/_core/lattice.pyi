import numpy as np
from numpy.typing import NDArray

def find_rivals(
    frames: NDArray[np.int32],
    arcs: NDArray[np.int32],
    costs: NDArray[np.float32],
    starts: NDArray[np.int32],
    symbols: NDArray[np.int32],
    begins_word: NDArray[np.uint8],
    scale: float,
    rounds: int,
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Rows of (slot, symbol) and of (chance, first frame, end frame, begins a word), as in consensus.h."""

def spot(
    slots: NDArray[np.uint8],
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
    """Each hit's first slot, end and chance, as in spotting.h."""
