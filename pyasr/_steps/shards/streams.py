"""What a network hears: an encoder's states and the pitch, each less the speaker's mean, and the adapted features."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from pyasr._base.progress import check_cancelled
from pyasr._core import neural
from pyasr._execution.sums import Sums
from pyasr._features import FeatureBlock, FrontEnd, cached_features
from pyasr._features.pitch import Pitch
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.shards.normalization import loud_frames
from pyasr._steps.shards.shard import Shard, Sharded, Streams
from pyasr._steps.shards.speakers import estimate_by_speaker

mean_state = neural.mean_state
_COUNT, _STATES = neural.STATE_COUNT, slice(neural.STATE_SUMS, None)  # among a speaker's sums


def with_streams(speech: Sharded, front_end: FrontEnd, encoder: FrontEnd | None, pitch: bool, cache: Path) -> Sharded:
    """`front_end` is that of the speech's own frames."""
    speech = speech.apply(_with_blocks, encoder, pitch, cache).awaited("network-features")
    return estimate_by_speaker(speech, _StreamSums(front_end.frame_shift, front_end.energy_column))


def _with_blocks(shard: Shard, encoder: FrontEnd | None, pitch: bool, cache: Path) -> Shard:
    def block(front_end: FrontEnd) -> FeatureBlock:
        return cached_features(front_end, shard.utterances, cache, half=True)

    states, shift = (None, 0.0) if encoder is None else (block(encoder), encoder.frame_shift)
    return replace(shard, streams=Streams(states, shift, block(Pitch()) if pitch else None))


@dataclass
class _Totals(Sums):
    values: np.ndarray


@dataclass(frozen=True)
class _StreamSums:
    frame_shift: float
    energy_column: int | None
    field = "stream_sums"

    def statistics(self, shard: Shard) -> Iterator[_Totals]:
        assert shard.streams is not None
        states, loud = shard.streams.states, np.split(loud_frames(shard, self.energy_column), shard.block.starts[1:-1])
        totals = np.zeros((len(shard.speakers), _STATES.start + (0 if states is None else states.frames.shape[1])))
        for row, is_loud, own in zip(shard.speaker_rows, loud, _streams(shard, self.frame_shift), strict=True):
            own.add_sums(is_loud, totals[row])
        return map(_Totals, totals)

    def solve(self, statistics: _Totals) -> np.ndarray:
        return statistics.values


def _streams(shard: Shard, frame_shift: float) -> Iterator[neural.Streams]:
    """Those of each utterance."""
    assert shard.streams is not None
    for states, pitch in zip(
        *(_by_utterance(each, shard) for each in (shard.streams.states, shard.streams.pitch)), strict=True
    ):
        yield neural.Streams(frame_shift, states, shard.streams.state_shift, pitch.astype(np.float32))


def _by_utterance(block: FeatureBlock | None, shard: Shard) -> list[np.ndarray]:
    return [np.zeros((0, 0))] * len(shard.utterances) if block is None else np.split(block.frames, block.starts[1:-1])


def centre_of(speech: Sharded) -> np.ndarray:
    """The mean state, in which no speaker counts for much more than another."""
    sums = {speaker: own for part in speech.gather(_sums_by_speaker) for speaker, own in part.items()}
    total = sum(own / (own[_COUNT] + neural.CENTRE_FRAMES) for own in sums.values())
    return (total[_STATES] / max(total[_COUNT], 1e-9)).astype(np.float32)  # type: ignore[index]


def _sums_by_speaker(shard: Shard) -> dict[int, np.ndarray]:
    return dict(zip(shard.speakers.tolist(), shard.stream_sums, strict=True))


def network_inputs(shard: Shard, features: np.ndarray, frame_shift: float, centre: np.ndarray) -> Iterator[np.ndarray]:
    """Those of each utterance, not yet scaled. A stream that failed on an utterance is all zeros there."""
    assert shard.streams is not None
    columns = shard.speaker_rows, _streams(shard, frame_shift), pairwise(shard.block.starts)
    for row, own, (first, end) in zip(*columns, strict=True):
        yield own.network_inputs(features[first:end], shard.stream_sums[row], centre, shard.streams.pitch is not None)


def scored_frames(shard: Shard, model: AcousticModel) -> np.ndarray:
    """What the model's scorer takes."""
    features, network = shard.features(model.projection), model.network
    if network is None or model.scorer.columns == features.shape[1]:
        return features
    frames = np.empty((len(features), features.shape[1] + network.columns.count), np.float32)
    frames[:, : features.shape[1]] = features
    inputs = network_inputs(shard, features, model.front_end.frame_shift, network.centre)
    for (first, end), own in zip(pairwise(shard.block.starts), inputs, strict=True):
        check_cancelled()
        if len(own):
            frames[first:end, features.shape[1] :] = network.outputs(own * network.scales)[: end - first]
    return frames
