"""Mel cepstra, alone or, as in the papers, with log power and zero-crossing rate."""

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
    power_and_crossings: bool = False  # they take LDA dimensions that the cepstra put to better use

    name = "mfcc"

    def __post_init__(self) -> None:
        _computer(self)  # refuses impossible settings

    @property
    def dim(self) -> int:
        return _computer(self).dim if self.power_and_crossings else self.cepstra

    @property
    def energy_column(self) -> int:
        return self.cepstra if self.power_and_crossings else 0

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        return np.ascontiguousarray(_computer(self).compute(samples)[:, : self.dim])


@lru_cache(maxsize=16)
def _computer(mfcc: Mfcc) -> _core.features.Mfcc:
    """Kept outside the dataclass, which so stays picklable."""
    options = _core.features.MfccOptions()
    for name, value in mfcc.settings().items():
        if name != "power_and_crossings":
            setattr(options, name, value)
    return _core.features.Mfcc(options)
