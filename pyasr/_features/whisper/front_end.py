"""The encoder as a front end. The core does its arithmetic."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._base.progress import check_cancelled
from pyasr._core import encoders
from pyasr._features.differences import Differences, differences_setting
from pyasr._features.encoder import Fetched, Pretrained
from pyasr._features.hub import FILE
from pyasr._features.whisper.weights import (
    SIZES,
    Published,
    Weights,
    load_weights,
    read_published,
    tensor_shapes,
    write_tensors,
)

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder

_Read = TypeVar("_Read", Weights, Published)


@dataclass(frozen=True)
class Whisper(Pretrained):
    name: str
    block: int
    sha256: str  # of the published weights
    folder: Path | None = field(default=None, compare=False)
    differences: Differences | None = None

    rate = encoders.Whisper.RATE
    frame_shift = encoders.Whisper.STEP / rate
    energy_column = None

    @staticmethod
    def named(name: str, block: int, folder: Path | None) -> "Whisper":
        return Whisper(name, block, load_weights(name, block, folder).sha256, folder)

    def __post_init__(self) -> None:
        if self.block not in range(1, SIZES[self.name].blocks + 1):
            raise ValueError(f"it has no block {self.block}")
        if self.differences is not None:
            self.differences.check_fit(tensor_shapes(self.name, self.block))

    @property
    def dim(self) -> int:
        return SIZES[self.name].width

    @property
    def bands(self) -> int:
        return SIZES[self.name].bands

    def settings(self) -> dict[str, Any]:
        return {"block": self.block, "sha256": self.sha256, **differences_setting(self.differences)}

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        weights = self._checked(load_weights(self.name, self.block, self.folder, self.differences))
        return weights.encoder.compute(samples, check_cancelled)

    @property
    def weights_name(self) -> str:
        return self.name

    def fetch(self) -> Fetched:
        published = self._read()
        return Fetched(published.path.parent, {FILE: partial(write_tensors, published.tensors)})

    def published(self) -> dict[str, np.ndarray]:
        return self._read().tensors

    def tunable(self) -> "TunableEncoder":
        from pyasr._features.tunable.whisper import TunableWhisper

        return TunableWhisper(self)

    def _read(self) -> Published:
        return self._checked(read_published(self.name, self.block, self.folder))

    def _checked(self, weights: _Read) -> _Read:
        if weights.sha256 != self.sha256:
            raise InputError(
                f"these are not the weights that the model was trained with. Give --weights a folder with those of "
                f"openai/{self.name}, unchanged.",
                weights.path,
            )
        return weights
