"""The encoder's arithmetic: products in bytes by the core where it can, and else in floats by NumPy's BLAS."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from pyasr._core.features import ByteLayer, add_and_gelu, softmax_rows, standardize_rows

HEAD_SIZE = 64
_ALL = slice(None)
Tensors = Mapping[str, np.ndarray]
_Layer = Callable[[np.ndarray], np.ndarray]


class _Linear(NamedTuple):
    weights: np.ndarray  # [out, in]
    bias: np.ndarray

    @staticmethod
    def of(tensors: Tensors, name: str) -> "_Linear":
        """A convolution becomes a matrix over neighbouring frames laid end to end."""
        weight = tensors[f"{name}.weight"]
        matrix = weight.swapaxes(1, -1).reshape(len(weight), -1)
        return _Linear(matrix, tensors.get(f"{name}.bias", np.zeros(len(weight), np.float32)))

    def after_norm(self, tensors: Tensors, name: str) -> "_Linear":
        """With the gain and bias of the layer norm before it folded in."""
        gain, bias = tensors[f"{name}.weight"], tensors[f"{name}.bias"]
        return _Linear(gain * self.weights, self.bias + np.einsum("oi,i->o", self.weights, bias))

    def layer(self, in_bytes: bool) -> _Layer:
        return ByteLayer(*self).apply if in_bytes else self._in_floats

    def _in_floats(self, rows: np.ndarray) -> np.ndarray:
        result = rows @ self.weights.T
        result += self.bias
        return result


def _activated(rows: np.ndarray) -> np.ndarray:
    add_and_gelu(rows, np.zeros(rows.shape[1], np.float32))
    return rows


class _Block:
    def __init__(self, tensors: Tensors, name: str, in_bytes: bool) -> None:
        query, key, value = (_Linear.of(tensors, f"{name}.self_attn.{part}_proj") for part in "qkv")
        query = _Linear(*(part * np.float32(HEAD_SIZE**-0.5) for part in query))
        joined = _Linear(*map(np.concatenate, zip(query, key, value, strict=True)))
        self._ask = joined.after_norm(tensors, f"{name}.self_attn_layer_norm").layer(in_bytes)
        self._answer = _Linear.of(tensors, f"{name}.self_attn.out_proj").layer(in_bytes)
        self._widen = _Linear.of(tensors, f"{name}.fc1").after_norm(tensors, f"{name}.final_layer_norm").layer(in_bytes)
        self._narrow = _Linear.of(tensors, f"{name}.fc2").layer(in_bytes)

    def after(self, states: np.ndarray, wanted: slice) -> np.ndarray:
        """The wanted rows, which are changed in place."""
        queries, keys, values = np.hsplit(self._ask(standardize_rows(states)), 3)
        states, queries = states[wanted], queries[wanted]
        attended = np.empty_like(states)
        for first in range(0, states.shape[1], HEAD_SIZE):  # a head at a time stays in the cache
            head = slice(first, first + HEAD_SIZE)
            attention = queries[:, head] @ keys[:, head].T
            softmax_rows(attention)
            np.matmul(attention, values[:, head], out=attended[:, head])
        states += self._answer(attended)
        states += self._narrow(_activated(self._widen(standardize_rows(states))))
        return states


class Encoder:
    """Tensors are float32, and named as in transformers' WhisperEncoder."""

    def __init__(self, tensors: Tensors, blocks: int, *, may_round: bool = False) -> None:
        in_bytes = may_round and ByteLayer.is_available()
        self._convolutions = _Linear.of(tensors, "conv1").layer(False), _Linear.of(tensors, "conv2").layer(in_bytes)
        self._positions = tensors["embed_positions.weight"]
        self._blocks = [_Block(tensors, f"layers.{number}", in_bytes) for number in range(blocks)]

    def states(self, log_mel: np.ndarray, wanted: slice = _ALL) -> np.ndarray:
        """After the last block, for every second frame of at most 30 s, or for those wanted of them."""
        states = log_mel
        for stride, convolution in enumerate(self._convolutions, 1):
            padded = np.pad(states, ((1, 1), (0, 0)))
            states = _activated(convolution(np.hstack([padded[i : i + len(states) : stride] for i in range(3)])))
        states += self._positions[: len(states)]
        for block in self._blocks:
            states = block.after(states, wanted if block is self._blocks[-1] else _ALL)
        return states
