"""What the floors above know of a front end."""

from dataclasses import asdict, dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray


class FrontEnd(Protocol):
    """Samples in, frames out. Its name and settings, which a model records, make it again."""

    @property
    def name(self) -> str: ...

    @property
    def dim(self) -> int: ...

    @property
    def frame_shift(self) -> float:
        """Frame t stands for the seconds from t * frame_shift to (t + 1) * frame_shift."""

    @property
    def rate(self) -> int:
        """The sampling rate that `compute` takes; 0 if it takes no audio."""

    @property
    def energy_column(self) -> int | None:
        """The column that holds log energy, if there is one."""

    def settings(self) -> dict[str, Any]:
        """Plain JSON values."""

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        """Frames [T, dim] from one channel of samples in -1..1."""


def same_front_end(one: FrontEnd, other: FrontEnd) -> bool:
    return (one.name, one.settings()) == (other.name, other.settings())


def score_scale(front_end: FrontEnd) -> float:
    """How far apart the log-likelihoods of its frames lie, against those of MFCCs. A plug-in need not say."""
    return getattr(front_end, "score_scale", 1.0)


@dataclass(frozen=True)
class Precomputed:
    """Features that another program wrote, and that feats.scp lists."""

    dim: int
    frame_shift: float = 0.01

    name = "precomputed"
    rate = 0
    energy_column = None

    def __post_init__(self) -> None:
        if not (isinstance(self.dim, int) and self.dim > 0 and self.frame_shift > 0):
            raise ValueError("the dimension and the frame shift must be above 0")

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        raise TypeError("precomputed features are read from feats.scp, not computed from samples")
