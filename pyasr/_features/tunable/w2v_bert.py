"""w2v-BERT with its last block in PyTorch, under the published names. The core runs the blocks below, frozen."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch.nn import functional

from pyasr._base.arrays import nearest_rows
from pyasr._core import encoders
from pyasr._core.features import standardize_rows
from pyasr._features.tunable.encoder import Piece, TunableEncoder
from pyasr._features.tunable.perturbations import masked_bands, masked_frames, random_length, stretched
from pyasr._features.w2v_bert import W2vBert
from pyasr._features.w2v_bert.front_end import core_encoder

_KEYS_BEFORE, _KEYS_AFTER = 64, 8


class TunableW2vBert(TunableEncoder):
    def __init__(self, front_end: W2vBert) -> None:
        super().__init__(front_end)
        blocks, self._prefix = front_end.by_block(), f"encoder.layers.{front_end.block - 1}."
        self._frozen = core_encoder(blocks, front_end.shares[:-1])
        self._tensors = {name: torch.nn.Parameter(torch.tensor(tensor)) for name, tensor in next(blocks).items()}
        self._trained = torch.nn.ParameterList(self._tensors.values())

    def _named_tensors(self) -> Mapping[str, torch.Tensor]:
        return self._tensors

    def _states(self, pieces: Sequence[Piece], random: np.random.Generator | None) -> Sequence[torch.Tensor]:
        *shares, last_share = self._front_end.shares
        frames = []
        for (first, end, _), samples in pieces:
            spectra = encoders.W2vBert.heard(samples, first, end)
            below = self._frozen.states(spectra if random is None else _perturbed(spectra, random))
            fixed = sum(share * standardize_rows(own) for share, own in zip(shares, below, strict=True))
            last = functional.layer_norm(self._block(self._tensor(below[-1])), (self.dim,))
            own = self._tensor(np.asarray(fixed, np.float32)) + last_share * last
            frames.append(own[nearest_rows(len(own), end - first, len(own) / (end - first))])
        return frames

    def _block(self, states: torch.Tensor) -> torch.Tensor:
        states = states + self._feed_forward("ffn1", states) / 2
        states = states + self._attention(self._norm("self_attn_layer_norm", states))
        states = states + self._convolution(self._norm("conv_module.layer_norm", states))
        return self._norm("final_layer_norm", states + self._feed_forward("ffn2", states) / 2)

    def _feed_forward(self, name: str, states: torch.Tensor) -> torch.Tensor:
        wide = self._linear(f"{name}.intermediate_dense", self._norm(f"{name}_layer_norm", states))
        return self._linear(f"{name}.output_dense", functional.silu(wide))

    def _attention(self, states: torch.Tensor) -> torch.Tensor:
        size, places = encoders.Encoder.HEAD_SIZE, torch.arange(len(states), device=states.device)
        queries, keys, values = (
            self._linear(f"self_attn.linear_{part}", states).unflatten(1, (-1, size)).transpose(0, 1) for part in "qkv"
        )
        distances = (places - places[:, None]).clamp(-_KEYS_BEFORE, _KEYS_AFTER) + _KEYS_BEFORE
        relative = queries @ self._weight("self_attn.distance_embedding").T
        scores = queries @ keys.mT + relative.gather(2, distances.expand(len(queries), -1, -1))
        return self._linear(
            "self_attn.linear_out", ((scores / size**0.5).softmax(2) @ values).transpose(0, 1).flatten(1)
        )

    def _convolution(self, states: torch.Tensor) -> torch.Tensor:
        taps = self._weight("conv_module.depthwise_conv")
        gated = functional.glu(self._linear("conv_module.pointwise_conv1", states))
        convolved = functional.conv1d(functional.pad(gated.T, (taps.shape[2] - 1, 0)), taps, groups=self.dim).T
        normal = self._norm("conv_module.depthwise_layer_norm", convolved)
        return self._linear("conv_module.pointwise_conv2", functional.silu(normal))

    def _weight(self, name: str) -> torch.Tensor:
        return self._tensors[f"{self._prefix}{name}.weight"]

    def _linear(self, name: str, rows: torch.Tensor) -> torch.Tensor:
        return functional.linear(rows, self._weight(name).flatten(1), self._tensors.get(f"{self._prefix}{name}.bias"))

    def _norm(self, name: str, rows: torch.Tensor) -> torch.Tensor:
        return functional.layer_norm(rows, (self.dim,), self._weight(name), self._tensors[f"{self._prefix}{name}.bias"])


def _perturbed(spectra: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Each row holds two spectra, and the mean of each band is 0."""
    levels = stretched(spectra.reshape(2 * len(spectra), -1), 2 * max(random_length(len(spectra), random), 1))
    levels[masked_frames(len(levels), W2vBert.frame_shift / 2, random)] = 0
    levels[:, masked_bands(levels.shape[1], random)] = 0
    return np.ascontiguousarray(levels, np.float32).reshape(-1, spectra.shape[1])
