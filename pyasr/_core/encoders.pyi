"""The headers of csrc/pyasr/encoders describe these."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

def windows(frames: int) -> list[tuple[int, int, _Floats]]: ...
def with_steps(tensor: _Floats, steps: NDArray[np.int8], scales: _Floats) -> _Floats: ...
def log_mel(samples: _Floats, bands: int, hertz: NDArray[np.float64]) -> _Floats: ...

class Whisper:
    RATE: ClassVar[int]
    STEP: ClassVar[int]
    BINS: ClassVar[int]
    HEAD_SIZE: ClassVar[int]
    SILENT_FRAMES: ClassVar[int]
    def __init__(self, tensors: dict[str, _Floats], blocks: int, size: str) -> None:
        """The name of the size decides whether it may multiply bytes."""
    def compute(self, samples: _Floats, check: Callable[[], object]) -> _Floats: ...
    def states(self, log_mel: _Floats) -> _Floats: ...
    @staticmethod
    def heard(samples: _Floats, first: int, end: int) -> _Floats: ...

class Reduction:
    SCORE_SCALE: ClassVar[float]
    def __init__(self, matrix: _Floats, step: float) -> None: ...
    def frames(self, cepstra: _Floats, states: NDArray[np.float16]) -> _Floats: ...
