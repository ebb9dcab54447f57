"""Mel cepstra, alone or, as in the papers, with log power and zero-crossing rate."""

from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core

_SUPPRESSION = ("denoise", "dereverberate", "root")  # recorded only where they are in use


@dataclass(frozen=True)
class Mfcc:
    """The settings are explained in csrc/pyasr/features. Older models lack the later ones, so the defaults stay."""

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
    denoise: float = 0.0
    dereverberate: float = 0.0
    root: float = 0.0
    power_and_crossings: bool = False  # they take LDA dimensions that the cepstra put to better use

    name = "mfcc"

    @staticmethod
    def robust(rate: int) -> "Mfcc":
        """The usual front end, which takes out steady noise and late reverberation.

        Without that, reverberant speech has about half as many errors again.
        """
        return Mfcc(rate, cepstra=16, mel_bands=28, denoise=1.0, dereverberate=0.5, root=0.04)

    def __post_init__(self) -> None:
        _computer(self)  # refuses impossible settings

    @property
    def dim(self) -> int:
        return _computer(self).dim if self.power_and_crossings else self.cepstra

    @property
    def energy_column(self) -> int:
        return self.cepstra if self.power_and_crossings else 0

    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value or name not in _SUPPRESSION}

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
