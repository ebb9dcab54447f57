"""The encoder as a front end. The core does its arithmetic."""

import hashlib
import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._base.progress import check_cancelled
from pyasr._core import encoders
from pyasr._features.differences import Differences, differences_setting
from pyasr._features.encoder import Fetched, Pretrained
from pyasr._features.w2v_bert import blocks
from pyasr._features.w2v_bert.blocks import Blocks

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder

USUAL_BLOCK = 10
_loading = threading.Lock()


@dataclass(frozen=True)
class W2vBert(Pretrained):
    """A frame is a weighted sum of the standardized states after each block."""

    block: int
    shares: tuple[float, ...]
    sha256: str  # of the hashes of the blocks' files
    folder: Path | None = field(default=None, compare=False)
    differences: Differences | None = None

    name = blocks.NAME
    rate = encoders.Encoder.RATE
    frame_shift = encoders.Encoder.STEP / rate
    energy_column = None
    training_share = 2.5
    mixing = (0.75, 7.0, 2.6)

    @staticmethod
    def named(block: int, folder: Path | None) -> "W2vBert":
        """The mean of this block and of two earlier ones."""
        mixed = range(block, block // 2, -2)[:3]
        shares = tuple((number in mixed) / len(mixed) for number in range(1, block + 1))
        found = Blocks.find(block, folder)
        return W2vBert(block, shares, _hash_of(found.checked(number)[1] for number in range(1, block + 1)), folder)

    def __post_init__(self) -> None:
        if self.block not in range(1, blocks.BLOCKS + 1):
            raise ValueError(f"it has no block {self.block}")
        object.__setattr__(self, "shares", tuple(map(float, self.shares)))
        if len(self.shares) != self.block or not all(map(math.isfinite, self.shares)):
            raise ValueError("each block must have a share")
        if self.differences is not None:
            self.differences.check_fit(blocks.shapes(self.block))

    @property
    def dim(self) -> int:
        return blocks.WIDTH

    def settings(self) -> dict[str, Any]:
        own = {"block": self.block, "shares": list(self.shares), "sha256": self.sha256}
        return own | differences_setting(self.differences)

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        with _loading:
            encoder = _loaded(self, self.folder)
        return encoder.compute(samples, check_cancelled)

    @property
    def weights_name(self) -> str:
        return self.name

    def fetch(self) -> Fetched:
        found, numbers = Blocks.find(self.block, self.folder), range(1, self.block + 1)
        for number in numbers:
            found.checked(number)
        return Fetched(found.place, {blocks.file_name(number): partial(_copy, found, number) for number in numbers})

    def published(self) -> dict[str, np.ndarray]:
        return blocks.tensors_of(Blocks.find(self.block, self.folder).checked(self.block)[0])

    def by_block(self) -> Iterator[dict[str, np.ndarray]]:
        found = Blocks.find(self.block, self.folder)
        changes = self.differences.changes if self.differences else {}
        for number in range(1, self.block + 1):
            tensors = blocks.tensors_of(found.checked(number)[0])
            yield tensors | {name: changes[name].added_to(tensors[name]) for name in changes.keys() & tensors.keys()}

    def tunable(self) -> "TunableEncoder":
        from pyasr._features.tunable.w2v_bert import TunableW2vBert

        if self.block == 1:
            raise InputError("the first block of w2v-BERT is never tuned: name a later one, or leave out --tune.")
        return TunableW2vBert(self)


def _hash_of(hashes: Iterable[str]) -> str:
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def _copy(found: Blocks, block: int, path: Path) -> None:
    path.write_bytes(found.checked(block)[0])


def core_encoder(tensors: Iterable[dict[str, np.ndarray]], shares: Iterable[float]) -> encoders.W2vBert:
    """Of as many blocks as have a share."""
    encoder = None
    for share, own in zip(shares, tensors, strict=False):
        encoder = encoder or encoders.W2vBert(own)
        encoder.add_block(own, share)
    assert encoder is not None
    return encoder


@lru_cache(maxsize=2)  # untuned and tuned
def _loaded(front_end: W2vBert, folder: Path | None) -> encoders.W2vBert:
    return core_encoder(front_end.by_block(), front_end.shares)
