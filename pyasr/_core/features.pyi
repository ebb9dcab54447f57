import numpy as np
from numpy.typing import NDArray

class MfccOptions:
    rate: int
    frame_length: float
    frame_shift: float
    cepstra: int
    mel_bands: int
    low_frequency: float
    high_frequency: float
    preemphasis: float
    lifter: float
    noise_floor: float
    denoise: float
    dereverberate: float
    root: float

class Mfcc:
    def __init__(self, options: MfccOptions) -> None: ...
    @property
    def dim(self) -> int: ...
    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]: ...

class ByteLayer:
    """rows @ weights.T + bias, with both factors rounded to bytes."""

    def __init__(self, weights: NDArray[np.float32], bias: NDArray[np.float32]) -> None: ...
    @staticmethod
    def is_available() -> bool: ...
    def apply(self, rows: NDArray[np.float32]) -> NDArray[np.float32]: ...

def map_frames(descriptor: int, rows: int, cols: int) -> NDArray[np.float32]:
    """The start of an open file as a read-only array that holds no file descriptor."""

def add_and_gelu(rows: NDArray[np.float32], bias: NDArray[np.float32]) -> None:
    """In place, as is softmax_rows: both refuse an array that is not contiguous float32."""

def softmax_rows(rows: NDArray[np.float32]) -> None: ...
def standardize_rows(rows: NDArray[np.float32]) -> NDArray[np.float32]:
    """A layer norm with no gain or bias."""

PITCH_RATE: int

def track_pitch(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """A row for each 10 ms: how periodic it is, from -1 to 1, and its pitch in Hz."""
