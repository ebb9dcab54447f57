"""Who speaks when, in the utterances of one recording."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyasr._steps.segment.sound import STEP, SYLLABLE, Sound, smoothed
from pyasr._steps.voices.grouping import Steps, distances, group_steps
from pyasr._steps.voices.space import VoiceSpace

FRAMES = 10  # of a step
CHANGE, CHANGE_AFTER_PAUSE = 0.005, 0.1
NEAR = 10  # frames from where a voice changes, within which the quietest place is taken
MARGIN = 0.75  # seconds of a pause that count as part of the speech beside it
LEAST_ADAPTED = 1000  # frames of speech; a voice with fewer is adapted to as the nearest is
_BLOCK = 1000  # steps


class Turn(NamedTuple):
    """In frames of an utterance. Its turns cover all of it."""

    first: int
    end: int
    voice: int
    spoken: list[tuple[int, int]]  # without the longer pauses


class Voices(NamedTuple):
    turns: list[list[Turn]]  # of each utterance
    sums: np.ndarray  # of each voice
    frames: np.ndarray

    def adapted_as(self) -> list[int]:
        """A group for each voice. That of the voice which speaks most is 0."""
        enough = self.frames >= min(LEAST_ADAPTED, self.frames.max())
        nearest = np.where(enough, distances(self.sums, self.frames), np.inf).argmin(axis=1)
        ranks = np.argsort(np.argsort(-self.frames, kind="stable"))
        return ranks[np.where(enough, np.arange(len(enough)), nearest)].tolist()


def find_voices(sounds: Sequence[Sound], voices: int | None = None) -> Voices:
    places, parts = zip(*map(_steps_of, sounds), strict=True)
    steps = Steps(*map(np.concatenate, zip(*parts, strict=True)))
    found = group_steps(steps, voices)
    own = np.split(found, np.cumsum(list(map(len, places)))[:-1])
    members = (np.arange(found.max(initial=0) + 1)[:, None] == found).astype(np.float32)
    return Voices(list(map(_turns, sounds, places, own)), members @ steps.sums, members @ steps.frames)


def _steps_of(sound: Sound) -> tuple[np.ndarray, Steps]:
    """Those that have speech, and the first frame of each."""
    space, count = VoiceSpace.bundled(), len(sound.levels) // FRAMES
    used = sound.is_speech()[: count * FRAMES].reshape(count, FRAMES)
    cepstra = sound.cepstra[: count * FRAMES].reshape(count, FRAMES, sound.cepstra.shape[1])
    places = np.flatnonzero(used.any(axis=1))
    sums = np.zeros((len(places), len(space.centre)), np.float32)
    for first in range(0, len(places), _BLOCK):
        own = places[first : first + _BLOCK]
        sums[first : first + _BLOCK] = space.sums(cepstra[own], used[own])
    changes = np.where(np.diff(places, prepend=-2) > 1, CHANGE_AFTER_PAUSE, CHANGE).astype(np.float32)
    changes[:1] = 1
    return FRAMES * places, Steps(sums, used[places].sum(axis=1, dtype=np.float32), changes)


def _turns(sound: Sound, places: np.ndarray, voices: np.ndarray) -> list[Turn]:
    if not len(places):
        return [Turn(0, len(sound.levels), 0, [])]
    changes, loudness = 1 + np.flatnonzero(np.diff(voices)), smoothed(sound.heard, SYLLABLE / 3)
    cuts, margin = [0], round(MARGIN / STEP)
    for step in changes.tolist():
        low, high = max(places[step - 1] + FRAMES - NEAR, cuts[-1]) + 1, places[step] + NEAR
        quietest = np.flatnonzero(loudness[low:high] <= loudness[low:high].min() + 1e-3)
        cuts.append(int(low + quietest[len(quietest) // 2]))
    turns = []
    for (first, end), own, voice in zip(
        pairwise([*cuts, len(loudness)]), np.split(places, changes), voices[np.append(0, changes)].tolist(), strict=True
    ):
        runs = np.split(own, 1 + np.flatnonzero(np.diff(own) > FRAMES + 2 * margin))
        spoken = [(max(int(run[0]) - margin, first), min(int(run[-1]) + FRAMES + margin, end)) for run in runs]
        turns.append(Turn(first, end, voice, spoken))
    return turns
