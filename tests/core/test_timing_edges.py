"""The core's phone boundaries, against the same method in NumPy."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from pyasr._core import timing

STEP = 0.0025


def expected_frames(lengths, distributions, frames, classes, weights):
    starts = np.append(0, lengths.cumsum())
    givers = np.arange(len(lengths)).repeat(lengths)[frames]
    takers, nearest = givers.copy(), np.full(len(frames), np.inf)
    for step in (-1, 0, 1):
        tokens = np.clip(givers + step, 0, len(lengths) - 1)
        distances = np.maximum(starts[tokens] - frames, frames + 1 - starts[tokens + 1])
        better = (distributions[tokens] == classes[:, None]).any(axis=1) & (distances < nearest)
        takers[better], nearest[better] = tokens[better], distances[better]
    given, taken = (np.bincount(tokens, weights, len(lengths)) for tokens in (givers, takers))
    return np.maximum(lengths - given + taken, 0)


def spectral_change(samples):
    change = np.zeros(len(samples) // 40 + 1)
    if len(change) <= 16:
        return change
    emphasized = np.pad(samples[1:] - 0.9 * samples[:-1], (61, 160))
    windows = sliding_window_view(emphasized, 160)[::40][: len(change) - 1] * np.hanning(160)
    mels = np.log1p(np.fft.rfftfreq(256, 1 / 16000) / 700)
    bands = np.maximum(0, 1 - abs(mels[:, None] / mels[-1] * 13 - np.arange(1, 13)))
    power = abs(np.fft.rfft(windows, 256)) ** 2 @ bands
    means = sliding_window_view(np.log(power + 0.003 * power.mean() + 1e-20), 8, axis=0).mean(axis=2)
    change[8:-8] = np.sqrt(((means[8:] - means[:-8]) ** 2).mean(axis=1))
    return change


def refined(edges, units, change):
    onsets = np.flatnonzero(units[:-1] == "sil") + 1
    expected, middles = edges.copy(), (edges[:-1] + edges[1:]) / 2
    expected[onsets] += 0.015
    steps = np.rint(edges[1:-1] / STEP).astype(int)[:, None] + np.arange(-32, 33)
    times = steps * STEP
    weights = (change[np.clip(steps, 0, len(change) - 1)] + 0.1) ** 3
    weights *= np.exp(-0.5 * ((times - expected[1:-1, None]) / 0.02) ** 2)
    weights *= (middles[:-1, None] < times) & (times < middles[1:, None])
    totals, moved = weights.sum(axis=1), edges.copy()
    np.divide((weights * times).sum(axis=1), totals, out=moved[1:-1], where=totals > 0)
    stops = onsets[units[onsets] == "t"]
    moved[stops] -= np.minimum(0.015, (moved[stops] - moved[stops - 1]) / 2)
    return moved


def spaced(edges):
    least = np.arange(len(edges)) * min(0.005, (edges[-1] - edges[0]) / (len(edges) - 1))
    slack = edges - least
    return np.minimum(np.maximum.accumulate(slack), slack[-1]) + least


def ints(*values):
    return np.array(values, np.int32)


@pytest.mark.parametrize("seed", range(20))
def test_mean_edges(seed):
    rng = np.random.default_rng(seed)
    stays = rng.integers([1, 0, 1], 6, (rng.integers(1, 12), 3), np.int32)
    distributions = rng.integers(0, 8, stays.shape, np.int32)
    frames = np.arange(stays.sum(), dtype=np.int32).repeat(3)
    classes = rng.integers(0, 8, len(frames), np.int32)
    weights = rng.dirichlet([1, 1, 1], stays.sum()).astype(np.float32).ravel()
    duration = 0.01 * stays.sum() + rng.uniform(-0.02, 0.02)
    edges = np.append(0, expected_frames(stays.sum(axis=1), distributions, frames, classes, weights).cumsum())
    edges[-1] = stays.sum()
    found = timing.mean_edges(stays.ravel(), distributions.ravel(), frames, classes, weights, 0.01, duration)
    np.testing.assert_array_equal(found, np.minimum(edges * 0.01, duration))


def test_a_share_goes_to_the_nearest_neighbour_that_has_its_distribution():
    stays, distributions = ints(1, 2, 1, 1).repeat(3), ints(0, 1, 2, 3, 4, 5, 0, 1, 2, 6, 7, 8)
    # To the pause before, to the pause after, to a token too far away, and to no token.
    posteriors = ints(3, 8, 7, 5), ints(2, 0, 6, 9), np.float32([0.5, 0.25, 1, 1])
    assert np.diff(timing.mean_edges(stays, distributions, *posteriors, 1, 15)).tolist() == [3.5, 5.25, 3.25, 3]


@pytest.mark.parametrize("length", [0, 1, 639, 640, 681, 5003, 16000])
def test_spectral_change(length):
    rng = np.random.default_rng(length)
    samples = (rng.normal(size=length) * rng.choice([0, 0.01, 1], 40).repeat(400)[:length]).astype(np.float32)
    np.testing.assert_allclose(timing.spectral_change(samples), spectral_change(samples.astype(float)), atol=2e-6)


@pytest.mark.parametrize("seed", range(30))
def test_refined_and_spaced_edges(seed):
    rng = np.random.default_rng(seed)
    edges = np.append(0, rng.choice([0, 0.001, 0.011, 0.03, 0.3], rng.integers(2, 20)).cumsum())
    units, change = rng.choice(["sil", "t", "a"], len(edges) - 1), rng.exponential(size=rng.integers(1, 800))
    moved = timing.refined_edges(edges, units.tolist(), change)
    np.testing.assert_allclose(moved, refined(edges, units, change), rtol=0, atol=1e-13)
    np.testing.assert_array_equal(timing.spaced_edges(moved), spaced(moved))


def test_arrays_that_do_not_fit_are_refused():
    three, one, weight = ints(1, 1, 1), ints(0), np.float32([1])
    for cause, request in {
        "each state": lambda: timing.mean_edges(three, one, one, one, weight, 1, 1),
        "number of frames": lambda: timing.mean_edges(-three, three, one, one, weight, 1, 1),
        "differ in length": lambda: timing.mean_edges(three, three, three, one, weight, 1, 1),
        "outside the tokens": lambda: timing.mean_edges(three, three, ints(3), one, weight, 1, 1),
        "one more edge": lambda: timing.refined_edges(np.zeros(2), ["a", "b"], np.zeros(1)),
        "is empty": lambda: timing.refined_edges(np.zeros(3), ["a", "b"], np.zeros(0)),
        "out of range": lambda: timing.refined_edges(np.full(3, np.nan), ["a", "b"], np.zeros(1)),
    }.items():
        with pytest.raises(ValueError, match=cause):
            request()
