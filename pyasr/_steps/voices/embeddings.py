"""Knowing a voice again, by where its speech points in the space of voices."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from pyasr._base.threads import side_by_side
from pyasr._core.decoder import LONGEST_PIECE
from pyasr._corpus import AudioSource, Utterance
from pyasr._steps.segment.pauses import piece_of
from pyasr._steps.segment.sound import Sound
from pyasr._steps.shards.subsets import drawn
from pyasr._steps.voices.space import directions
from pyasr._steps.voices.turns import find_voices

EMBEDDED_SECONDS = 120  # of a speaker, at most
LEAST_FRAMES = 300
MOST_SPEAKERS = 200  # among more, some stranger's would always fit
SAME_VOICE = 0.8  # a cosine


def is_named(utterance: Utterance) -> bool:
    """Where the corpus says nothing, the speaker is the recording or the utterance."""
    return utterance.speaker not in (utterance.id, utterance.recording)


def speaker_embeddings(utterances: Sequence[Utterance], threads: int = 1) -> dict[str, np.ndarray]:
    """Of the speakers who have names, and say most."""
    speakers: dict[str, list[Utterance]] = {}
    for each in utterances:
        if is_named(each) and isinstance(each.source, AudioSource):
            edges = np.linspace(each.start, each.end, math.ceil(each.duration / LONGEST_PIECE) + 1).tolist()
            speakers.setdefault(each.speaker, []).extend(piece_of(each, *span, "") for span in pairwise(edges))
    names = sorted(sorted(speakers, key=lambda name: -sum(each.duration for each in speakers[name]))[:MOST_SPEAKERS])
    embeddings = side_by_side(_embedding_of, [speakers[name] for name in names], threads)
    return {name: own for name, own in zip(names, embeddings, strict=True) if own is not None}


def _embedding_of(pieces: Sequence[Utterance]) -> np.ndarray | None:
    kept = drawn(pieces, EMBEDDED_SECONDS)
    voice = find_voices([Sound.of(each) for each in pieces if each.id in kept], 1)
    return directions(voice.sums[0]) if voice.frames[0] >= LEAST_FRAMES else None


def known_names(sums: np.ndarray, embeddings: Mapping[str, np.ndarray]) -> dict[int, str]:
    """Of some of the voices. A name goes to the one that it fits best."""
    cosines = [
        (float(own @ embedding), voice, name)
        for voice, own in enumerate(directions(sums))
        for name, embedding in embeddings.items()
    ]
    names: dict[int, str] = {}
    for cosine, voice, name in sorted(cosines, reverse=True):
        if cosine >= SAME_VOICE and voice not in names and name not in names.values():
            names[voice] = name
    return names
