"""The network in training, with dropout and gradients. Once trained, it is run by csrc/pyasr/neural/tdnn.h."""

from collections.abc import Callable, Sequence

import numpy as np

from pyasr._core import neural
from pyasr._core.features import standardize_rows

USUAL_DILATIONS = (1, 2, 3)  # of each convolution, in the network's frames
MOST_DILATIONS = neural.MOST_DILATIONS

Weights = Sequence[np.ndarray]  # each layer's [input, output] matrix, whose last row is the bias
Backward = Callable[[np.ndarray], tuple[list[np.ndarray], np.ndarray]]


def random_weights(
    inputs: int, width: int, outputs: int, random: np.random.Generator, convolutions: int = len(USUAL_DILATIONS)
) -> list[np.ndarray]:
    shapes = [(inputs, width), *[(3 * width, width)] * convolutions, (width, outputs)]
    return [
        np.vstack([random.uniform(-1, 1, shape) / np.sqrt(shape[0]), np.zeros(shape[1])]).astype(np.float32)
        for shape in shapes
    ]


def forward(
    weights: Weights,
    dilations: Sequence[int],
    frames: np.ndarray,
    dropout: Callable[[np.ndarray], np.ndarray] | None = None,
) -> tuple[np.ndarray, Backward]:
    """From [stretch, frame, input] to a row for each frame. `dropout` gives a mask like its argument.

    Also returns the way back: from the output's gradient to the weights', and to that of the first layer's output.
    """
    stretches = len(frames)
    inputs = [frames.reshape(-1, frames.shape[-1])]
    hidden, norms, gates = _linear(inputs[0], weights[0]), [], []
    for matrix, dilation in zip(weights[1:-1], dilations, strict=True):
        norms.append(_Norm(hidden))
        inputs.append(_spliced(norms[-1].output, stretches, dilation))
        added = _linear(inputs[-1], matrix)
        gates.append(added > 0 if dropout is None else dropout(added) * (added > 0))
        added *= gates[-1]
        hidden = hidden + added
    norms.append(_Norm(hidden))
    inputs.append(norms[-1].output)

    def backward(gradient: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        found = [_of_weights(inputs[-1], gradient)]
        gradient = norms[-1].backward(gradient @ weights[-1][:-1].T)
        for layer, dilation in reversed(list(enumerate(dilations))):
            added = gradient * gates[layer]
            found.append(_of_weights(inputs[layer + 1], added))
            gradient += norms[layer].backward(_unspliced(added @ weights[layer + 1][:-1].T, stretches, dilation))
        return [_of_weights(inputs[0], gradient), *reversed(found)], gradient

    return _linear(inputs[-1], weights[-1]), backward


class _Norm:
    """A layer norm with no gain or bias."""

    def __init__(self, rows: np.ndarray) -> None:
        self._input, self.output = rows, standardize_rows(rows)

    def backward(self, gradient: np.ndarray) -> np.ndarray:
        output, width = self.output, self.output.shape[1]
        deviations = np.einsum("ij,ij->i", self._input, output)[:, None] / width
        gradient -= output * (np.einsum("ij,ij->i", gradient, output)[:, None] / width)
        gradient -= gradient.mean(axis=1, keepdims=True)
        gradient /= np.maximum(deviations, 1e-3)
        return gradient


def _linear(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    result = rows @ matrix[:-1]
    result += matrix[-1]
    return result


def _of_weights(rows: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    result = np.empty((rows.shape[1] + 1, gradient.shape[1]), np.float32)
    np.matmul(rows.T, gradient, out=result[:-1])
    result[-1] = gradient.sum(axis=0)
    return result


def _spliced(rows: np.ndarray, stretches: int, dilation: int) -> np.ndarray:
    frames = rows.reshape(stretches, -1, rows.shape[1])
    result = np.zeros((*frames.shape[:2], 3, rows.shape[1]), np.float32)
    result[:, dilation:, 0] = frames[:, :-dilation]
    result[:, :, 1] = frames
    result[:, :-dilation, 2] = frames[:, dilation:]
    return result.reshape(len(rows), -1)


def _unspliced(rows: np.ndarray, stretches: int, dilation: int) -> np.ndarray:
    parts = rows.reshape(stretches, -1, 3, rows.shape[1] // 3)
    result = parts[:, :, 1].copy()
    result[:, :-dilation] += parts[:, dilation:, 0]
    result[:, dilation:] += parts[:, :-dilation, 2]
    return result.reshape(len(rows), -1)
