"""Audio with nothing but hiss or hum. With its mean taken out it would pass for speech, and get words."""

from itertools import pairwise

import numpy as np

from pyasr._corpus import AudioSource, Utterance
from pyasr._steps.segment.sound import SYLLABLE, Sound, smoothed
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.subsets import only_in_shard

SHORTEST_SECONDS = 1.0
SLOW_SHARE = 0.5  # of the energy's variance, that speech keeps when it is smoothed over a syllable
# Hiss stays within 0.7 dB of its median, and seldom passes for speech. Speech in loud noise may rise by only 2 dB.
STEADY_DECIBELS, MOST_SPEECH = 1.5, 0.1
_EDGE = 15  # frames in which the front end settles


def without_steady_noise(speech: Sharded, energy_column: int | None) -> Sharded:
    return speech if energy_column is None else speech.apply(_without, energy_column)


def _without(shard: Shard, energy_column: int) -> Shard:
    energies, rows = (
        shard.block.frames[:, energy_column],
        zip(shard.utterances, pairwise(shard.block.starts), strict=True),
    )
    return only_in_shard(shard, {each.id for each, (first, end) in rows if not _is_steady(each, energies[first:end])})


def _is_steady(utterance: Utterance, energies: np.ndarray) -> bool:
    """The frames clear most speech, so that little audio is read again."""
    energies = energies[_EDGE:-_EDGE]
    if not (len(energies) and utterance.duration >= SHORTEST_SECONDS and isinstance(utterance.source, AudioSource)):
        return False
    if smoothed(energies, SYLLABLE).var() > SLOW_SHARE * energies.var():
        return False
    levels = smoothed((sound := Sound.of(utterance)).levels, SYLLABLE)
    return bool(levels.max() < np.median(levels) + STEADY_DECIBELS and sound.is_speech().mean() < MOST_SPEECH)
