"""The ways in which voices differ in an encoder's states, which know more of a voice than cepstra do."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from pyasr._features import FrontEnd, as_encoder, encoder_of
from pyasr._steps.segment.sound import STEP
from pyasr._steps.voices.splitting import Spread

# Models keep embeddings in these spaces, so a file must never change: another space needs a name of its own.
FOLDER = Path(__file__).parents[2] / "_seeds"
CEPSTRAL_WEIGHT, CEPSTRAL_VARIANCE = 0.7, 0.5  # cepstra join in, as an encoder blurs a change of voice


@dataclass(frozen=True, eq=False)
class EncoderSpace:
    """The mean of a second of one voice's speech has unit variance in it, whatever is said and in any channel."""

    projection: np.ndarray
    centre: np.ndarray
    variances: np.ndarray  # of the voices in one recording
    apart: float  # the squared distance from which two voices in one recording are two people
    same: float  # the cosine from which two voices in different recordings are one

    @staticmethod
    @cache
    def bundled(name: str) -> "EncoderSpace":
        with np.load(_file(name)) as file:
            projection, centre, variances = (
                file[key].astype(np.float32) for key in ("projection", "centre", "variances")
            )
            return EncoderSpace(projection, centre, variances, *file["limits"].tolist())

    def save(self, name: str) -> None:
        arrays = {"projection": self.projection.astype(np.float16), "centre": self.centre, "variances": self.variances}
        np.savez(_file(name), **arrays, limits=[self.apart, self.same])  # type: ignore[arg-type]

    def sums(self, states: np.ndarray, frame_shift: float, is_speech: np.ndarray) -> np.ndarray:
        """Of the speech in each step. `is_speech` has a row for each, from where the states begin."""
        sums, frames = step_sums(states, frame_shift, is_speech)
        return sums @ self.projection - np.outer(frames, self.centre)

    def spread(self, cepstral_dimensions: int) -> Spread:
        """Of steps that have this space's sums, and then those of the cepstral space."""
        further = np.full(cepstral_dimensions, CEPSTRAL_VARIANCE * CEPSTRAL_WEIGHT**2, np.float32)
        return Spread(np.append(self.variances, further), len(self.variances), self.apart)


def step_sums(states: np.ndarray, frame_shift: float, is_speech: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Also each step's frames of speech."""
    rows = ((np.arange(is_speech.size) + 0.5) * STEP / frame_shift).astype(int).clip(max=len(states) - 1)
    heard = states[rows].astype(np.float32).reshape(*is_speech.shape, -1)
    return (is_speech[:, None].astype(np.float32) @ heard)[:, 0], is_speech.sum(axis=1, dtype=np.float32)


def space_name(front_end: FrontEnd) -> str:
    """Of the space for this front end's states, whether or not it is bundled. Empty if it has no published encoder."""
    encoder = encoder_of(front_end)
    own = encoder and as_encoder(encoder).pretrained
    return f"{own.weights_name}-{own.block}" if own and own.differences is None else ""


def is_bundled(name: str) -> bool:
    return bool(name) and _file(name).is_file()


def _file(name: str) -> Path:
    return FOLDER / f"voices-{name}.npz"
