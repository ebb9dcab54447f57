"""Dialogues joined from the utterances of several speakers, and how much of one goes to the right voice."""

import random
from collections.abc import Container, Mapping, Sequence
from itertools import cycle, product
from pathlib import Path

import numpy as np
import soundfile
from scipy.optimize import linear_sum_assignment

from pyasr._corpus import AudioSource, Utterance, read_samples
from pyasr._output import Interval

RATE = 16000
TURN_SECONDS, GAP_SECONDS = (1.0, 15.0), (0.0, 0.5)
LEAST_SECONDS = 30  # of a speaker who may take part
_STEP = 0.01


def speakers_of(utterances: Sequence[Utterance]) -> dict[str, list[Utterance]]:
    found: dict[str, list[Utterance]] = {}
    for each in utterances:
        found.setdefault(each.speaker, []).append(each)
    return {name: own for name, own in found.items() if sum(each.duration for each in own) >= LEAST_SECONDS}


def join(
    speakers: Mapping[str, Sequence[Utterance]], seconds: float, chance: random.Random, path: Path
) -> list[Interval]:
    """Write a dialogue, and return its turns. It ends early if all but one have said everything: nothing is repeated.

    Every speaker has one of the first turns, and a turn's last utterance is cut off where the turn ends.
    """
    unsaid = {name: chance.sample(own, len(own)) for name, own in speakers.items()}
    turns: list[Interval] = []
    with soundfile.SoundFile(path, "w", RATE, 1) as sound:
        for number, first in enumerate(cycle(speakers)):
            others = [
                name
                for name, own in unsaid.items()
                if own and (len(unsaid) == 1 or not turns or name != turns[-1].label)
            ]
            if not others or sound.frames > seconds * RATE:
                break
            name, start = first if number < len(speakers) else chance.choice(others), sound.frames
            end = start + round(chance.uniform(*TURN_SECONDS) * RATE)
            while unsaid[name] and sound.frames < end:
                each = unsaid[name].pop()
                assert isinstance(each.source, AudioSource)
                sound.write(read_samples(each.source, each.start, each.end, RATE)[: end - sound.frames])
            turns.append(Interval(start / RATE, sound.frames / RATE, name))
            sound.write(np.zeros(round(chance.uniform(*GAP_SECONDS) * RATE)))
    return turns


def right_share(true: Sequence[Interval], found: Sequence[Interval]) -> float:
    """Of the true turns' time, pauses within them included, when voices are paired one to one as best they can be."""
    steps = round(max(turn.end for turn in (*true, *found)) / _STEP)
    said, heard = _by_voice(true, steps), _by_voice(found, steps)
    shared = said @ heard.T
    return float(shared[linear_sum_assignment(shared, maximize=True)].sum() / said.sum())


def named_shares(true: Sequence[Interval], found: Sequence[Interval], names: Container[str]) -> tuple[float, float]:
    """Of the true turns' time, what has its speaker's name, and what has another of the names."""
    seconds = [0.0, 0.0]
    for said, heard in product(true, (turn for turn in found if turn.label in names)):
        seconds[said.label != heard.label] += max(min(said.end, heard.end) - max(said.start, heard.start), 0)
    total = sum(turn.end - turn.start for turn in true)
    return seconds[0] / total, seconds[1] / total


def _by_voice(turns: Sequence[Interval], steps: int) -> np.ndarray:
    names = sorted({turn.label for turn in turns})
    rows = np.zeros((len(names), steps))
    for start, end, name in turns:
        rows[names.index(name), round(start / _STEP) : round(end / _STEP)] = 1
    return rows
