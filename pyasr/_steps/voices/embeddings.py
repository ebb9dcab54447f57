"""Knowing a voice again, by where its speech points in the space of voices."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain, pairwise

import numpy as np

from pyasr._base.threads import side_by_side
from pyasr._core.decoder import LONGEST_PIECE
from pyasr._corpus import AudioSource, Utterance
from pyasr._execution.workers import Workers
from pyasr._steps.segment.pauses import is_long, piece_of
from pyasr._steps.segment.sound import Sound
from pyasr._steps.shards.subsets import drawn
from pyasr._steps.voices.by_encoder import VoiceEncoder
from pyasr._steps.voices.space import directions
from pyasr._steps.voices.turns import Heard

EMBEDDED_SECONDS = 120  # of a speaker, at most
LEAST_FRAMES = 300
MOST_SPEAKERS = 200  # among more, some stranger's would always fit
SAME_VOICE = 0.8  # a cosine in the cepstral space


def is_named(utterance: Utterance) -> bool:
    """Where the corpus says nothing, the speaker is the recording or the utterance."""
    return utterance.speaker not in (utterance.id, utterance.recording)


def speaker_embeddings(
    utterances: Sequence[Utterance], workers: Workers, by: VoiceEncoder | None = None
) -> dict[str, np.ndarray]:
    """Of the speakers who have names, and say most. With no encoder they are in the cepstral space."""
    speakers: dict[str, list[Utterance]] = {}
    for each in utterances:
        if is_named(each) and isinstance(each.source, AudioSource):
            edges = np.linspace(each.start, each.end, math.ceil(each.duration / LONGEST_PIECE) + 1).tolist()
            own = [piece_of(each, *span, "") for span in pairwise(edges)] if is_long(each) else [each]
            speakers.setdefault(each.speaker, []).extend(own)
    names = sorted(sorted(speakers, key=lambda name: -sum(each.duration for each in speakers[name]))[:MOST_SPEAKERS])
    ids = {name: drawn(speakers[name], EMBEDDED_SECONDS) for name in names}
    kept = {name: [each for each in speakers[name] if each.id in ids[name]] for name in names}
    every = list(chain.from_iterable(kept.values()))
    heard = dict(zip(every, side_by_side(_heard, every, workers.jobs), strict=True))
    sums = by.step_sums(workers, {each: [each] for each in every}, heard) if by and every else {}
    return {
        name: directions(
            np.vstack([sums.get(each, heard[each].steps.sums) for each in own]).sum(axis=0, dtype=np.float32)
        )
        for name, own in kept.items()
        if sum(heard[each].steps.frames.sum() for each in own) >= LEAST_FRAMES
    }


def _heard(utterance: Utterance) -> Heard:
    return Heard.of(Sound.of(utterance))


def known_names(sums: np.ndarray, embeddings: Mapping[str, np.ndarray], same: float = SAME_VOICE) -> dict[int, str]:
    """Of some of the voices. A name goes to the one that it fits best, if their cosine is at least `same`."""
    cosines = [
        (float(own @ embedding), voice, name)
        for voice, own in enumerate(directions(sums))
        for name, embedding in embeddings.items()
    ]
    names: dict[int, str] = {}
    for cosine, voice, name in sorted(cosines, reverse=True):
        if cosine >= same and voice not in names and name not in names.values():
            names[voice] = name
    return names
