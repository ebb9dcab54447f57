"""Training the encoder together with the network. PyTorch serves for the encoder's gradient alone."""

import math
import operator
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, reduce
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import torch

from pyasr._base.errors import InputError
from pyasr._base.progress import track
from pyasr._corpus import AudioSource, UnusableError, read_samples
from pyasr._features import FrontEnd
from pyasr._features.perturbation import perturbed
from pyasr._features.pitch import PITCH_FEATURES
from pyasr._features.tunable import tunable
from pyasr._model.layers import forward
from pyasr._model.network import STRIDE, Network
from pyasr._steps.network.descent import BETAS, Adam, Course, Dropout, branches
from pyasr._steps.network.examples import Example, Target
from pyasr._steps.network.objective import Objective, with_training_outputs, without_training_outputs
from pyasr._steps.network.training import DROPOUT

PARTS, PART_FRAMES = 4, 150  # a step is always made of the same parts, so that the number of threads changes nothing
LONGEST = 400  # frames; longer utterances are cut, as attention is slow
ENCODER_RATE, NETWORK_RATE = 3e-4, 1e-3
INPUT_DROPOUT = 0.1
WITHOUT_FEATURES = 0.5  # the share of utterances in which the encoder must do without the Gaussians' features
DRIFT_FRAMES, SPEAKER_FRAMES = 3000, 1000  # over which the means of the changing states are followed


class _Gradients(NamedTuple):
    encoder: Sequence[torch.Tensor]
    network: list[np.ndarray]
    drifts: list[
        tuple[str, int, np.ndarray]
    ]  # a speaker, frames of speech, and how far their mean was from the one assumed


class _Means:
    """Each speaker's mean state, which moves as the encoder learns."""

    def __init__(self, drift: np.ndarray) -> None:
        self.drift, self._own = drift.copy(), dict[str, np.ndarray]()

    def of(self, example: Example) -> np.ndarray:
        return example.mean_state + self.drift + self._own.get(example.utterance.speaker, 0)

    def follow(self, speaker: str, frames: int, error: np.ndarray) -> None:
        self.drift += error * (frames / (frames + DRIFT_FRAMES))
        self._own[speaker] = self._own.get(speaker, 0) + error * (frames / (frames + SPEAKER_FRAMES))


class _Tuner:
    def __init__(
        self,
        network: Network,
        examples: Sequence[Example],
        centre: np.ndarray,
        frame_shift: float,
        random: np.random.Generator,
    ) -> None:
        assert network.encoder is not None
        self.network, self.front_end, self.frame_shift = network, network.encoder, STRIDE * frame_shift
        self.encoder = tunable(network.encoder).to(_device())
        self.parameters = [each for each in self.encoder.parameters() if each.requires_grad]
        self.objective, self.weights = Objective.of(network, examples), with_training_outputs(network)
        self.input_dropout, self.dropout = Dropout(INPUT_DROPOUT, random), Dropout(DROPOUT, random)
        self.means = _Means(network.centre - centre)

    def gradients(self, part: Sequence[Example], random: np.random.Generator) -> _Gradients:
        dim, step = self.encoder.dim, self.frame_shift / self.front_end.frame_shift
        states = self.encoder([_samples(each, self.front_end, self.frame_shift) for each in part], random)
        rows = (
            np.minimum((np.arange(len(each.inputs)) + 0.5) * step, len(own) - 1).astype(int)
            for each, own in zip(part, states, strict=True)
        )
        heard = torch.cat([own[chosen] for own, chosen in zip(states, rows, strict=True)])
        inputs, drifts = np.concatenate([each.inputs for each in part], dtype=np.float32), []
        factors = self.network.scales * self.input_dropout.mask(inputs, random)
        values, edges = heard.detach().cpu().numpy(), np.cumsum([0, *(len(each.inputs) for each in part)])
        features = slice(dim, inputs.shape[1] - STRIDE * PITCH_FEATURES * self.network.hears_pitch)
        for example, (first, end) in zip(part, pairwise(edges), strict=True):
            new, is_speech = values[first:end] - self.means.of(example), example.targets[::STRIDE, Target.POSITION] >= 0
            if is_speech.any():  # the untuned states have the same phones, so what differs is the mean
                drifts.append(
                    (
                        example.utterance.speaker,
                        int(is_speech.sum()),
                        (new - inputs[first:end, :dim])[is_speech].mean(axis=0),
                    )
                )
            inputs[first:end, :dim] = new
            factors[first:end, features] *= random.random() >= WITHOUT_FEATURES
        outputs, backward = forward(self.weights, (inputs * factors)[None], partial(self.dropout.mask, random=random))
        targets = np.concatenate([each.targets for each in part])
        of_network, of_first = backward(self.objective.gradient(outputs, targets[None])[1])
        of_states = (of_first @ self.weights[0][:dim].T) * factors[:, :dim]
        of_states -= of_states.mean(axis=0)  # the mean is taken out, so moving it gains nothing
        pull = torch.from_numpy(of_states).to(heard.device)
        of_encoder = torch.autograd.grad(heard, self.parameters, pull, materialize_grads=True, allow_unused=True)
        return _Gradients(of_encoder, of_network, drifts)


def tune_network(
    network: Network,
    examples: Sequence[Example],
    frames: float,
    course: Course,
    seed: int,
    jobs: int,
    centre: np.ndarray,
    frame_shift: float,
) -> Network:
    """The examples were made with the untuned encoder, whose mean state is `centre`."""
    random, steps = np.random.default_rng(seed), math.ceil(frames / (PARTS * PART_FRAMES))
    tuner = _Tuner(network, examples, centre, frame_shift, random)
    adam, batches = Adam(tuner.weights), _batches(examples, random)
    shares = [range(first, len(tuner.parameters), PARTS) for first in range(PARTS)]
    is_fused = tuner.encoder.device.type != "mps"
    optimizers = [torch.optim.Adam([tuner.parameters[i] for i in own], betas=BETAS, fused=is_fused) for own in shares]

    def descend(share: range, optimizer: torch.optim.Optimizer, found: Sequence[_Gradients], rate: float) -> None:
        for place in share:
            tuner.parameters[place].grad = reduce(operator.iadd, (each.encoder[place] for each in found)).contiguous()
        optimizer.param_groups[0]["lr"] = rate
        optimizer.step()
        optimizer.zero_grad()

    threads = min(jobs, PARTS) if tuner.encoder.device.type == "cpu" else 1
    with _one_thread_each(), ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,)) as pool:
        done, label = 0, "Tuning the encoder"
        for step in track(range(steps), label, steps):
            if done > step * PARTS * PART_FRAMES:  # whole utterances made the earlier steps longer
                continue
            parts, rate = next(batches), course.rate(step, steps)
            found = list(pool.map(tuner.gradients, parts, branches(random, PARTS)))
            updates = pool.map(partial(descend, found=found, rate=ENCODER_RATE * rate), shares, optimizers)
            adam.step(
                [reduce(operator.iadd, each) for each in zip(*(own.network for own in found), strict=True)],
                NETWORK_RATE * rate,
            )
            for drift in (each for own in found for each in own.drifts):
                tuner.means.follow(*drift)
            list(updates)
            done += sum(len(each.inputs) for part in parts for each in part)
    weights = without_training_outputs(tuner.weights, network)
    return replace(network, encoder=tuner.encoder.tuned(), centre=centre + tuner.means.drift, weights=weights)


def _device() -> str:
    return "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"


@contextmanager
def _one_thread_each() -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def _batches(examples: Sequence[Example], random: np.random.Generator) -> Iterator[list[list[Example]]]:
    """The parts of each step. They are of about one length, so that no thread waits long for another."""
    parts = _parts(examples, random)
    while True:
        some = sorted(islice(parts, 8 * PARTS), key=lambda part: -sum(len(each.inputs) for each in part))
        for first in random.permutation(range(0, len(some), PARTS)):
            yield some[first : first + PARTS]


def _parts(examples: Sequence[Example], random: np.random.Generator) -> Iterator[list[Example]]:
    part: list[Example] = []
    while True:
        pieces = [piece for example in examples for piece in _pieces(example, random)]
        for place in random.permutation(len(pieces)):
            part.append(pieces[place])
            if sum(len(each.inputs) for each in part) >= PART_FRAMES:
                yield part
                part = []


def _pieces(example: Example, random: np.random.Generator) -> list[Example]:
    count = math.ceil(len(example.inputs) / LONGEST)
    places = np.arange(count + 1) + np.pad(random.uniform(-0.2, 0.2, count - 1), 1)
    return [
        example.part(first, end) for first, end in pairwise(np.rint(places * len(example.inputs) / count).astype(int))
    ]


def _samples(example: Example, front_end: FrontEnd, frame_shift: float) -> np.ndarray:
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
