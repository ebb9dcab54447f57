"""What every encoder that can be trained does."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import torch

from pyasr._features.differences import Differences
from pyasr._features.front_end import FrontEnd
from pyasr._features.windows import Window, windows

Piece = tuple[Window, np.ndarray]  # a window, and all the samples of its utterance


class TunableEncoder(torch.nn.Module):
    """It has no dropout, so `train()` and `eval()` change nothing. Frozen parameters have no `requires_grad`."""

    def __init__(self, front_end: Any) -> None:
        super().__init__()
        self._front_end = front_end
        self.dim: int = front_end.dim

    @property
    def device(self) -> torch.device:
        return next(self.parameters()).device

    def forward(self, batch: Sequence[np.ndarray], random: np.random.Generator | None = None) -> list[torch.Tensor]:
        """The front end's frames [T, dim] of each utterance. `random` perturbs the input; frames keep their times."""
        step = round(self._front_end.frame_shift * self._front_end.rate)
        counts = [math.ceil(len(samples) / step) for samples in batch]
        results = [torch.zeros(count, self.dim, device=self.device) for count in counts]
        owned = [(owner, window) for owner, count in enumerate(counts) for window in windows(count)]
        if not owned:
            return results
        pieces = [(window, np.asarray(batch[owner], np.float32)) for owner, window in owned]
        for (owner, (first, end, fade)), states in zip(owned, self._states(pieces, random), strict=True):
            results[owner][first:end] += self._tensor(fade) * states
        return results

    def tuned(self) -> FrontEnd:
        """The front end with the present weights, rounded to a byte each. The module stays as it is."""
        present = {name: tensor.detach().float().cpu().numpy() for name, tensor in self._named_tensors().items()}
        differences = Differences.between(self._front_end.published(), present)
        return replace(self._front_end, differences=differences if differences.changes else None)

    def _states(self, pieces: Sequence[Piece], random: np.random.Generator | None) -> Sequence[torch.Tensor]:
        """The frames of each window."""
        raise NotImplementedError

    def _named_tensors(self) -> Mapping[str, torch.Tensor]:
        """By the names of the published ones."""
        raise NotImplementedError

    def _standardized(self, states: Iterable[torch.Tensor]) -> list[torch.Tensor]:
        return [torch.nn.functional.layer_norm(each, (self.dim,)) for each in states]

    def _tensor(self, array: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(array).to(self.device)
