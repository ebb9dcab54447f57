"""What the network learns: lattice-free MMI for sounds, and cross-entropy for tones and the edges of words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyasr import _core
from pyasr._base.arrays import log_softmax
from pyasr._model.network import NO_TONE, STRIDE, Network
from pyasr._model.questions import STATES, WORD_END, WORD_START
from pyasr._steps.network.examples import Example, Target

TOLERANCE = 4  # frames by which a state may stray from the alignment
BIGRAM_FLOOR = 0.3  # added to each count
SMOOTHING = 0.1
# Of each loss beside the MMI:
SHRINKING = 1e-3  # on the squares of its scores
FRAME_WEIGHT = 0.2  # outputs that serve in training alone name each frame's state, which speeds learning up
TONE_WEIGHT = 0.3
EDGE_WEIGHT = 0.2


@dataclass(frozen=True, eq=False)
class Objective:
    network: Network  # for its columns, and its units' sounds and tones
    bigram: np.ndarray  # of sounds

    @staticmethod
    def of(network: Network, examples: Sequence[Example]) -> "Objective":
        counts = np.full((network.columns.sounds.stop // STATES,) * 2, BIGRAM_FLOOR)
        for example in examples:
            states = example.targets[:, Target.STATE]
            said = network.sounds[states[(np.diff(states, prepend=-1) != 0) & (states % STATES == 0)] // STATES]
            np.add.at(counts, (said[:-1], said[1:]), 1)
        return Objective(network, (counts / counts.sum(axis=1, keepdims=True)).astype(np.float32))

    def gradient(self, outputs: np.ndarray, targets: np.ndarray) -> tuple[float, np.ndarray]:
        """The log posterior of the right sounds, and the gradient of the summed losses.

        `targets` is [stretch, frame, column]. A row of `outputs` is the network's own, then those for training alone.
        """
        columns, (stretches, frames, _) = self.network.columns, targets.shape
        own, aids = (part.reshape(stretches * frames, -1) for part in np.hsplit(outputs, [STRIDE * columns.count]))
        units, states = np.divmod(targets[:, :, Target.STATE].ravel(), STATES)
        states = (STATES * self.network.sounds[units] + states).astype(np.int32)
        gradient, total = np.zeros_like(own), 0.0
        for first in range(0, len(own), frames):
            rows = slice(first, first + frames)
            value, gradient[rows, columns.sounds] = _core.hmm.mutual_information(
                own[rows, columns.sounds], states[rows], self.bigram, TOLERANCE
            )
            total += value
        gradient[:, columns.sounds] += SHRINKING * own[:, columns.sounds]
        if (toned := np.flatnonzero((tones := self.network.tones[units]) != NO_TONE)).size:
            gradient[toned, columns.tones] = TONE_WEIGHT * _cross_entropy(own[toned, columns.tones], tones[toned])
        places = targets[:, :, Target.POSITION].reshape(-1, 1)
        is_edge = (places & np.array([WORD_START, WORD_END])) > 0
        gradient[:, columns.edges] = (
            EDGE_WEIGHT * (places >= 0) * (0.5 + np.tanh(own[:, columns.edges] / 2) / 2 - is_edge)
        )
        trusted = targets[:, :, Target.TRUSTED].reshape(-1, 1).astype(np.float32)
        parts = trusted * gradient, FRAME_WEIGHT * trusted * _cross_entropy(aids, states)
        return total, np.hstack([part.reshape(len(outputs), -1) for part in parts])


def _cross_entropy(scores: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Its gradient, with smoothed labels."""
    gradient = np.exp(log_softmax(scores)) - np.float32(SMOOTHING / scores.shape[1])
    gradient[np.arange(len(right)), right] -= 1 - SMOOTHING
    return gradient


def with_training_outputs(network: Network) -> list[np.ndarray]:
    """A copy of the weights, whose further outputs start as the sounds' own."""
    *hidden, last = network.weights
    sounds = last.reshape(len(last), STRIDE, -1)[:, :, network.columns.sounds].reshape(len(last), -1)
    return [*(each.copy() for each in hidden), np.hstack([last, sounds])]


def without_training_outputs(weights: Sequence[np.ndarray], network: Network) -> tuple[np.ndarray, ...]:
    return *weights[:-1], np.ascontiguousarray(weights[-1][:, : STRIDE * network.columns.count])
