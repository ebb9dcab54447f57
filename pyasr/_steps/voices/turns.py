"""Who speaks when, in the utterances of one recording."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyasr._steps.segment.sound import STEP, SYLLABLE, Sound, smoothed
from pyasr._steps.voices.grouping import FRAMES, Steps, distances, group_steps
from pyasr._steps.voices.space import VoiceSpace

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


class Heard(NamedTuple):
    """What voices are found from, in one utterance."""

    is_speech: np.ndarray  # a row for each step, with a column for each of its frames
    places: np.ndarray  # the first frames of the steps that have any
    steps: Steps  # those, in the cepstral space
    loudness: np.ndarray  # of each frame

    @staticmethod
    def of(sound: Sound) -> "Heard":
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
        steps = Steps(sums, used[places].sum(axis=1, dtype=np.float32), changes)
        return Heard(used, FRAMES * places, steps, smoothed(sound.heard, SYLLABLE / 3) if count else sound.heard)


def find_voices(heard: Sequence[Heard], voices: int | None = None) -> Voices:
    """By their cepstra."""
    steps = joined_steps(heard)
    return voices_of(heard, steps, group_steps(steps, voices))


def joined_steps(heard: Sequence[Heard]) -> Steps:
    return Steps(*map(np.concatenate, zip(*(each.steps for each in heard), strict=True)))


def voices_of(heard: Sequence[Heard], steps: Steps, found: np.ndarray) -> Voices:
    """`found` has the voice of each of the joined steps."""
    own = np.split(found, np.cumsum([len(each.places) for each in heard])[:-1])
    members = (np.arange(found.max(initial=0) + 1)[:, None] == found).astype(np.float32)
    return Voices(list(map(_turns, heard, own)), members @ steps.sums, members @ steps.frames)


def _turns(heard: Heard, voices: np.ndarray) -> list[Turn]:
    places, loudness = heard.places, heard.loudness
    if not len(places):
        return [Turn(0, len(loudness), 0, [])]
    changes = 1 + np.flatnonzero(np.diff(voices))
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
