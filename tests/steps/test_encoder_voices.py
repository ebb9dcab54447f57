"""Telling voices apart in an encoder's states, on input whose answer is known."""

import hashlib

import numpy as np
import pytest

from pyasr._model.bundled import as_model
from pyasr._steps.voices import encoder_space
from pyasr._steps.voices.encoder_learning import learn_encoder_space
from pyasr._steps.voices.encoder_space import space_name, step_sums
from pyasr._steps.voices.grouping import Steps
from pyasr._steps.voices.space import directions
from pyasr._steps.voices.splitting import Spread, split_steps

SPREAD = Spread(np.ones(32, np.float32), 32, 20)


def conversation(voices, seed, distance=1.5, turns=24):
    """Turns of 1 to 15 seconds, in a room that moves all voices far more than they differ."""
    rng = np.random.default_rng(seed)
    truth = np.repeat(np.arange(turns) % voices, rng.integers(10, 150, turns))
    means = 10 * rng.normal(size=32) + distance * rng.normal(size=(voices, 32))
    sums = 10 * (means[truth] + rng.normal(0, 10**0.5, (len(truth), 32)))
    return truth, Steps(*(np.float32(each) for each in (sums, np.full(len(truth), 10), np.full(len(truth), 0.005))))


@pytest.mark.parametrize("voices", [1, 2, 4])
@pytest.mark.parametrize("is_known", [True, False])
def test_steps_go_to_their_voices(voices, is_known):
    truth, steps = conversation(voices, seed=voices)
    assert np.mean(split_steps(steps, SPREAD, voices if is_known else None) == truth) > 0.98


def test_a_slight_difference_is_no_second_voice_however_long_it_lasts():
    truth, steps = conversation(2, 0, distance=0.35, turns=200)
    assert not split_steps(steps, SPREAD).any()
    assert np.mean(split_steps(steps, SPREAD, 2) == truth) > 0.9


@pytest.mark.parametrize(("change", "voices"), [(0.005, 1), (0.1, 2)])
def test_short_turns_are_voices_only_with_pauses_between_them(change, voices):
    rng, truth = np.random.default_rng(0), np.arange(1200) // 6 % 2
    sums = 10 * (3 * rng.normal(size=(2, 32))[truth] + rng.normal(0, 10**0.5, (len(truth), 32)))
    changes = np.where(np.diff(truth, prepend=0), change, 0.005)
    steps = Steps(*(np.float32(each) for each in (sums, np.full(len(truth), 10), changes)))
    assert np.mean(split_steps(steps, SPREAD) == truth % voices) > 0.98


@pytest.mark.parametrize("count", [0, 1, 15])
def test_too_little_speech_is_one_voice(count):
    steps = Steps(*(each[:count] for each in conversation(2, 0)[1]))
    assert split_steps(steps, SPREAD, 3).tolist() == [0] * count


def test_a_step_sums_the_states_of_its_speech():
    is_speech = np.array([[1] * 10, [0] * 7 + [1] * 3], bool)
    sums, frames = step_sums(np.arange(9.0)[:, None], 0.02, is_speech)
    assert (sums.ravel().tolist(), frames.tolist()) == ([2 * (0 + 1 + 2 + 3 + 4), 8 + 8 + 8], [10, 3])


def test_a_learnt_space_heeds_the_voice_and_not_the_channel():
    rng, channel = np.random.default_rng(0), np.repeat([0, 2], 10)

    def say(voice, room):
        return 10 * (voice + room + rng.normal(0, 1, (40, 20))), np.full(40, 10.0)

    source = ((rng.normal(size=20), channel * rng.normal(size=20)) for _ in range(200))
    speakers, shifts = [[say(*each), say(*each)] for each in source], 1.4 * channel * rng.normal(size=(200, 20))
    space, voices = learn_encoder_space(speakers, shifts, 20, 0.8, 10), rng.normal(size=(20, 20))
    first, second = (
        directions(
            np.array([say(each, channel * rng.normal(size=20))[0].mean(axis=0) / 10 for each in voices])
            @ space.projection
            - space.centre
        )
        for _ in range(2)
    )
    assert ((first @ second.T).argmax(axis=1) == range(20)).mean() >= 0.9


@pytest.mark.parametrize(
    ("seed", "digest"), [("seed-w2v-bert", "13012daedcb75ac8"), ("seed-whisper", "e181b0893b105ac6")]
)
def test_the_spaces_of_saved_embeddings_stay_as_they_are(seed, digest):
    path = encoder_space._file(space_name(as_model(seed).acoustic.front_end))
    assert hashlib.sha256(path.read_bytes()).hexdigest()[:16] == digest
