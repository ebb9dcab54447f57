from itertools import combinations

import numpy as np
import pytest
from scipy.stats import geom, norm

from pyasr._steps.units.hmm_distance import SimpleHmms, distances, divergences
from pyasr._steps.units.selection_summary import summarize
from pyasr._steps.units.tagged_monophones import Tagged, TaggedMonophones
from pyasr._steps.units.unit_selection import k_means, merge_greedily, select_units, usual_size


def two_hmms(seed, apart):
    """`apart` is how far the states of one HMM are from one another."""
    rng = np.random.default_rng(seed)
    means = rng.normal(0, 0.7, (2, 3, 2)) + apart * np.arange(3)[:, None]
    return SimpleHmms(means, rng.uniform(0.5, 2, (2, 3, 2)), rng.uniform(0.3, 0.8, (2, 3)))


def monte_carlo(hmms, draws=6000):
    """Log ratios of the first HMM to the second on the first's samples: with the path, and summed over all paths."""
    rng = np.random.default_rng(0)
    durations = rng.geometric(1 - hmms.loops[0], (draws, 3))
    lengths, times = durations.sum(axis=1), np.arange(durations.sum(axis=1).max())
    states = np.minimum((times[:, None, None] >= durations.cumsum(axis=1)).sum(axis=2), 2)
    frames = rng.normal(hmms.means[0][states], np.sqrt(hmms.variances[0][states]))
    joint, marginal = [], []
    for means, variances, loops in zip(hmms.means, hmms.variances, hmms.loops, strict=True):
        scores = norm.logpdf(frames[:, :, None], means, np.sqrt(variances)).sum(axis=-1)
        along = np.take_along_axis(scores, states[..., None], 2)[..., 0] * (times[:, None] < lengths)
        joint.append(along.sum(axis=0) + geom.logpmf(durations, 1 - loops).sum(axis=1))
        entering, ends = np.tile([0, -np.inf, -np.inf], (draws, 1)), []
        for score in scores:
            leaving = entering + score + np.log1p(-loops)
            entering = entering + score + np.log(loops)
            entering[:, 1:] = np.logaddexp(entering[:, 1:], leaving[:, :-1])
            ends.append(leaving[:, -1])
        marginal.append(np.array(ends)[lengths - 1, np.arange(draws)])
    return (joint[0] - joint[1]).mean(), (marginal[0] - marginal[1]).mean()


@pytest.mark.parametrize("seed", [1, 2])
def test_divergence_is_exact_with_the_path_and_a_bound_without(seed):
    hmms = two_hmms(seed, apart=0)
    joint, marginal = monte_carlo(hmms)
    assert divergences(hmms, hmms)[0, 1] == pytest.approx(joint, rel=0.04)
    assert 0 < marginal < divergences(hmms, hmms)[0, 1]


def test_the_bound_is_tight_where_states_differ():
    hmms = two_hmms(3, apart=8)
    directed = divergences(hmms, hmms)
    assert directed[0, 1] == pytest.approx(monte_carlo(hmms)[1], rel=0.04)
    assert distances(hmms) == pytest.approx((directed[0, 1] + directed[1, 0]) / 2 * (1 - np.eye(2)), abs=1e-9)


def monophones(phones):
    """From `language:phone` to its mean and tokens. A state lasts three frames, and has a variance of 1."""
    rows = [3 * [tokens * np.array([1, 3, 3 * mean, 3 * (mean**2 + 1)], float)] for mean, tokens in phones.values()]
    return TaggedMonophones([Tagged(*name.split(":")) for name in phones], np.array(rows))


def units_of(phones, size):
    return {":".join(tagged): unit for tagged, unit in select_units(monophones(phones), size).units.items()}


def test_sound_decides_and_the_central_member_gives_the_name():
    phones = {"x:a": (0, 100), "y:a": (5, 400), "x:e": (9.5, 100), "y:ɛ": (10, 100), "z:e": (10.5, 100)}
    assert units_of(phones, 3) == {"x:a": "a#2", "y:a": "a", "x:e": "ɛ", "y:ɛ": "ɛ", "z:e": "ɛ"}


def test_rare_phones_follow_their_symbols_however_odd_they_sound():
    phones = {"x:a": (0, 99), "x:t": (3, 99), "y:t": (3.5, 99), "y:a": (50, 4), "y:tʰ": (-50, 5), "y:ɑ": (0, 0)}
    assert units_of(phones, 3) == {"x:a": "a", "y:a": "a", "y:ɑ": "a", "x:t": "t", "y:tʰ": "t", "y:t": "t#2"}
    assert usual_size(monophones(phones)) == 2


def test_a_symbol_that_is_rare_everywhere_counts_as_one_phone():
    phones = {"x:n": (0, 99), "x:a": (9, 99), "x:ŋ": (3, 20), "y:ŋ": (4, 20)}
    assert units_of(phones, 3) == {"x:n": "n", "x:a": "a", "x:ŋ": "ŋ", "y:ŋ": "ŋ"}
    pooled = monophones({"x:ŋ": (3, 20), "y:ŋ": (4, 20)})
    assert summarize(pooled, select_units(pooled, 1))["same_symbol"]["pairs"] == 0


def scattered(seed, count):
    rng = np.random.default_rng(seed)
    return monophones({f"x:{i}": (rng.normal(0, 3), rng.integers(30, 500)) for i in range(count)}).sums


def weighted_divergence(sums, clusters):
    centroids = SimpleHmms.fitted(np.array([sums[clusters == cluster].sum(axis=0) for cluster in clusters]))
    return sums[:, 0, 0] @ divergences(SimpleHmms.fitted(sums), centroids).diagonal()


@pytest.mark.parametrize("seed", range(3))
def test_each_merge_is_the_cheapest(seed):
    sums = scattered(seed, 8)
    for size in range(8, 1, -1):
        before = merge_greedily(sums, size)
        costs = (weighted_divergence(sums, np.where(before == a, b, before)) for a, b in combinations(range(size), 2))
        assert weighted_divergence(sums, merge_greedily(sums, size - 1)) == pytest.approx(min(costs))


@pytest.mark.parametrize("seed", range(3))
def test_k_means_improves_a_bad_start_and_keeps_every_cluster(seed):
    sums, start = scattered(seed, 40), np.arange(40) % 8
    clusters = k_means(sums, start)
    assert set(clusters) == set(range(8))
    assert weighted_divergence(sums, clusters) < weighted_divergence(sums, start) / 3


def test_summary_of_distances():
    """With equal variances and durations, nine frames at a distance of d give 4.5 d²."""
    phones = monophones({"x:a": (0, 50), "y:a": (1, 50), "x:i": (4, 50), "y:i": (7, 50), "z:i": (90, 2)})
    summary = summarize(phones, select_units(phones, 1))
    assert summary["within_language"] == pytest.approx({"x": 4.5 * 16, "y": 4.5 * 36})
    same = summary["same_symbol"]
    assert (same["pairs"], sum(same["counts"]), same["mean"]) == (2, 2, pytest.approx(4.5 * 5))
    assert same["farthest"][0] == {"phone": "i", "languages": ["x", "y"], "distance": pytest.approx(4.5 * 9)}
    assert (summary["rare_phones"], summary["merged_within_a_language"]) == (1, 2)


def test_a_phone_with_a_state_that_is_always_skipped_counts_as_rare():
    sums = np.tile([50.0, 150, 15, 300], (2, 3, 1))
    sums[1, 1] = 0
    phones = [Tagged("es", "a"), Tagged("it", "a")]
    assert TaggedMonophones(phones, sums).well_heard.phones == phones[:1]
