"""Lattice-free MMI against a sum over every path."""

from itertools import groupby, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyasr._core import hmm


def move(before, after, bigram):
    if after == before or (after == before + 1 and after % 3):
        return 1.0
    return bigram[before // 3, after // 3] if before % 3 == 2 and after % 3 == 0 else 0.0


def weight(path, scores, bigram):
    return np.exp(scores[np.arange(len(path)), path].sum()) * np.prod([move(*pair, bigram) for pair in pairwise(path)])


def right_paths(aligned, tolerance):
    runs = [(state, [frame for frame, _ in run]) for state, run in groupby(enumerate(aligned), lambda pair: pair[1])]
    for first, steps in product(range(len(runs)), product((0, 1), repeat=len(aligned) - 1)):
        visits = first + np.cumsum([0, *steps])
        if visits[-1] < len(runs) and all(
            runs[visit][1][0] - tolerance <= frame <= runs[visit][1][-1] + tolerance
            for frame, visit in enumerate(visits)
        ):
            yield [runs[visit][0] for visit in visits]


def posteriors(paths, scores, bigram):
    found = np.zeros(scores.shape)
    for path in paths:
        found[np.arange(len(path)), path] += weight(path, scores, bigram)
    return np.log(found[0].sum()), found / found[0].sum()


@pytest.mark.parametrize(("aligned", "tolerance"), [([1, 2, 3, 3, 4], 0), ([1, 2, 3, 3, 4], 1), ([5, 5, 3, 4, 5], 2)])
def test_the_value_and_the_gradient_are_those_of_all_paths(aligned, tolerance):
    rng = np.random.default_rng(tolerance)
    scores = rng.normal(0, 2, (5, 6)).astype(np.float32)
    bigram = rng.dirichlet([1, 1], 2).astype(np.float32)
    every, on_every = posteriors(map(list, product(range(6), repeat=5)), scores, bigram)
    right, on_right = posteriors(right_paths(aligned, tolerance), scores, bigram)

    value, gradient = hmm.mutual_information(scores, np.array(aligned, np.int32), bigram, tolerance)

    assert value == pytest.approx(right - every, abs=1e-4)
    np.testing.assert_allclose(gradient, on_every - on_right, atol=1e-5)


@given(st.lists(st.integers(0, 5), min_size=1, max_size=30), st.integers(0, 99))
def test_no_alignment_has_a_posterior_above_one(aligned, seed):
    scores = np.random.default_rng(seed).normal(0, 4, (len(aligned), 6)).astype(np.float32)
    scores[np.arange(len(aligned)), aligned] += 15
    value, _ = hmm.mutual_information(scores, np.array(aligned, np.int32), np.full((2, 2), 0.5, np.float32), 2)
    assert value < np.log(len(aligned)) + 1e-3  # a repeated phone lets a path start at either


def test_a_path_that_is_all_but_lost_for_a_while_still_counts():
    scores = np.zeros((12, 6), np.float32)
    scores[:, [1, 2, 4, 5]] = -24
    scores[:4, 3] = scores[4:, 0] = -24
    scores[:4, 4:], scores[:4, 1:3] = -24.9, -24.9
    bigram, aligned = np.full((2, 2), 1e-4, np.float32), [0, 0, 1, 2, *[3] * 8]
    moves = np.array([[move(before, after, bigram) for after in range(6)] for before in range(6)], float)
    every = np.exp(scores[0].astype(float))
    for row in scores[1:].astype(float):
        every = every @ moves * np.exp(row)
    value, _ = hmm.mutual_information(scores, np.array(aligned, np.int32), bigram, 0)
    assert value == pytest.approx(np.log(weight(aligned, scores.astype(float), bigram) / every.sum()), abs=1e-3)


def test_wild_scores_give_a_gradient_whose_rows_sum_to_nothing():
    rng = np.random.default_rng(0)
    scores = rng.normal(0, 300, (400, 30)).astype(np.float32)
    aligned = (np.arange(400) // 3 % 30).astype(np.int32)
    value, gradient = hmm.mutual_information(scores, aligned, np.full((10, 10), 0.1, np.float32), 4)
    assert np.isfinite(value) and value < 0
    np.testing.assert_allclose(gradient.sum(axis=1), 0, atol=1e-4)


@pytest.mark.parametrize("aligned", [[0, 6], [-1, 0], [0]])
def test_an_alignment_that_does_not_fit_is_refused(aligned):
    with pytest.raises(ValueError, match="aligned to a column"):
        hmm.mutual_information(
            np.zeros((2, 6), np.float32), np.array(aligned, np.int32), np.ones((2, 2), np.float32), 1
        )
