"""Making a space of voices from an encoder's states: an LDA of the speakers, against all else that moves them."""

from collections.abc import Iterable, Sequence

import numpy as np
import scipy.linalg

from pyasr._model.model import ENCODER_VOICE_DIMENSIONS
from pyasr._steps.voices.encoder_space import EncoderSpace
from pyasr._steps.voices.splitting import WINDOW

RIDGE = 0.1  # of the mean variance
IN_ONE_RECORDING = 0.3  # of the voices' variance: the source speakers differ in room and microphone too

Said = tuple[np.ndarray, np.ndarray]  # an utterance: the sums of the states in each step, and its frames


def learn_encoder_space(
    speakers: Iterable[Sequence[Said]],
    channel_shifts: np.ndarray,
    apart: float,
    same: float,
    dimensions: int = ENCODER_VOICE_DIMENSIONS,
) -> EncoderSpace:
    """`channel_shifts` has, for some utterances, how another room and channel moved their mean state."""
    means, by_window, by_utterance = [], _Scatter(), _Scatter()
    for said in speakers:
        sums, frames = (np.concatenate(each) for each in zip(*said, strict=True))
        starts = np.flatnonzero(np.diff(np.cumsum(frames) // WINDOW, prepend=-1))
        if len(windows := _means(np.add.reduceat(sums, starts), np.add.reduceat(frames, starts))) > 1:
            means.append(windows.mean(axis=0))
            by_window.add(windows)
            # An encoder gives all of one utterance a common shift.
            by_utterance.add(_means(*(np.array([each.sum(axis=0) for each in own]) for own in zip(*said, strict=True))))
    within = (
        by_window.covariance() + by_utterance.covariance() + channel_shifts.T @ channel_shifts / len(channel_shifts)
    )
    within += RIDGE * np.trace(within) / len(within) * np.eye(len(within))
    variances, axes = (
        each[..., ::-1][..., :dimensions] for each in scipy.linalg.eigh(np.cov(np.array(means).T), within)
    )
    parts = axes, np.mean(means, axis=0) @ axes, IN_ONE_RECORDING * variances
    projection, centre, variances = (each.astype(np.float32) for each in parts)
    return EncoderSpace(projection, centre, variances, apart, same)


def _means(sums: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Of those that have most of a window."""
    return (sums / frames.clip(1)[:, None])[frames > 0.7 * WINDOW]


class _Scatter:
    def __init__(self) -> None:
        self._rests: list[np.ndarray] = []

    def add(self, points: np.ndarray) -> None:
        if len(points) > 1:
            self._rests.append(points - points.mean(axis=0))

    def covariance(self) -> np.ndarray:
        rests = np.vstack(self._rests)
        return (rests.T @ rests).astype(float) / (len(rests) - len(self._rests))
