"""The front end of the papers: mel cepstra, log power and zero-crossing rate."""

from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core


@dataclass(frozen=True)
class Mfcc:
    """The settings are explained in csrc/pyasr/features/mfcc.h."""

    rate: int = 16000
    frame_length: float = 0.025
    frame_shift: float = 0.01
    cepstra: int = 13
    mel_bands: int = 23
    low_frequency: float = 20.0
    high_frequency: float = 0.0
    preemphasis: float = 0.97
    lifter: float = 22.0
    noise_floor: float = 0.25

    name = "mfcc"

    def __post_init__(self) -> None:
        _computer(self)  # refuses impossible settings

    @property
    def dim(self) -> int:
        return _computer(self).dim

    @property
    def energy_column(self) -> int:
        return self.cepstra

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        return _computer(self).compute(samples)


@lru_cache(maxsize=16)
def _computer(mfcc: Mfcc) -> _core.features.Mfcc:
    """Kept outside the dataclass, which so stays picklable."""
    options = _core.features.MfccOptions()
    for name, value in mfcc.settings().items():
        setattr(options, name, value)
    return _core.features.Mfcc(options)
