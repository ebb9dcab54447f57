"""The one protocol of encoders. Callers ask these questions of any front end, and never which class it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from pyasr._base.files import PathLike
from pyasr._features.differences import Differences
from pyasr._features.front_end import FrontEnd

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder

WIDE = 100  # dimensions, above which `train` reduces a front end


class Encoder(ABC):
    """What pyasr asks of a front end beyond `FrontEnd`. `as_encoder` answers for those that know nothing of it."""

    is_reduced = False
    training_share = 1.0  # of the usual, for a ported network that hears it
    mixing: tuple[float, float, float] | None = None  # of the scores, where the Gaussians hear it too

    @property
    @abstractmethod
    def wide_part(self) -> FrontEnd | None:
        """The part whose frames are too wide for Gaussians, and which a network hears whole."""

    @property
    @abstractmethod
    def pretrained(self) -> "Pretrained | None":
        """The part that has published weights."""

    @abstractmethod
    def with_weights(self, folder: Path) -> FrontEnd:
        """The same front end, with any weights from this folder and not from the hub."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """Its settings, as people are shown them."""


class Fetched(NamedTuple):
    place: Path  # of the files now
    writers: dict[str, Callable[[Path], object]]  # of a copy of each


class Pretrained(Encoder):
    """The standardized states after one block of a published network. A subclass is a dataclass and a `FrontEnd`."""

    block: int
    folder: Path | None  # of the weights; no model records it
    differences: Differences | None

    @property
    @abstractmethod
    def weights_name(self) -> str:
        """Of its own folder, within a folder of weights for several encoders."""

    @abstractmethod
    def fetch(self) -> Fetched:
        """Download the weights, unless they are here."""

    @abstractmethod
    def published(self) -> dict[str, np.ndarray]:
        """The tensors that can be tuned, without the differences. They must not be changed."""

    @abstractmethod
    def tunable(self) -> "TunableEncoder":
        """A PyTorch module with a copy of the weights."""

    @property
    def tuning_modules(self) -> tuple[str, ...]:
        """Those that `tunable` imports."""
        return ("torch",)

    @property
    def wide_part(self) -> FrontEnd:
        return cast(FrontEnd, self)

    @property
    def pretrained(self) -> "Pretrained":
        return self

    def with_weights(self, folder: Path) -> FrontEnd:
        return replace(cast(Any, self), folder=folder)

    def summary(self) -> dict[str, Any]:
        return self.wide_part.settings()


@dataclass(frozen=True)
class _Plain(Encoder):
    """MFCCs, precomputed features, or a plug-in, whose other members may mean anything."""

    front_end: FrontEnd
    pretrained = None

    @property
    def wide_part(self) -> FrontEnd | None:
        return self.front_end if self.front_end.dim > WIDE and self.front_end.rate else None

    def with_weights(self, folder: Path) -> FrontEnd:
        return self.front_end

    def summary(self) -> dict[str, Any]:
        return self.front_end.settings()


def as_encoder(front_end: FrontEnd) -> Encoder:
    return front_end if isinstance(front_end, Encoder) else _Plain(front_end)


def encoder_of(front_end: FrontEnd) -> FrontEnd | None:
    return as_encoder(front_end).wide_part


def needs_reduction(front_end: FrontEnd) -> bool:
    return front_end.dim > WIDE and encoder_of(front_end) is front_end


def with_weights(front_end: FrontEnd, folder: PathLike | None) -> FrontEnd:
    return front_end if folder is None else as_encoder(front_end).with_weights(Path(folder).absolute())


def front_end_arrays(front_end: FrontEnd) -> dict[str, np.ndarray]:
    """What a model must keep beside the settings: the changes that tuning made, if any."""
    own = as_encoder(front_end).pretrained
    return {} if own is None or own.differences is None else own.differences.arrays()


def fetch(front_ends: Iterable[FrontEnd]) -> dict[str, Fetched]:
    """By `weights_name`. Where two have the same weights, the one with more blocks serves both."""
    encoders = filter(None, (as_encoder(each).pretrained for each in front_ends))
    deepest = {each.weights_name: each for each in sorted(encoders, key=lambda each: each.block)}
    return {name: each.fetch() for name, each in deepest.items()}
