"""Whisper's encoder in PyTorch. Its tensors have the published names."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from pyasr._base.arrays import nearest_rows
from pyasr._core import encoders
from pyasr._features.attention import attend
from pyasr._features.tunable.encoder import Piece, TunableEncoder
from pyasr._features.tunable.perturbations import (
    masked_bands,
    masked_frames,
    random_length,
    random_warp,
    stretched,
    warped,
)
from pyasr._features.whisper import Whisper
from pyasr._features.whisper.weights import POSITIONS

_SILENCE = encoders.Whisper.SILENT_FRAMES
_HERTZ = np.linspace(0, Whisper.rate / 2, encoders.Whisper.BINS)


class _Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        parts = ("q", "k", "v", "out")
        self.self_attn = nn.ModuleDict({f"{part}_proj": nn.Linear(width, width, bias=part != "k") for part in parts})
        self.self_attn_layer_norm, self.final_layer_norm = nn.LayerNorm(width), nn.LayerNorm(width)
        self.fc1, self.fc2 = nn.Linear(width, 4 * width), nn.Linear(4 * width, width)

    def forward(self, states: torch.Tensor, lengths: Sequence[int]) -> torch.Tensor:
        heads = states.shape[1] // encoders.Whisper.HEAD_SIZE
        states = states + attend(self.self_attn, self.self_attn_layer_norm(states), lengths, heads)
        return states + self.fc2(functional.gelu(self.fc1(self.final_layer_norm(states))))


class TunableWhisper(TunableEncoder):
    def __init__(self, front_end: Whisper) -> None:
        super().__init__(front_end)
        with torch.device("meta"):  # no random start, which would take time and the caller's random numbers
            self.conv1, self.conv2 = nn.Conv1d(front_end.bands, self.dim, 3), nn.Conv1d(self.dim, self.dim, 3)
            self.embed_positions = nn.Embedding.from_pretrained(torch.empty(POSITIONS, self.dim))
            self.layers = nn.ModuleList(_Block(self.dim) for _ in range(front_end.block))
        tensors = front_end.published()
        if front_end.differences is not None:
            tensors = front_end.differences.added_to(tensors)
        self.load_state_dict({name: torch.tensor(tensor) for name, tensor in tensors.items()}, assign=True)
        self.embed_positions.requires_grad_(False)

    def _named_tensors(self) -> Mapping[str, torch.Tensor]:
        return self.state_dict()

    def _states(self, pieces: Sequence[Piece], random: np.random.Generator | None) -> Sequence[torch.Tensor]:
        spectrograms = [self._spectrogram(piece, random) for piece in pieces]
        lengths = [len(each) // 2 for each in spectrograms]
        states = _convolved(self.conv1, [self._tensor(each) for each in spectrograms], 1)
        states = _convolved(self.conv2, states.split([len(each) for each in spectrograms]), 2)
        states = states + torch.cat([self.embed_positions.weight[:length] for length in lengths])
        for block in self.layers:
            states = block(states, lengths)
        heard = self._standardized(each[_SILENCE:-_SILENCE] for each in states.split(lengths))
        counts = (window.end - window.first for window, _ in pieces)
        return [own[nearest_rows(len(own), count, len(own) / count)] for own, count in zip(heard, counts, strict=True)]

    def _spectrogram(self, piece: Piece, random: np.random.Generator | None) -> np.ndarray:
        window, samples = piece
        padded = encoders.Whisper.heard(samples, window.first, window.end)
        if random is None:
            return encoders.log_mel(padded, self._front_end.bands, _HERTZ)
        levels = encoders.log_mel(padded, self._front_end.bands, warped(_HERTZ, random_warp(random)))
        before, speech, after = np.split(levels, [2 * _SILENCE, len(levels) - 2 * _SILENCE])
        speech = stretched(speech, 2 * min(random_length(len(speech) // 2, random), POSITIONS - 2 * _SILENCE))
        means = speech.mean(axis=0)
        speech[masked_frames(len(speech), Whisper.frame_shift / 2, random)] = means
        bands = masked_bands(len(means), random)
        speech[:, bands] = means[bands]
        return np.vstack([before, speech, after])


def _convolved(convolution: nn.Conv1d, utterances: Sequence[torch.Tensor], stride: int) -> torch.Tensor:
    """As one product of matrices: PyTorch's own convolution plans anew for every length."""
    neighbours = [
        torch.cat([functional.pad(each, (0, 0, 1, 1))[i : i + len(each) : stride] for i in range(3)], dim=1)
        for each in utterances
    ]
    matrix = convolution.weight.transpose(1, 2).flatten(1)
    return functional.gelu(functional.linear(torch.cat(neighbours), matrix, convolution.bias))
