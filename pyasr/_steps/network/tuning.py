"""Training the encoder together with the network. PyTorch serves for the encoder's gradient alone."""

import math
import operator
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch

from pyasr._base.arrays import nearest_rows, starts_of
from pyasr._base.progress import track
from pyasr._features.pitch import PITCH_FEATURES
from pyasr._features.tunable import tunable
from pyasr._model.layers import forward
from pyasr._model.network import STRIDE, Network
from pyasr._steps.network.audio_batches import PART_FRAMES, PARTS, batches, cost, samples_of
from pyasr._steps.network.descent import BETAS, Adam, Dropout, RateSchedule, branches
from pyasr._steps.network.examples import Example, Target
from pyasr._steps.network.objective import Objective, with_training_outputs, without_training_outputs
from pyasr._steps.network.training import DROPOUT

ENCODER_RATE, NETWORK_RATE = 2e-4, 1e-3
INPUT_DROPOUT = 0.1
WITHOUT_FEATURES = 0.5  # the share of utterances in which the encoder must do without the Gaussians' features
DRIFT_FRAMES, SPEAKER_FRAMES = 3000, 1000  # over which the means of the changing states are followed


class _Drift(NamedTuple):
    speaker: str
    frames: int  # of speech
    errors: np.ndarray  # their sum, against the mean that was assumed


class _Gradients(NamedTuple):
    encoder: Sequence[torch.Tensor]
    network: list[np.ndarray]
    drifts: list[_Drift]


class _Means:
    """Each speaker's mean state, which moves as the encoder learns."""

    def __init__(self, drift: np.ndarray) -> None:
        self.drift, self._own = drift.copy(), dict[str, np.ndarray]()

    def of(self, example: Example) -> np.ndarray:
        return example.mean_state + self.drift + self._own.get(example.utterance.speaker, 0)

    def follow(self, found: _Drift) -> None:
        self.drift += found.errors / (found.frames + DRIFT_FRAMES)
        self._own[found.speaker] = self._own.get(found.speaker, 0) + found.errors / (found.frames + SPEAKER_FRAMES)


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
        dim, heard = self.encoder.dim, self._states(part, random)
        inputs = np.concatenate([each.inputs for each in part], dtype=np.float32)
        factors = self.network.scales * self.input_dropout.mask(inputs, random)
        features = slice(dim, inputs.shape[1] - STRIDE * PITCH_FEATURES * self.network.hears_pitch)
        values, drifts = heard.detach().cpu().numpy(), []
        for example, (first, end) in zip(part, pairwise(starts_of([len(each.inputs) for each in part])), strict=True):
            inputs[first:end, :dim] = values[first:end] - self.means.of(example)
            factors[first:end, features] *= random.random() >= WITHOUT_FEATURES
            # The untuned states are of the same phones, so what differs on average is the mean.
            changes = (inputs[first:end] - example.inputs)[example.targets[::STRIDE, Target.POSITION] >= 0, :dim]
            drifts.append(_Drift(example.utterance.speaker, len(changes), changes.sum(axis=0)))
        dropout = partial(self.dropout.mask, random=random)
        outputs, backward = forward(self.weights, self.network.dilations, (inputs * factors)[None], dropout)
        targets = np.concatenate([each.targets for each in part])
        of_network, of_first = backward(self.objective.gradient(outputs, targets[None])[1])
        of_states = (of_first @ self.weights[0][:dim].T) * factors[:, :dim]
        of_states -= of_states.mean(axis=0)  # the mean is taken out, so moving it gains nothing
        pull = torch.from_numpy(of_states).to(heard.device)
        of_encoder = torch.autograd.grad(heard, self.parameters, pull, materialize_grads=True, allow_unused=True)
        return _Gradients(of_encoder, of_network, drifts)

    def _states(self, part: Sequence[Example], random: np.random.Generator) -> torch.Tensor:
        """A row for each of the network's frames."""
        states = self.encoder([samples_of(each, self.front_end, self.frame_shift) for each in part], random)
        step = self.frame_shift / self.front_end.frame_shift
        rows = (nearest_rows(len(own), len(each.inputs), step) for each, own in zip(part, states, strict=True))
        return torch.cat([own[chosen] for own, chosen in zip(states, rows, strict=True)])


def tune_network(
    network: Network,
    examples: Sequence[Example],
    frames: float,
    schedule: RateSchedule,
    seed: int,
    jobs: int,
    centre: np.ndarray,
    frame_shift: float,
) -> Network:
    """The examples were made with the untuned encoder, whose mean state is `centre`."""
    random, steps = np.random.default_rng(seed), math.ceil(frames / (PARTS * PART_FRAMES))
    tuner = _Tuner(network, examples, centre, frame_shift, random)
    adam, source = Adam(tuner.weights), batches(examples, random)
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
        done = 0
        for step in track(range(steps), "tuning-encoder", steps):
            if done > step * PARTS * PART_FRAMES:  # whole utterances made the earlier steps longer
                continue
            parts, rate = next(source), schedule.rate(step, steps)
            found = list(pool.map(tuner.gradients, parts, branches(random, PARTS)))
            updates = pool.map(partial(descend, found=found, rate=ENCODER_RATE * rate), shares, optimizers)
            adam.step(
                [reduce(operator.iadd, each) for each in zip(*(own.network for own in found), strict=True)],
                NETWORK_RATE * rate,
            )
            for drift in (each for own in found for each in own.drifts):
                tuner.means.follow(drift)
            list(updates)
            done += sum(map(cost, parts))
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
