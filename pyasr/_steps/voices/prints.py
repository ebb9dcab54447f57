"""Knowing a voice again, by where its speech points in the space of voices."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from pyasr._corpus import AudioSource, Utterance
from pyasr._steps.segment.pauses import LONGEST_PIECE, piece_of
from pyasr._steps.segment.sound import Sound
from pyasr._steps.shards.subsets import drawn
from pyasr._steps.voices.space import directions
from pyasr._steps.voices.turns import find_voices

PRINT_SECONDS = 120  # of a speaker, at most
LEAST_FRAMES = 300
MOST_PRINTS = 200  # among more, some stranger's would always fit
SAME_VOICE = 0.8  # a cosine


def is_named(utterance: Utterance) -> bool:
    """Where the corpus says nothing, the speaker is the recording or the utterance."""
    return utterance.speaker not in (utterance.id, utterance.recording)


def voice_prints(utterances: Sequence[Utterance]) -> dict[str, np.ndarray]:
    """Of the speakers who have names, and say most."""
    speakers: dict[str, list[Utterance]] = {}
    for each in utterances:
        if is_named(each) and isinstance(each.source, AudioSource):
            edges = np.linspace(each.start, each.end, math.ceil(each.duration / LONGEST_PIECE) + 1).tolist()
            speakers.setdefault(each.speaker, []).extend(piece_of(each, *span, "") for span in pairwise(edges))
    prints = {}
    for name in sorted(speakers, key=lambda name: -sum(each.duration for each in speakers[name]))[:MOST_PRINTS]:
        kept = drawn(speakers[name], PRINT_SECONDS)
        voice = find_voices([Sound.of(each) for each in speakers[name] if each.id in kept], 1)
        if voice.frames[0] >= LEAST_FRAMES:
            prints[name] = directions(voice.sums[0])
    return dict(sorted(prints.items()))


def known_names(sums: np.ndarray, prints: Mapping[str, np.ndarray]) -> dict[int, str]:
    """Of some of the voices. A name goes to the one that it fits best."""
    cosines = [
        (float(own @ print_), voice, name)
        for voice, own in enumerate(directions(sums))
        for name, print_ in prints.items()
    ]
    names: dict[int, str] = {}
    for cosine, voice, name in sorted(cosines, reverse=True):
        if cosine >= SAME_VOICE and voice not in names and name not in names.values():
            names[voice] = name
    return names
