"""The headers of csrc/pyasr/neural describe these."""

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Sums = NDArray[np.float64]

STRIDE: int
MOST_DILATIONS: int
CENTRE_FRAMES: float
STATE_COUNT: int
STATE_SUMS: int

class Streams:
    def __init__(self, frame_shift: float, states: NDArray[np.float16], state_shift: float, pitch: _Floats) -> None: ...
    def add_sums(self, loud: NDArray[np.bool_], sums: _Sums) -> None: ...
    def network_inputs(self, features: _Floats, sums: _Sums, centre: _Floats, hears_pitch: bool) -> _Floats: ...

def mean_state(sums: _Sums, centre: _Floats) -> _Floats: ...

class Tdnn:
    def __init__(self, weights: tuple[_Floats, ...], dilations: NDArray[np.int32]) -> None: ...
    @property
    def inputs(self) -> int: ...
    def apply(self, rows: _Floats) -> _Floats: ...
