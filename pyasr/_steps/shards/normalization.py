"""Taking out each speaker's mean. Scaling the variances too adds errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyasr import _core
from pyasr._execution.sums import Sums
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speakers import estimate_by_speaker


def loud_frames(shard: Shard, energy_column: int | None) -> np.ndarray:
    """The louder of two clusters of each utterance's energies: speech, roughly. With no energy, every frame."""
    frames = shard.block.frames
    if energy_column is None:
        return np.ones(len(frames), bool)
    return _core.features.loud_frames(frames, shard.block.starts, energy_column).view(bool)


@dataclass
class _MeanSums(Sums):
    count: float
    sums: np.ndarray


@dataclass(frozen=True)
class _Means:
    energy_column: int | None
    field = "shifts"

    def statistics(self, shard: Shard) -> Iterator[_MeanSums]:
        frames = shard.block.frames
        loud = loud_frames(shard, self.energy_column)
        for first, end in pairwise(shard.speaker_starts):
            yield _MeanSums(loud[first:end].sum(), _core.features.sum_of_frames(frames[first:end], loud[first:end]))

    def solve(self, statistics: _MeanSums) -> np.ndarray:
        return (statistics.sums / max(statistics.count, 1)).astype(np.float32)


def normalize_speakers(speech: Sharded, energy_column: int | None) -> Sharded:
    """The mean leaves out pauses, whose share differs from one recording to the next."""
    return estimate_by_speaker(speech, _Means(energy_column))
