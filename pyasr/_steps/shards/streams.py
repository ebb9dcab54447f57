"""What a network hears: an encoder's states and the pitch, each less the speaker's mean, and the adapted features."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from pyasr._base.arrays import nearest_rows
from pyasr._base.progress import check_cancelled
from pyasr._execution.sums import Sums
from pyasr._features import FeatureBlock, FrontEnd, cached_features
from pyasr._features.pitch import PITCH_FEATURES, Pitch, pitch_features, voicing_and_log_pitch
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import STRIDE
from pyasr._steps.shards.normalization import loud_frames
from pyasr._steps.shards.shard import Shard, Sharded, Streams
from pyasr._steps.shards.speakers import estimate_by_speaker

CENTRE_FRAMES = 150  # with which a speaker's mean state leans on that of all speakers
# A speaker's sums: the voicing, the log pitch weighted by it, the number of states, and then the states.
_VOICING, _LOG_PITCH, _COUNT, _STATES = 0, 1, 2, slice(3, None)


def with_streams(speech: Sharded, front_end: FrontEnd, encoder: FrontEnd | None, pitch: bool, cache: Path) -> Sharded:
    """`front_end` is that of the speech's own frames."""
    speech = speech.apply(_with_blocks, encoder, pitch, cache).awaited("Features for the network")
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
        streams, loud = shard.streams, np.split(loud_frames(shard, self.energy_column), shard.block.starts[1:-1])
        states, tracks = _by_utterance(streams.states, shard), _by_utterance(streams.pitch, shard)
        totals = np.zeros((len(shard.speakers), _STATES.start + states[0].shape[1]))
        for row, is_loud, own, pitch in zip(shard.speaker_rows, loud, states, tracks, strict=True):
            if len(own):
                heard = _at_times(own, len(is_loud) // STRIDE, STRIDE * self.frame_shift / streams.state_shift)
                heard = heard[is_loud[: STRIDE * len(heard) : STRIDE]]
                totals[row, _COUNT] += len(heard)
                totals[row, _STATES] += heard.sum(axis=0, dtype=np.float32)
            if len(pitch) and len(is_loud):
                voicing, logs = voicing_and_log_pitch(pitch)
                totals[row, [_VOICING, _LOG_PITCH]] += voicing.sum(), voicing @ logs
        return map(_Totals, totals)

    def solve(self, statistics: _Totals) -> np.ndarray:
        return statistics.values


def _by_utterance(block: FeatureBlock | None, shard: Shard) -> list[np.ndarray]:
    return [np.zeros((0, 0))] * len(shard.utterances) if block is None else np.split(block.frames, block.starts[1:-1])


def _at_times(rows: np.ndarray, count: int, step: float) -> np.ndarray:
    return rows[nearest_rows(len(rows), count, step)]


def mean_state(sums: np.ndarray, centre: np.ndarray) -> np.ndarray:
    return ((sums[_STATES] + CENTRE_FRAMES * centre) / (sums[_COUNT] + CENTRE_FRAMES)).astype(np.float32)


def centre_of(speech: Sharded) -> np.ndarray:
    """The mean state, in which no speaker counts for much more than another."""
    sums = {speaker: own for part in speech.gather(_sums_by_speaker) for speaker, own in part.items()}
    total = sum(own / (own[_COUNT] + CENTRE_FRAMES) for own in sums.values())
    return (total[_STATES] / max(total[_COUNT], 1e-9)).astype(np.float32)  # type: ignore[index]


def _sums_by_speaker(shard: Shard) -> dict[int, np.ndarray]:
    return dict(zip(shard.speakers.tolist(), shard.stream_sums, strict=True))


def network_inputs(shard: Shard, features: np.ndarray, frame_shift: float, centre: np.ndarray) -> Iterator[np.ndarray]:
    """Those of each utterance, not yet scaled. A stream that failed on an utterance is all zeros there."""
    assert shard.streams is not None
    streams, width = shard.streams, STRIDE * features.shape[1]
    columns = (_by_utterance(streams.states, shard), _by_utterance(streams.pitch, shard), pairwise(shard.block.starts))
    for row, states, pitch, (first, end) in zip(shard.speaker_rows, *columns, strict=True):
        count, sums = -((first - end) // STRIDE), shard.stream_sums[row]
        inputs = np.zeros((count, len(centre) + width + STRIDE * PITCH_FEATURES * bool(streams.pitch)), np.float32)
        if count:
            heard, adapted, pitches = np.hsplit(inputs, [len(centre), len(centre) + width])
            adapted[:] = _at_times(features[first:end], STRIDE * count, 1).reshape(count, -1)
            if len(states):
                heard[:] = _at_times(states, count, STRIDE * frame_shift / streams.state_shift)
                heard -= mean_state(sums, centre)
            if len(pitch):
                told = pitch_features(pitch, sums[_LOG_PITCH] / max(sums[_VOICING], 1e-9))
                pitches[:] = _at_times(told, STRIDE * count, frame_shift / Pitch.frame_shift).reshape(count, -1)
        yield inputs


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
