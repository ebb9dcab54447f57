"""The ways in which voices differ. Each frame points somewhere in this space, and a voice is their sum's direction.

A frame's offset from the Gaussians of all speech is projected on the directions that tell speakers apart best.
"""

from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from pyasr._core.features import softmax_rows

# Models keep voice prints in this space, so the file must never change: another space needs a name of its own.
BUNDLED = Path(__file__).parents[2] / "_seeds" / "voices.npz"


@dataclass(frozen=True, eq=False)
class Background:
    """A mixture for all speech."""

    weights: np.ndarray
    means: np.ndarray
    deviations: np.ndarray

    def posteriors(self, frames: np.ndarray) -> np.ndarray:
        precisions = self.deviations**-2
        constants = np.log(self.weights) - (np.log(self.deviations) + self.means**2 * precisions / 2).sum(axis=1)
        scores = np.hstack([frames, frames**2]) @ np.hstack([self.means * precisions, -precisions / 2]).T + constants
        softmax_rows(scores)
        return scores

    def offsets(self, frames: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For [stretch, frame, cepstrum]: each Gaussian's frames, and in one row their summed distances from it."""
        shares = self.posteriors(frames.reshape(-1, frames.shape[2])).reshape(*used.shape, -1) * used[..., None]
        counts = shares.sum(axis=1)
        sums = shares.transpose(0, 2, 1) @ frames - counts[..., None] * self.means
        return counts, (sums / self.deviations).reshape(len(counts), -1)


@dataclass(frozen=True, eq=False)
class VoiceSpace:
    background: Background
    projection: np.ndarray
    centre: np.ndarray  # where the frames of all voices point

    @staticmethod
    @cache
    def bundled() -> "VoiceSpace":
        with np.load(BUNDLED) as file:
            arrays = {name: file[name].astype(np.float32) for name in file}
        projection, centre = arrays.pop("projection"), arrays.pop("centre")
        return VoiceSpace(Background(**arrays), projection, centre)

    def save(self, path: Path) -> None:
        arrays = {each.name: getattr(self.background, each.name) for each in fields(Background)}
        np.savez(path, projection=self.projection.astype(np.float16), centre=self.centre, **arrays)

    def sums(self, frames: np.ndarray, used: np.ndarray) -> np.ndarray:
        """Of the used frames of each stretch."""
        return (
            self.background.offsets(frames, used)[1] @ self.projection
            - used.sum(axis=1, dtype=np.float32)[:, None] * self.centre
        )


def directions(sums: np.ndarray) -> np.ndarray:
    return sums / (np.linalg.norm(sums, axis=-1, keepdims=True) + 1e-9)
