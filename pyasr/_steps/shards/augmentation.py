"""More training speech, made from what there is: each copy of a speaker passes for a new one."""

import zlib
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import accumulate, groupby

import numpy as np

from pyasr._base.errors import InputError
from pyasr._corpus import Perturbation, Skipped, Utterance
from pyasr._features import FrontEnd, as_encoder
from pyasr._steps.shards.speech import Item

SPEED_CHANGE = (0.05, 0.13)
REVERBERATION_SECONDS = (0.2, 0.8)
DECIBELS_OVER_NOISE = (0, 25)
ROOMS, NOISES, CHANNELS = 0.35, 0.7, 0.5  # the shares of the conditions that have one
CONDITION_SECONDS = 30  # of a copy under one condition: enough to adapt to
ENOUGH_SECONDS = 45 * 60
ENOUGH_FOR_ENCODER = 30 * 60  # which must run over every copy
MOST_COPIES = 4
_COPY = "\0"  # ends the id of a copy, and of nothing that a user can name


def usual_copies(utterances: Sequence[Utterance], front_end: FrontEnd) -> int:
    """As many as bring the speech to about ENOUGH_SECONDS. Precomputed features cannot be perturbed."""
    if not all(each.rate for each in utterances):
        return 0
    seconds = sum(each.duration for each in utterances)
    enough = ENOUGH_FOR_ENCODER if as_encoder(front_end).is_reduced else ENOUGH_SECONDS
    return int(np.clip(round(enough / seconds) - 1, 0, MOST_COPIES))


def worth(copies: int) -> float:
    """What a frame counts for against a prior, when each has this many copies."""
    return (1 + copies) ** -0.65


def originals(skipped: Sequence[Skipped]) -> list[Skipped]:
    """Users need not hear of a copy that was of no use."""
    return [each for each in skipped if not each.id.endswith(_COPY)]


def with_copies(ids: Set[str]) -> frozenset[str]:
    return frozenset({*ids, *(name + _COPY for name in ids)})


def augmented(items: Sequence[Item], copies: int) -> list[Item]:
    """The items and their copies, still by language and speaker. Each condition of a copy is a speaker of its own."""
    if copies and not all(item.utterance.rate for item in items):
        raise InputError("--augment changes the audio, and this corpus has only features: leave it out.")
    result = []
    for (language, speaker), run in groupby(items, lambda item: (item.language, item.utterance.speaker)):
        own = list(run)
        result += own
        ends = list(accumulate(item.utterance.duration for item in own))
        conditions = max(round(ends[-1] / CONDITION_SECONDS), 1)
        for copy in range(1, copies + 1):
            for item, end in zip(own, ends, strict=True):
                # So speech that is added at the end leaves the earlier copies, and their cached frames, as they were.
                number = min(int((end - item.utterance.duration / 2) / CONDITION_SECONDS), conditions - 1)
                seed = zlib.crc32(ascii((language, speaker, copy, number)).encode())
                name, voice = item.utterance.id + _COPY, f"{speaker} {copy} {number}{_COPY}"
                how = perturbation(seed, faster=(copy + number) % 2 == 0)
                result.append(
                    replace(item, utterance=replace(item.utterance, id=name, speaker=voice, perturbation=how))
                )
    return result


def perturbation(seed: int, faster: bool) -> Perturbation:
    random = np.random.default_rng(seed)
    return Perturbation(
        speed=round(1 + (1 if faster else -1) * random.uniform(*SPEED_CHANGE), 2),
        reverberation=round(random.uniform(*REVERBERATION_SECONDS), 2) * (random.random() < ROOMS),
        noise=round(10 ** (-random.uniform(*DECIBELS_OVER_NOISE) / 20), 3) * (random.random() < NOISES),
        seed=seed,
        channel=random.random() < CHANNELS,
    )
