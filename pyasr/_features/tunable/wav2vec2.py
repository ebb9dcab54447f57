"""An encoder of wav2vec 2.0's layout, with its convolutions frozen."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch

from pyasr._features.tunable.encoder import Piece, TunableEncoder
from pyasr._features.tunable.perturbations import masked_frames, recoloured
from pyasr._features.wav2vec2 import Wav2Vec2


class TunableWav2Vec2(TunableEncoder):
    def __init__(self, front_end: Wav2Vec2) -> None:
        super().__init__(front_end)
        self.network = front_end.own_network().requires_grad_(True)
        self.network.feature_extractor.requires_grad_(False)
        self.network.encoder.pos_conv_embed.requires_grad_(False)

    def _named_tensors(self) -> Mapping[str, torch.Tensor]:
        return self.network.state_dict()

    def _states(self, pieces: Sequence[Piece], random: np.random.Generator | None) -> Sequence[torch.Tensor]:
        waves = [self.network.heard(samples, window.first, window.end) for window, samples in pieces]
        if random is None:
            return self._standardized(self.network([self._tensor(wave) for wave in waves]))
        waves = [recoloured(wave, self._front_end.rate, random) for wave in waves]
        masked = [masked_frames(end - first, self._front_end.frame_shift, random) for (first, end, _), _ in pieces]
        return self._standardized(
            self.network([self._tensor(wave) for wave in waves], self._tensor(np.concatenate(masked)))
        )
