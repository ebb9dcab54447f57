"""The settings of forced alignment, and phone boundaries finer than frames. A wrong shape raises ValueError.

An utterance's edges are the seconds at which its tokens start, then the last one's end.
"""

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Doubles = NDArray[np.float64]
_Ints = NDArray[np.int32]

# csrc/pyasr/timing/settings.h says what these mean.
BEAM: float
GRAPH_WEIGHT: float
SILENCE_BONUS: float
POSTERIOR_SCALE: float
ADAPTATIONS: int
LONGEST_VISIT: int
TRAINED_FRAMES: int
LEAST_COVERAGE: float

RATE: int  # of the samples whose change is measured

def mean_edges(
    stays: _Ints,
    distributions: _Ints,
    frames: _Ints,
    classes: _Ints,
    weights: _Floats,
    frame_shift: float,
    duration: float,
) -> _Doubles:
    """From the best path's frames and distribution in each state of each token, and the posteriors of all paths."""

def spectral_change(samples: _Floats) -> _Doubles:
    """Entry i is the distance between the mean log spectra before and after step i."""

def refined_edges(edges: _Doubles, units: list[str], change: _Doubles) -> _Doubles:
    """The inner edges moved to where the change is great. A stop after "sil" also gets its closure."""

def spaced_edges(edges: _Doubles) -> _Doubles:
    """With the same ends, and 5 ms apart, or evenly where there is no room for that."""
