"""A network before it is trained: its classes, the scales of its inputs, and its first weights."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pyasr._features import FrontEnd, same_front_end
from pyasr._features.pitch import PITCH_FEATURES
from pyasr._model.layers import USUAL_DILATIONS, random_weights
from pyasr._model.network import EDGES, NO_TONE, STRIDE, Network
from pyasr._model.questions import STATES, untagged
from pyasr._phones.tones import tone_of, toneless
from pyasr._steps.network.examples import Example, Target

WIDTH = 192
PITCH_GAIN = 2.0  # or its few inputs would be lost among the encoder's
SAMPLED_EXAMPLES = 300  # for the scales


def sounds_and_tones(units: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """A number of each kind for each unit. A sound that has only one tone has none to tell apart."""
    plain = [toneless(untagged(unit)) for unit in units]
    marks = [tone_of(untagged(unit)) for unit in units]
    borne = defaultdict(set)
    for sound, mark in zip(plain, marks, strict=True):
        borne[sound].add(mark)
    sounds, tones = list(borne), sorted({mark for own in borne.values() if len(own) > 1 for mark in own})
    by_unit = [
        tones.index(mark) if len(borne[sound]) > 1 else NO_TONE for sound, mark in zip(plain, marks, strict=True)
    ]
    return np.array([sounds.index(each) for each in plain], np.int32), np.array(by_unit, np.int32)


def untrained(
    units: Sequence[str],
    encoder: FrontEnd | None,
    hears_pitch: bool,
    centre: np.ndarray,
    examples: Sequence[Example],
    source: Network | None,
) -> Network:
    """It takes what it can from the `source` network, which is over the same units."""
    sounds, tones = sounds_and_tones(units)
    frames = sum(np.bincount(each.targets[:, Target.STATE] // STATES, minlength=len(units)) for each in examples)
    shares = np.bincount(tones + 1, frames)[1:] + 1
    outputs = STATES * (sounds.max() + 1) + len(shares) + EDGES
    width, dilations = (WIDTH, USUAL_DILATIONS) if source is None else (source.weights[0].shape[1], source.dilations)
    weights = random_weights(
        examples[0].inputs.shape[1], width, STRIDE * outputs, np.random.default_rng(0), len(dilations)
    )
    if source is None or not _hears_alike(source, encoder, hears_pitch):
        scales = _scales(examples, hears_pitch)
    else:
        scales, weights[:-1] = source.scales, source.weights[:-1]
        old, new = (each[-1].reshape(width + 1, STRIDE, -1) for each in (source.weights, weights))
        for state in range(STATES):
            new[:, :, STATES * sounds + state] = old[:, :, STATES * source.sounds + state]
        new[:, :, -EDGES:] = old[:, :, -EDGES:]
    shares = (shares / max(shares.sum(), 1)).astype(np.float32)
    return Network(encoder, hears_pitch, centre, scales, tuple(weights), sounds, tones, shares, dilations=dilations)


def _hears_alike(network: Network, encoder: FrontEnd | None, hears_pitch: bool) -> bool:
    if network.encoder is None or encoder is None:
        return network.encoder is encoder and network.hears_pitch == hears_pitch
    return same_front_end(network.encoder, encoder) and network.hears_pitch == hears_pitch


def _scales(examples: Sequence[Example], hears_pitch: bool) -> np.ndarray:
    sample = [each.inputs for each in examples[:: 1 + len(examples) // SAMPLED_EXAMPLES]]
    squares = sum(np.square(each, dtype=np.float32).sum(axis=0) for each in sample) / sum(map(len, sample))
    scales = 1 / np.sqrt(np.maximum(squares, 1e-5))
    if hears_pitch:
        scales[-STRIDE * PITCH_FEATURES :] *= PITCH_GAIN
    return scales.astype(np.float32)
