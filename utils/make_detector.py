"""Train the network that tells speech from pauses and noise.

usage: make_detector.py LANGUAGES_TOML OUT.npz

The languages are those of seed-mfcc, whose alignment of the clean speech gives the labels.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import pyasr
from pyasr._base.arrays import sigmoid
from pyasr._corpus import AudioSource, read_languages, read_samples
from pyasr._corpus.audio.samples import in_memory
from pyasr._features.perturbation import perturbed
from pyasr._model.layers import forward, random_weights
from pyasr._model.questions import STATES
from pyasr._steps.network.descent import Adam, RateSchedule
from pyasr._steps.segment.detector import DILATIONS, STRIDE, detector_inputs
from pyasr._steps.segment.sound import RATE, STEP, Sound
from pyasr._steps.shards.augmentation import perturbation

UTTERANCES, JOINED, COPIES = 48, 4, 3  # of each language; in one recording; of each recording
USUAL_PAUSE = 100  # steps, added after each utterance
WIDTH, STEPS, STRETCHES, STRETCH, LEARNING_RATE = 32, 4000, 16, 128, 5e-3


def recordings(languages: Path, random: np.random.Generator) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The inputs and labels of each."""
    model, width = pyasr.Model.load("seed-mfcc"), round(RATE * STEP)
    for language in read_languages(languages, None):
        assert language.corpus is not None
        speech, said = pyasr.Speech.read(language.corpus, need_text=True), []
        speech = speech[:: max(len(speech) // UTTERANCES, 1)]
        for each, aligned in zip(speech, model.align(speech, language=language.name, adapt=False), strict=True):
            assert isinstance(each.source, AudioSource)
            if (labels := aligned.states >= STATES).any():
                samples = read_samples(each.source, each.start, each.end, RATE)[: width * len(labels)]
                steps = len(labels) + int(random.exponential(USUAL_PAUSE))
                samples = np.pad(samples / (20 * samples.std()), (0, width * steps - len(samples)))
                said.append((samples, np.pad(labels, (0, steps - len(labels)))))
        for first in range(0, len(said), JOINED):
            clean, labels = map(np.concatenate, zip(*said[first : first + JOINED], strict=True))
            for _ in range(COPIES):
                how = replace(perturbation(int(random.integers(1 << 32)), faster=False), speed=1)
                # The pauses count in a recording's level, so the same share of noise is weaker here than in a copy.
                samples = perturbed(clean, RATE, replace(how, noise=1.5 * how.noise))
                sound = Sound.of(in_memory(samples, RATE, name="", speaker=""))
                inputs = detector_inputs(sound.heard, sound.cepstra, np.quantile(sound.heard, 0.98))
                yield inputs, labels[::STRIDE][: len(inputs)]


def trained(inputs: np.ndarray, labels: np.ndarray, random: np.random.Generator) -> list[np.ndarray]:
    weights = random_weights(inputs.shape[1], WIDTH, 1, random, len(DILATIONS))
    adam = Adam(weights)
    for step in range(STEPS):
        rows = random.integers(len(inputs) - STRETCH, size=(STRETCHES, 1)) + np.arange(STRETCH)
        odds, backward = forward(weights, DILATIONS, inputs[rows])
        gradient = (sigmoid(odds) - labels[rows].reshape(-1, 1)).astype(np.float32)
        adam.step(backward(gradient)[0], LEARNING_RATE * RateSchedule().rate(step, STEPS))
    return weights


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    random = np.random.default_rng(0)
    inputs, labels = map(np.concatenate, zip(*recordings(Path(sys.argv[1]), random), strict=True))
    np.savez(sys.argv[2], *trained(inputs, labels, random))
