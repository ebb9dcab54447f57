"""Aligned speech as a network's inputs and targets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._corpus import Utterance
from pyasr._execution.spill import file_backed
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import STRIDE
from pyasr._model.questions import NOISE_ID, STATES
from pyasr._model.tokens import Token
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.streams import mean_state, network_inputs


class Target:
    """The columns of a frame's targets."""

    STATE = 0  # STATES * unit + state
    POSITION = 1  # of the phone in its word; -1 in a pause
    TRUSTED = 2


@dataclass(frozen=True, eq=False)
class Example:
    utterance: Utterance
    inputs: np.ndarray  # in half precision, not yet scaled
    targets: np.ndarray  # STRIDE rows for each input
    mean_state: np.ndarray  # the speaker's, which the inputs lack
    first: int = 0  # its place among the utterance's inputs

    def part(self, first: int, end: int) -> "Example":
        targets = self.targets[STRIDE * first : STRIDE * end]
        return Example(self.utterance, self.inputs[first:end], targets, self.mean_state, self.first + first)


def collect_examples(aligned: Sharded, model: AcousticModel, centre: np.ndarray) -> list[Example]:
    """One for each utterance that has an alignment. They lie in files, so memory does not grow with them."""
    examples = []
    for utterances, means, inputs, targets, starts in aligned.gather(_of_shard, model, centre):
        inputs, targets = file_backed([inputs, targets])
        columns = utterances, np.split(inputs, starts[1:-1]), np.split(targets, STRIDE * starts[1:-1]), means
        examples += [Example(*each) for each in zip(*columns, strict=False)]
    return examples


def _of_shard(
    shard: Shard, model: AcousticModel, centre: np.ndarray
) -> tuple[Sequence[Utterance], Sequence[np.ndarray], np.ndarray, np.ndarray, np.ndarray]:
    found = shard.aligned
    phones, places = found.phones.repeat(STATES), found.tokens[:, Token.POSITION].repeat(STATES)
    states = STATES * phones + np.arange(len(phones)) % STATES
    by_state = np.column_stack([states, np.where(phones > NOISE_ID, places, -1), found.trusted.repeat(STATES)])
    by_frame = by_state.astype(np.int32).repeat(found.durations.ravel(), axis=0)
    utterances, means, inputs, targets, first = [], [], [], [], 0
    by_speaker = [mean_state(sums, centre) for sums in shard.stream_sums]
    heard = network_inputs(shard, shard.features(model.projection), model.front_end.frame_shift, centre)
    for utterance, row, own, tokens, frames in zip(
        shard.utterances, shard.speaker_rows, heard, np.diff(found.starts), np.diff(shard.block.starts), strict=True
    ):
        if tokens:
            utterances.append(utterance)
            means.append(by_speaker[row])
            inputs.append(own.clip(-6e4, 6e4).astype(np.float16))
            targets.append(np.pad(by_frame[first : first + frames], ((0, -frames % STRIDE), (0, 0)), "edge"))
            first += frames
    if not utterances:
        return [], [], np.zeros(0), np.zeros(0), np.zeros(1, int)
    return utterances, means, np.concatenate(inputs), np.concatenate(targets), starts_of([len(each) for each in inputs])
