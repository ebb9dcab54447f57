"""The headers of csrc/pyasr/encoders describe these."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

def windows(frames: int) -> list[tuple[int, int, _Floats]]: ...
def with_steps(tensor: _Floats, steps: NDArray[np.int8], scales: _Floats) -> _Floats: ...
def log_mel(samples: _Floats, bands: int, hertz: NDArray[np.float64]) -> _Floats: ...

class Encoder:
    RATE: ClassVar[int]
    STEP: ClassVar[int]
    HEAD_SIZE: ClassVar[int]
    def compute(self, samples: _Floats, check: Callable[[], object]) -> _Floats: ...

class W2vBert(Encoder):
    def __init__(self, projection: dict[str, _Floats]) -> None: ...
    def add_block(self, tensors: dict[str, _Floats], share: float, exact: bool = False) -> None: ...
    def states(self, spectra: _Floats) -> list[_Floats]: ...
    @staticmethod
    def heard(samples: _Floats, first: int, end: int) -> _Floats: ...

class Whisper(Encoder):
    BINS: ClassVar[int]
    SILENT_FRAMES: ClassVar[int]
    def __init__(self, tensors: dict[str, _Floats], blocks: int, size: str) -> None:
        """The name of the size decides whether it may multiply bytes."""
    def states(self, log_mel: _Floats) -> _Floats: ...
    @staticmethod
    def heard(samples: _Floats, first: int, end: int) -> _Floats: ...

class Reduction:
    SCORE_SCALE: ClassVar[float]
    def __init__(self, matrix: _Floats, step: float) -> None: ...
    def frames(self, cepstra: _Floats, states: NDArray[np.float16]) -> _Floats: ...
