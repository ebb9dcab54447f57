"""The log-likelihood of a frame in each round of training, for whoever is listening."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from pyasr._model.acoustic import AcousticModel
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.train.statistics import GaussianSums

_curve: ContextVar[list[float] | None] = ContextVar("curve", default=None)


@contextmanager
def recording() -> Iterator[list[float]]:
    """A list that the rounds inside the block add to."""
    curve: list[float] = []
    before = _curve.set(curve)
    try:
        yield curve
    finally:
        _curve.reset(before)


def record_round(speech: Sharded, model: AcousticModel, statistics: GaussianSums) -> None:
    """With the Jacobians of the projection and of fMLLR, or a transform that only shrank the frames would gain."""
    if (curve := _curve.get()) is None:
        return
    linear = model.projection.matrix[:, :-1].astype(float)
    stretch, frames = speech.total(_speakers_stretch)
    jacobian = np.linalg.slogdet(linear @ linear.T)[1] / 2 + stretch / max(frames, 1)
    value = statistics.log_likelihood / max(float(statistics.counts.sum(dtype=float)), 1) + jacobian
    if np.isfinite(value):
        curve.append(round(float(value), 4))


def _speakers_stretch(shard: Shard) -> np.ndarray:
    """The sum over frames of their transform's log-determinant, and their number."""
    frames = np.diff(shard.speaker_starts)
    logs = (0 if each is None else np.linalg.slogdet(each[:, :-1])[1] for each in shard.transforms)
    return np.array([sum(log * count for log, count in zip(logs, frames, strict=False)), frames.sum()], float)
