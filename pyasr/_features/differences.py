"""What tuning changed in an encoder's published weights, at a byte a weight."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._core.encoders import with_steps

_PREFIX = "differences/"  # of its arrays, among a model's others
_LARGEST_STEP = 127


class Change(NamedTuple):
    steps: np.ndarray  # int8, in the tensor's shape
    scales: np.ndarray  # float32: the size of a step in each row. A vector is one row.

    @staticmethod
    def nearest(change: np.ndarray) -> "Change":
        rows = change.reshape(_count_rows(change.shape), -1)
        scales = (np.abs(rows).max(axis=1) / _LARGEST_STEP).astype(np.float32)
        steps = np.rint(rows / np.where(scales > 0, scales, 1)[:, None]).clip(-_LARGEST_STEP, _LARGEST_STEP)
        return Change(steps.astype(np.int8).reshape(change.shape), scales)

    def added_to(self, tensor: np.ndarray) -> np.ndarray:
        return with_steps(tensor, self.steps, self.scales)


@dataclass(frozen=True)
class Differences:
    """Changes by the names of their tensors. Two are equal if their hashes are."""

    changes: Mapping[str, Change] = field(compare=False, repr=False)
    sha256: str = field(init=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256()
        for name, (steps, scales) in sorted(self.changes.items()):
            steps.flags.writeable = scales.flags.writeable = False
            digest.update(f"{name}{steps.shape}".encode() + steps.tobytes() + scales.astype("<f4").tobytes())
        object.__setattr__(self, "sha256", digest.hexdigest())

    @staticmethod
    def between(published: Mapping[str, np.ndarray], tuned: Mapping[str, np.ndarray]) -> "Differences":
        """Tensors that have not changed take no room."""
        changes = {}
        for name, tensor in tuned.items():
            if not np.isfinite(tensor).all():
                raise InputError("tuning has diverged: the encoder's weights are no longer finite. Leave out --tune.")
            if (change := tensor - published[name]).any():
                changes[name] = Change.nearest(change)
        return Differences(changes)

    def check_fit(self, shapes: Mapping[str, tuple[int, ...]]) -> None:
        for name, change in self.changes.items():
            if change.steps.shape != shapes.get(name):
                raise ValueError(f'the encoder has no tensor "{name}" of the shape {change.steps.shape}')

    def added_to(self, published: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {**published, **{name: change.added_to(published[name]) for name, change in self.changes.items()}}

    def arrays(self) -> dict[str, np.ndarray]:
        """Float32 and int32, as a model file holds no others: four steps share a number."""
        arrays = {}
        for name, (steps, scales) in sorted(self.changes.items()):
            arrays[f"{_PREFIX}{name}/shape"] = np.array(steps.shape, np.int32)
            arrays[f"{_PREFIX}{name}/steps"] = np.pad(steps.ravel(), (0, -steps.size % 4)).view("<i4")
            arrays[f"{_PREFIX}{name}/scales"] = scales
        return arrays

    @staticmethod
    def from_arrays(arrays: Mapping[str, np.ndarray], sha256: str) -> "Differences":
        """Raises ValueError unless they are sound and have this hash. Arrays that are not its own are passed over."""
        names = {key.removeprefix(_PREFIX).rpartition("/")[0] for key in arrays if key.startswith(_PREFIX)}
        differences = Differences({name: _unpacked(arrays, name) for name in sorted(names)})
        if differences.sha256 != sha256:
            raise ValueError("the tuned weights are missing, or are not those that it records")
        return differences


def differences_setting(differences: Differences | None) -> dict[str, str]:
    """What they add to a front end's settings."""
    return {} if differences is None else {"differences": differences.sha256}


def _count_rows(shape: tuple[int, ...]) -> int:
    return shape[0] if len(shape) > 1 else 1


def _unpacked(arrays: Mapping[str, np.ndarray], name: str) -> Change:
    sizes, packed, scales = (arrays.get(f"{_PREFIX}{name}/{part}") for part in ("shape", "steps", "scales"))
    if sizes is None or packed is None or scales is None:
        raise ValueError(f'a part of the tuned "{name}" is missing')
    if (sizes.dtype.kind, packed.dtype.kind, scales.dtype.kind, sizes.ndim) != ("i", "i", "f", 1):
        raise ValueError(f'the tuned "{name}" has numbers of the wrong kind')
    shape = tuple(sizes.tolist())
    size = math.prod(shape)
    if min(shape, default=0) < 1 or packed.shape != ((size + 3) // 4,) or scales.shape != (_count_rows(shape),):
        raise ValueError(f'the parts of the tuned "{name}" differ in shape')
    if not (np.abs(scales) < np.finfo(np.float32).max / (_LARGEST_STEP + 1)).all():
        raise ValueError(f'the tuned "{name}" is not finite')
    return Change(packed.astype("<i4").view(np.int8)[:size].reshape(shape), scales.astype(np.float32))
