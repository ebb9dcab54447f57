"""What the Gaussians and the network are given of an encoder's states and of the pitch, against NumPy."""

import numpy as np
import oracles
import pytest
from encoders import babble
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._core import features, neural
from pyasr._features import Mfcc, Precomputed, Reduced


def track_of(rng, frames):
    return np.column_stack([rng.uniform(-0.3, 1, frames), rng.uniform(60, 400, frames)]).astype(np.float32)


@settings(max_examples=40)
@given(st.integers(1, 300), st.sampled_from([0.01, 0.02, 0.04]), st.integers(0, 3))
def test_sums_and_inputs(frames, state_shift, missing):
    """The streams may end a little before the frames do."""
    rng = np.random.default_rng(frames)
    states = rng.normal(size=(max(round(frames * 0.01 / state_shift) - missing, 1), 8)).astype(np.float16)[:, :7]
    track, loud = track_of(rng, max(frames - missing, 1)), rng.random(frames) < 0.6
    adapted, centre = rng.standard_normal((frames, 3), np.float32), rng.standard_normal(7, np.float32)
    streams, sums = neural.Streams(0.01, states, state_shift, track), np.ones(10)
    streams.add_sums(loud, sums)
    np.testing.assert_allclose(sums, 1 + oracles.stream_sums(states, state_shift, track, loud), rtol=1e-6)
    expected = oracles.network_inputs(states, state_shift, track, adapted, sums, centre)
    np.testing.assert_allclose(streams.network_inputs(adapted, sums, centre, True), expected, atol=1e-5)
    np.testing.assert_allclose(streams.network_inputs(adapted, sums, centre, False), expected[:, :13], atol=1e-5)


def test_streams_that_failed_are_zeros_and_those_of_another_size_are_refused():
    nothing, centre = np.zeros((0, 2), np.float32), np.ones(2, np.float32)
    inputs = neural.Streams(0.01, nothing, 0.02, nothing).network_inputs(np.ones((3, 1), "f"), np.ones(5), centre, True)
    assert inputs.tolist() == [[0, 0, 1, 1, *[0] * 10]] * 2
    with pytest.raises(ValueError, match="do not fit"):
        neural.Streams(0.01, np.ones((1, 3)), 0.02, nothing).add_sums(np.ones(2, bool), np.ones(5))


def test_every_number_in_half_precision_is_read_as_numpy_reads_it():
    states = np.arange(1 << 16, dtype=np.uint16).view(np.float16)[None]
    sums = np.zeros(3 + states.size)
    neural.Streams(0.01, states, 0.02, np.zeros((0, 2), np.float32)).add_sums(np.ones(2, bool), sums)
    np.testing.assert_array_equal(sums[3:], states[0])


def test_loud_frames_and_their_sums():
    frames, starts = np.random.default_rng(0).standard_normal((200, 3), np.float32), np.int64([0, 1, 1, 60, 200])
    expected = np.concatenate([oracles.loud_frames(each) for each in np.split(frames[:, 1], [1, 60])])
    np.testing.assert_array_equal(features.loud_frames(frames, starts, 1), expected)
    np.testing.assert_allclose(features.sum_of_frames(frames, expected), frames[expected].sum(axis=0, dtype=float))


@pytest.mark.parametrize("count", [0, 1, 20, 25])
def test_reduced_states_are_interpolated_to_the_times_of_the_mfccs(count):
    rng, samples = np.random.default_rng(count), babble(0.5)
    states, matrix = rng.normal(size=(count, 131)).astype(np.float16), rng.normal(size=(131, 5)).astype(np.float16)
    found = Reduced(Precomputed(131, 0.02), Mfcc(), matrix).from_states(samples, states)
    assert found.shape == (50 if count else 0, 18)
    if count:
        times, reduced = (np.arange(50) + 0.5) * 0.01, states.astype(float) @ matrix
        columns = [np.interp(times, (np.arange(count) + 0.5) * 0.02, column) for column in reduced.T]
        np.testing.assert_allclose(found, np.column_stack([Mfcc().compute(samples), *columns]), atol=1e-4)
