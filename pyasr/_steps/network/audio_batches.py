"""Examples as an encoder is tuned on them: whole utterances with their samples, a few at a time."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from pyasr._base.errors import InputError
from pyasr._corpus import AudioSource, UnusableError, read_samples
from pyasr._features import FrontEnd
from pyasr._features.perturbation import perturbed
from pyasr._steps.network.examples import Example

PARTS, PART_FRAMES = 4, 120  # a step is always made of the same parts, so that the number of threads changes nothing
LONGEST = 300  # frames; longer utterances are cut, so that a step stays short
MARGINS = 30  # frames of silence that Whisper hears around each utterance


def cost(part: Sequence[Example]) -> int:
    """In frames that go through the encoder."""
    return sum(len(each.inputs) + MARGINS for each in part)


def batches(examples: Sequence[Example], random: np.random.Generator) -> Iterator[list[list[Example]]]:
    """The parts of each step. They are of about one length, so that no thread waits long for another."""
    parts = _parts(examples, random)
    while True:
        some = sorted(islice(parts, 8 * PARTS), key=cost)
        for first in random.permutation(range(0, len(some), PARTS)):
            yield some[first : first + PARTS]


def _parts(examples: Sequence[Example], random: np.random.Generator) -> Iterator[list[Example]]:
    part: list[Example] = []
    while True:
        pieces = [piece for example in examples for piece in _pieces(example, random)]
        for place in random.permutation(len(pieces)):
            part.append(pieces[place])
            if cost(part) >= PART_FRAMES:
                yield part
                part = []


def _pieces(example: Example, random: np.random.Generator) -> list[Example]:
    count = math.ceil(len(example.inputs) / LONGEST)
    places = np.arange(count + 1) + np.pad(random.uniform(-0.2, 0.2, count - 1), 1)
    return [
        example.part(first, end) for first, end in pairwise(np.rint(places * len(example.inputs) / count).astype(int))
    ]


def samples_of(example: Example, front_end: FrontEnd, frame_shift: float) -> np.ndarray:
    utterance, rate = example.utterance, front_end.rate
    assert isinstance(utterance.source, AudioSource)
    try:
        samples = read_samples(utterance.source, utterance.start, utterance.end, rate)
    except UnusableError as error:
        raise InputError(f'"{utterance.id}" is no longer as it was when this run began: {error}.') from None
    if utterance.perturbation is not None:
        samples = perturbed(samples, rate, utterance.perturbation)
    first, count = (round(frames * frame_shift * rate) for frames in (example.first, len(example.inputs)))
    return np.pad(samples[first : first + count], (0, count - len(samples[first : first + count])))
