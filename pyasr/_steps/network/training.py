"""Training the network on short stretches of examples."""

import math
import operator
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial, reduce
from itertools import islice

import numpy as np

from pyasr._base.progress import track
from pyasr._model.layers import forward
from pyasr._model.network import STRIDE, Network
from pyasr._steps.network.descent import Adam, Dropout, RateSchedule, branches
from pyasr._steps.network.examples import Example
from pyasr._steps.network.objective import Objective, with_training_outputs, without_training_outputs

STRETCH = 64  # of the network's frames
# A step is always made of the same parts, so that the number of threads changes nothing.
PARTS, STRETCHES = 2, 6
STEP_FRAMES = PARTS * STRETCHES * STRETCH
USUAL_EPOCHS, USUAL_FRAMES = 4, 90_000  # half an hour
RATE = 3e-3
INPUT_DROPOUT, DROPOUT = 0.15, 0.1


def usual_frames(examples: Sequence[Example]) -> float:
    """How many a whole training goes through. With more speech, each is heard less often."""
    return USUAL_EPOCHS * USUAL_FRAMES * (sum(len(each.inputs) for each in examples) / USUAL_FRAMES) ** 0.6


def train_network(
    network: Network, examples: Sequence[Example], frames: float, schedule: RateSchedule, seed: int, jobs: int
) -> Network:
    random, steps = np.random.default_rng(seed), math.ceil(frames / STEP_FRAMES)
    objective, weights = Objective.of(network, examples), with_training_outputs(network)
    input_dropout, dropout = Dropout(INPUT_DROPOUT, random), Dropout(DROPOUT, random)

    def gradients(part: Sequence[Sequence[Example]], own: np.random.Generator) -> list[np.ndarray]:
        inputs = np.concatenate([each.inputs for stretch in part for each in stretch]) * network.scales
        inputs *= input_dropout.mask(inputs, own)
        targets = np.concatenate([each.targets for stretch in part for each in stretch])
        inputs = inputs.reshape(len(part), STRETCH, -1)
        outputs, backward = forward(weights, network.dilations, inputs, partial(dropout.mask, random=own))
        return backward(objective.gradient(outputs, targets.reshape(len(part), STRIDE * STRETCH, -1))[1])[0]

    adam, stretches = Adam(weights), _stretches(examples, random)
    with ThreadPoolExecutor(min(jobs, PARTS)) as pool:
        for step in track(range(steps), "training-network", steps):
            parts = [list(islice(stretches, STRETCHES)) for _ in range(PARTS)]
            found = zip(*pool.map(gradients, parts, branches(random, PARTS)), strict=True)
            adam.step([reduce(operator.iadd, each) for each in found], RATE * schedule.rate(step, steps))
    return replace(network, weights=without_training_outputs(weights, network))


def _stretches(examples: Sequence[Example], random: np.random.Generator) -> Iterator[list[Example]]:
    """Epoch after epoch, the examples are joined in a new order, cut into stretches, and these are shuffled."""
    while True:
        cut: list[list[tuple[Example, int, int]]] = []
        room = 0
        while len(cut) < 2:
            for example in (examples[each] for each in random.permutation(len(examples))):
                first = 0
                while first < len(example.inputs):
                    if not room:
                        cut.append([])
                        room = STRETCH
                    end = min(first + room, len(example.inputs))
                    cut[-1].append((example, first, end))
                    first, room = end, room - (end - first)
        for place in random.permutation(len(cut) - bool(room)):
            yield [each.part(first, end) for each, first, end in cut[place]]
