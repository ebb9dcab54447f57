"""The encoder's arithmetic: matrix products by NumPy's BLAS, and what lies between them by the core."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pyasr._core.features import add_and_gelu, softmax_rows, standardize_rows

HEAD_SIZE = 64
Tensors = Mapping[str, np.ndarray]


class _Linear(NamedTuple):
    matrix: np.ndarray  # [in, out]
    bias: np.ndarray

    @staticmethod
    def of(tensors: Tensors, name: str) -> "_Linear":
        """A convolution becomes a matrix over neighbouring frames laid end to end."""
        weight = tensors[f"{name}.weight"]
        matrix = np.ascontiguousarray(weight.T).reshape(-1, len(weight))
        return _Linear(matrix, tensors.get(f"{name}.bias", np.zeros(len(weight), np.float32)))

    def after_norm(self, tensors: Tensors, name: str) -> "_Linear":
        """With the gain and bias of the layer norm before it folded in."""
        gain, bias = tensors[f"{name}.weight"], tensors[f"{name}.bias"]
        return _Linear(gain[:, None] * self.matrix, self.bias + (bias[:, None] * self.matrix).sum(axis=0))

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        result = rows @ self.matrix
        result += self.bias
        return result

    def activated(self, rows: np.ndarray) -> np.ndarray:
        result = rows @ self.matrix
        add_and_gelu(result, self.bias)
        return result


class _Block:
    def __init__(self, tensors: Tensors, name: str) -> None:
        query, key, value = (_Linear.of(tensors, f"{name}.self_attn.{part}_proj") for part in "qkv")
        query = _Linear(*(part * np.float32(HEAD_SIZE**-0.5) for part in query))
        joined = _Linear(*map(np.hstack, zip(query, key, value, strict=True)))
        self._ask = joined.after_norm(tensors, f"{name}.self_attn_layer_norm")
        self._answer = _Linear.of(tensors, f"{name}.self_attn.out_proj")
        self._widen = _Linear.of(tensors, f"{name}.fc1").after_norm(tensors, f"{name}.final_layer_norm")
        self._narrow = _Linear.of(tensors, f"{name}.fc2")

    def add_to(self, states: np.ndarray) -> None:
        queries, keys, values = np.hsplit(self._ask(standardize_rows(states)), 3)
        attended = np.empty_like(states)
        for first in range(0, states.shape[1], HEAD_SIZE):  # a head at a time stays in the cache
            head = slice(first, first + HEAD_SIZE)
            attention = queries[:, head] @ keys[:, head].T
            softmax_rows(attention)
            np.matmul(attention, values[:, head], out=attended[:, head])
        states += self._answer(attended)
        states += self._narrow(self._widen.activated(standardize_rows(states)))


class Encoder:
    """Tensors are float32, and named as in transformers' WhisperEncoder."""

    def __init__(self, tensors: Tensors, blocks: int) -> None:
        self._convolutions = [_Linear.of(tensors, name) for name in ("conv1", "conv2")]
        self._positions = tensors["embed_positions.weight"]
        self._blocks = [_Block(tensors, f"layers.{number}") for number in range(blocks)]

    def states(self, log_mel: np.ndarray) -> np.ndarray:
        """After the last block, for every second frame of at most 30 s."""
        states = log_mel
        for stride, convolution in enumerate(self._convolutions, 1):
            padded = np.pad(states, ((1, 1), (0, 0)))
            states = convolution.activated(np.hstack([padded[i : i + len(states) : stride] for i in range(3)]))
        states += self._positions[: len(states)]
        for block in self._blocks:
            block.add_to(states)
        return states
