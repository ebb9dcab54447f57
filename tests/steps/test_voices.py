"""Telling voices apart, on input whose answer is known."""

import hashlib
import itertools

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d
from scipy.special import logsumexp
from scipy.stats import multivariate_normal

from pyasr._core.hmm import weigh_turns
from pyasr._steps.segment.sound import _highest
from pyasr._steps.voices.embeddings import known_names
from pyasr._steps.voices.grouping import Steps, group_steps
from pyasr._steps.voices.learning import learn_space
from pyasr._steps.voices.space import BUNDLED, VoiceSpace, directions
from pyasr._steps.voices.turns import Voices


@pytest.mark.parametrize("seed", range(5))
def test_turns_are_weighed_as_a_list_of_all_ways_would(seed):
    rng = np.random.default_rng(seed)
    scores, changes = rng.normal(0, 3, (6, 3)).astype(np.float32), rng.uniform(0.01, 1, 6).astype(np.float32)
    ways = np.array(list(itertools.product(range(3), repeat=6)))
    moves = changes[1:] / 3 + (1 - changes[1:]) * (np.diff(ways) == 0)
    logs = scores[range(6), ways].sum(axis=1) + np.log(moves).sum(axis=1) - np.log(3)
    total, posteriors = weigh_turns(scores, changes)
    assert total == pytest.approx(logsumexp(logs), abs=1e-4)
    expected = np.exp(logs - logsumexp(logs)) @ (ways[..., None] == range(3)).reshape(len(ways), -1)
    assert posteriors.ravel() == pytest.approx(expected, abs=1e-5)


def conversation(voices, seed):
    """Turns of 1 to 15 seconds."""
    rng = np.random.default_rng(seed)
    truth = np.repeat(np.arange(24) % voices, rng.integers(10, 150, 24))
    sums = 10 * (rng.normal(size=(voices, 64))[truth] + rng.normal(0, 2.5, (len(truth), 64)))
    return truth, Steps(
        sums.astype(np.float32), np.full(len(truth), 10, np.float32), np.full(len(truth), 0.005, np.float32)
    )


@pytest.mark.parametrize("voices", [1, 2, 4])
@pytest.mark.parametrize("is_known", [True, False])
def test_steps_go_to_their_voices(voices, is_known):
    truth, steps = conversation(voices, seed=voices)
    assert np.mean(group_steps(steps, voices if is_known else None) == truth) > 0.98


def test_a_number_that_is_given_holds():
    assert [group_steps(conversation(4, 0)[1], count).max() + 1 for count in (1, 2, 3)] == [1, 2, 3]


def test_a_brief_voice_is_adapted_to_as_the_nearest():
    sums = np.array([[1, 0], [0, 1], [0.9, 0.3]])
    assert Voices([], sums, np.array([2000, 5000, 200])).adapted_as() == [1, 0, 1]
    assert Voices([], sums, np.array([20, 50, 30])).adapted_as() == [0, 0, 0]


def test_a_name_goes_to_one_voice_and_to_no_stranger():
    prints = {"Ana": np.array([1.0, 0, 0]), "Ben": np.array([0, 1.0, 0])}
    assert known_names(np.array([[5, 0, 1], [9, 0, 0], [0, 1, 9]]), prints) == {1: "Ana"}


def test_a_learnt_space_heeds_the_voice_and_not_the_sounds(tmp_path):
    rng = np.random.default_rng(0)
    sounds = rng.normal(0, 4, (8, 6))

    def say(voice, frames):
        return (sounds[rng.integers(8, size=frames // 20).repeat(20)] + voice + rng.normal(size=(frames, 6))).astype(
            np.float32
        )

    space = learn_space([say(rng.normal(0, 0.5, 6), 600) for _ in range(100)], 16, 10, 6)
    first, second = (
        directions(space.sums(frames, np.ones(frames.shape[:2], bool)))
        for frames in np.array([[say(voice, 400), say(voice, 400)] for voice in rng.normal(0, 0.5, (10, 6))]).swapaxes(
            0, 1
        )
    )
    assert ((first @ second.T).argmax(axis=1) == range(10)).mean() >= 0.9


def test_the_backgrounds_posteriors_are_those_of_its_gaussians():
    background = VoiceSpace.bundled().background
    frames = background.means[:5] + background.deviations[5:10]
    gaussians = map(multivariate_normal, background.means, background.deviations**2)
    logs = np.array([each.logpdf(frames) for each in gaussians]).T + np.log(background.weights)
    assert background.posteriors(frames) == pytest.approx(np.exp(logs - logsumexp(logs, axis=1)[:, None]), abs=1e-3)


def test_the_space_of_saved_embeddings_stays_as_it_is():
    assert hashlib.sha256(BUNDLED.read_bytes()).hexdigest()[:16] == "ea4a553a815aa06c"


@pytest.mark.parametrize(("count", "width"), [(1, 150), (40, 1), (40, 7), (400, 150)])
def test_the_highest_level_nearby_is_scipys(count, width):
    levels = np.random.default_rng(0).normal(size=count)
    assert np.array_equal(_highest(levels, width), maximum_filter1d(levels, width, mode="nearest"))
