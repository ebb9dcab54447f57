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

def map_frames(descriptor: int, rows: int, cols: int) -> NDArray[np.float32]:
    """The start of an open file as a read-only array that holds no file descriptor."""

def softmax_rows(rows: NDArray[np.float32]) -> None:
    """In place: it refuses an array that is not contiguous float32."""

def standardize_rows(rows: NDArray[np.float32]) -> NDArray[np.float32]:
    """A layer norm with no gain or bias."""

def loud_frames(frames: NDArray[np.float32], starts: NDArray[np.int64], energy_column: int) -> NDArray[np.uint8]: ...
def sum_of_frames(frames: NDArray[np.float32], chosen: NDArray[np.bool_]) -> NDArray[np.float64]: ...

PITCH_RATE: int
PITCH_FEATURES: int

def pitch_features(track: NDArray[np.float32], mean_log_pitch: float) -> NDArray[np.float32]: ...
def track_pitch(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """A row for each 10 ms: how periodic it is, from -1 to 1, and its pitch in Hz."""
