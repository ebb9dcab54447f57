"""Scatters, projection and the fMLLR solver against NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyasr._core import gmm

seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
seeds = st.integers(0, 2**32 - 1)


@seeded
@given(seeds, st.sampled_from([0, 1, 64, 100, 1024, 2100]), st.integers(1, 41), st.integers(1, 40))
def test_weighted_scatters(seed, frame_count, size, dim):
    rng = np.random.default_rng(seed)
    x = rng.normal(1, 1, (frame_count, size)).astype(np.float32)
    w = rng.random((frame_count, dim), dtype=np.float32)
    expected = [(x.T * column.astype(float)) @ x for column in w.T]
    assert_allclose(gmm.weighted_scatters(x, w), expected, rtol=2e-6, atol=1e-5)


@seeded
@given(
    seeds,
    st.lists(st.sampled_from([0, 1, 3, 48, 53, 170]), min_size=1, max_size=5),
    st.sampled_from([(1, 0), (15, 4), (13, 1), (2, 60), (512, 0)]),
    st.integers(1, 70),
)
def test_project(seed, lengths, shape, out_dim):
    rng = np.random.default_rng(seed)
    dim, context = shape
    starts = np.cumsum([0, *lengths])
    features = rng.normal(size=(starts[-1], dim)).astype(np.float32)
    transforms = rng.normal(size=(3, out_dim, (2 * context + 1) * dim + 1)).astype(np.float32)
    choices = rng.integers(3, size=len(lengths), dtype=np.int32)
    expected = np.zeros((len(features), out_dim))
    for first, last, choice in zip(starts, starts[1:], choices, strict=False):
        for t in range(first, last):
            window = np.clip(np.arange(t - context, t + context + 1), first, last - 1)
            expected[t] = transforms[choice] @ np.append(features[window], 1.0)
    assert_allclose(gmm.project(features, starts, context, transforms, choices), expected, atol=2e-4)


@pytest.mark.parametrize(
    ("starts", "context", "choices", "message"),
    [
        ([0, 5], 1, [0], "must rise"),
        ([0, 4], 1, [0, 0], "each utterance"),
        ([0, 4], 1, [1], "does not exist"),
        ([0, 4], 2, [0], "a column for each"),
        ([0, 4], -1, [0], "context"),
    ],
)
def test_bad_projections_are_refused(starts, context, choices, message):
    with pytest.raises(ValueError, match=message):
        gmm.project(np.zeros((4, 2), "f4"), np.int64(starts), context, np.zeros((1, 3, 7), "f4"), np.int32(choices))


def adaptation_statistics(rng, dim, offset, count=400):
    """Frames drawn around their means and then distorted. Without an offset, these are MLLT's statistics."""
    means, precisions = rng.normal(size=(count, dim)) * 2 * offset, rng.uniform(0.3, 3, (count, dim))
    x = (means + rng.normal(size=(count, dim)) / precisions**0.5) @ (np.eye(dim) + rng.normal(0, 0.1, (dim, dim)))
    if offset:
        x = np.hstack([x + 1, np.ones((count, 1))])
    return np.stack([(x.T * column) @ x for column in precisions.T]), (precisions * means).T @ x, count


def objective(scatters, linear, count, w):
    quadratic = np.einsum("di,dij,dj", w, scatters, w)
    return count * np.linalg.slogdet(w[:, : len(w)])[1] + (w * linear).sum() - quadratic / 2


@seeded
@given(seeds, st.integers(1, 6), st.booleans())
def test_fmllr_climbs_to_a_stationary_point(seed, dim, offset):
    rng = np.random.default_rng(seed)
    scatters, linear, count = statistics = adaptation_statistics(rng, dim, offset)
    start = rng.normal(size=linear.shape)
    steps = [gmm.solve_fmllr(*statistics, start, iterations) for iterations in (0, 1, 2, 3, 3000)]
    assert (steps[0] == start).all()
    assert (np.diff([objective(*statistics, w) for w in steps]) > -1e-8).all()
    gradient = linear - np.einsum("dij,dj->di", scatters, steps[-1])
    gradient[:, :dim] += count * np.linalg.inv(steps[-1][:, :dim]).T
    assert_allclose(gradient / count, 0, atol=1e-6)


def test_fmllr_matches_row_updates_with_fresh_inverses():
    scatters, linear, count = statistics = adaptation_statistics(np.random.default_rng(0), 40, offset=True)
    w = np.eye(40, 41)
    for d in [*range(40)] * 3:
        cofactors = np.append(np.linalg.inv(w[:, :40])[:, d], 0)
        direction, base = np.linalg.solve(scatters[d], np.stack([cofactors, linear[d]], axis=1)).T
        candidates = [w.copy(), w.copy()]
        for candidate, root in zip(
            candidates, np.roots([cofactors @ direction, cofactors @ base, -count]), strict=True
        ):
            candidate[d] = root * direction + base
        w = max(candidates, key=lambda candidate: objective(*statistics, candidate))
    assert_allclose(gmm.solve_fmllr(*statistics, np.eye(40, 41), 3), w, atol=1e-8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scatters": np.ones((2, 3, 3))}, "positive definite"),
        ({"scatters": -np.stack([np.eye(3)] * 2)}, "positive definite"),
        ({"scatters": np.full((2, 3, 3), np.nan)}, "positive definite"),
        ({"scatters": np.ones((3, 3, 3))}, "for each row"),
        ({"linear": np.zeros((2, 2))}, "differ in shape"),
        ({"linear": np.full((2, 3), np.inf)}, "finite"),
        ({"start": np.ones((2, 3))}, "singular"),
        ({"count": 0}, "count"),
    ],
)
def test_bad_fmllr_statistics_are_refused(change, message):
    good = {"scatters": np.stack([np.eye(3)] * 2), "linear": np.zeros((2, 3)), "count": 1, "start": np.eye(2, 3)}
    with pytest.raises(ValueError, match=message):
        gmm.solve_fmllr(**(good | change), iterations=1)
