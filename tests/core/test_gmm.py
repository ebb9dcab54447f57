"""Mixtures and their statistics against SciPy, on the vector path in use; test_gmm_paths.py runs the others."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import logsumexp, softmax
from scipy.stats import norm

from pyasr._core import gmm

seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
seeds = st.integers(0, 2**32 - 1)
dims = st.sampled_from([1, 3, 4, 7, 8, 15, 16, 17, 40, 45])
codebook_sizes = st.lists(st.integers(1, 19) | st.just(100), min_size=1, max_size=5)


@dataclass
class Model:
    means: np.ndarray
    variances: np.ndarray
    codebook_starts: np.ndarray
    codebooks: np.ndarray
    weights: np.ndarray

    def build(self):
        return gmm.Mixtures(**vars(self))

    def mixtures(self, features):
        """For each distribution: its Gaussians, its weights' positions, and log(weight * density) for each frame."""
        deviations = np.sqrt(self.variances, dtype=float)
        densities = norm.logpdf(features[:, None].astype(float), self.means, deviations).sum(axis=2)
        first = 0
        for codebook in self.codebooks:
            gaussians = np.arange(*self.codebook_starts[codebook : codebook + 2])
            positions = first + np.arange(len(gaussians))
            first += len(gaussians)
            with np.errstate(divide="ignore"):
                log_weights = np.log(self.weights[positions], dtype=float)
            yield gaussians, positions, densities[:, gaussians] + log_weights

    def log_likelihoods(self, features):
        return np.stack([logsumexp(joint, axis=1) for _, _, joint in self.mixtures(features)], axis=1)


def random_model(rng, sizes, dim, distributions=7):
    """Some codebooks are shared and some unused; some weights are zero."""
    codebooks = rng.integers(len(sizes), size=distributions, dtype=np.int32)
    weights = []
    for codebook in codebooks:
        own = rng.random(sizes[codebook]) * (rng.random(sizes[codebook]) < 0.8)
        own[rng.integers(len(own))] += 0.1
        weights.append(own / own.sum())
    return Model(
        rng.normal(1, 0.5, (sum(sizes), dim)).astype(np.float32),
        rng.uniform(0.5, 2, (sum(sizes), dim)).astype(np.float32),
        np.cumsum([0, *sizes], dtype=np.int32),
        codebooks,
        np.concatenate(weights, dtype=np.float32),
    )


def random_posteriors(rng, frame_count, distributions, entries):
    return (
        rng.integers(frame_count, size=entries, dtype=np.int32),
        rng.integers(distributions, size=entries, dtype=np.int32),
        rng.random(entries, dtype=np.float32),
    )


@seeded
@given(seeds, codebook_sizes, dims, st.sampled_from([1, 15, 16, 17, 49, 400]), st.integers(1, 40))
def test_log_likelihoods(seed, sizes, dim, frame_count, distributions):
    rng = np.random.default_rng(seed)
    model = random_model(rng, sizes, dim, distributions)
    features = rng.normal(1, 2, (frame_count, dim)).astype(np.float32)
    assert_allclose(model.build().log_likelihoods(features), model.log_likelihoods(features), rtol=3e-6, atol=3e-6)


@pytest.mark.parametrize(("scale", "shift"), [(1, 1000), (1e-12, 0), (1e12, 0)])
def test_log_likelihoods_keep_their_digits_at_any_scale(scale, shift):
    rng = np.random.default_rng(0)
    model = random_model(rng, [5, 9], 43)
    model = replace(model, means=model.means * scale + shift, variances=model.variances * np.float32(scale**2))
    features = rng.normal(shift, scale, (20, 43)).astype(np.float32)
    assert_allclose(model.build().log_likelihoods(features), model.log_likelihoods(features), rtol=3e-6)


def test_a_gaussian_without_weight_does_not_drown_a_distant_one():
    model = Model(
        np.float32([[0], [100]]), np.float32([[1], [1]]), np.int32([0, 2]), np.int32([0]), np.float32([0, 1])
    ).build()
    features = np.float32([[0]])
    assert_allclose(model.log_likelihoods(features), [[norm.logpdf(100)]], rtol=1e-6)
    assert model.accumulate(features, np.int32([0]), np.int32([0]), np.float32([1]))[0].tolist() == [0, 1]


def test_a_frame_of_nan_spoils_only_its_own_scores():
    model = random_model(np.random.default_rng(0), [1, 4], 20).build()
    features = np.zeros((3, 20), np.float32)
    features[1, 5] = np.nan
    assert (np.isnan(model.log_likelihoods(features)) == [[False], [True], [False]]).all()


@seeded
@given(seeds, codebook_sizes, dims, st.sampled_from([0, 1, 30, 150, 700]))
def test_statistics(seed, sizes, dim, entries):
    rng = np.random.default_rng(seed)
    model = random_model(rng, sizes, dim)
    features = rng.normal(1, 1, (60, dim)).astype(np.float32)
    posteriors = random_posteriors(rng, len(features), len(model.codebooks), entries)
    rows = rng.integers(9, size=entries, dtype=np.int32)

    mixtures = list(model.mixtures(features))
    counts, by_row = np.zeros(len(model.weights)), np.zeros((9, max(sizes)))
    gammas, log_likelihood = np.zeros((len(features), len(model.means))), 0.0
    for frame, distribution, weight, row in zip(*posteriors, rows, strict=True):
        gaussians, positions, joint = mixtures[distribution]
        gamma = weight * softmax(joint[frame])
        counts[positions] += gamma
        by_row[row, : len(gamma)] += gamma
        gammas[frame, gaussians] += gamma
        log_likelihood += float(weight) * np.logaddexp.reduce(joint[frame])

    built = model.build()
    pairs = [
        *zip(
            built.accumulate(features, *posteriors),
            [counts, gammas.T @ features, gammas.T @ features**2, log_likelihood],
            strict=True,
        ),
        (built.component_posteriors(features, *posteriors, rows, 9), by_row),
        *zip(
            built.frame_precisions(features, *posteriors),
            [gammas @ (1 / model.variances), gammas @ (model.means / model.variances)],
            strict=True,
        ),
    ]
    for actual, expected in pairs:
        assert_allclose(actual, expected, rtol=1e-4, atol=1e-4)


def test_long_sums_do_not_drift():
    size = 1_000_000
    model = Model(np.float32([[0]]), np.float32([[1]]), np.int32([0, 1]), np.int32([0]), np.float32([1]))
    zeros = np.zeros(size, np.int32)
    counts, sums, squares, _ = model.build().accumulate(np.float32([[0.7]]), zeros, zeros, np.full(size, 0.1, "f4"))
    assert_allclose([counts[0], sums[0, 0], squares[0, 0]], [1e5, 7e4, 4.9e4], rtol=2e-6)


def test_denormals_work_again_after_a_call():
    random_model(np.random.default_rng(0), [2], 3).build().log_likelihoods(np.zeros((1, 3), np.float32))
    assert (np.float32([1e-30]) * np.float32(1e-10)).view(np.int32)[0] != 0


@seeded
@given(seeds, dims, st.integers(0, 500), st.integers(1, 30))
def test_class_moments(seed, dim, entries, class_count):
    rng = np.random.default_rng(seed)
    features = rng.normal(size=(50, dim)).astype(np.float32)
    frames, classes, weights = random_posteriors(rng, len(features), class_count, entries)
    expected = np.zeros((class_count, 1 + 2 * dim))
    np.add.at(expected, classes, weights[:, None] * np.hstack([np.ones((50, 1)), features, features**2])[frames])
    assert_allclose(gmm.class_moments(features, frames, classes, weights, class_count), expected, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("means", [[0], [np.nan], [0]], "means must be finite"),
        ("means", [0, 0, 0], "two dimensions"),
        ("variances", [[1], [1]], "differ in shape"),
        ("variances", [[1], [0], [1]], "positive"),
        ("variances", [[1], [np.nan], [1]], "positive"),
        ("codebook_starts", [0, 0, 3], "must rise"),
        ("codebook_starts", [0, 1, 4], "must rise"),
        ("codebooks", [0, 2], "does not exist"),
        ("weights", [1, 1], "a weight for each"),
        ("weights", [1, 1, 1, 1], "a weight for each"),
        ("weights", [1, -1, 2], "not negative"),
        ("weights", [1, 0, 0], "are zero"),
    ],
)
def test_bad_models_are_refused(field, value, message):
    ones = np.ones((3, 1), np.float32)
    model = Model(ones, ones, np.int32([0, 1, 3]), np.int32([0, 1]), ones[:, 0])
    with pytest.raises(ValueError, match=message):
        replace(model, **{field: np.array(value, getattr(model, field).dtype)}).build()


@pytest.mark.parametrize(
    ("dim", "frames", "distributions", "message"),
    [
        (4, [0], [0], "dimension"),
        (3, [2], [0], "frame"),
        (3, [-1], [0], "frame"),
        (3, [0], [7], "distribution"),
        (3, [0, 1], [0], "length"),
    ],
)
def test_bad_posteriors_are_refused(dim, frames, distributions, message):
    model = random_model(np.random.default_rng(0), [2], 3).build()
    arguments = np.zeros((2, dim), np.float32), np.int32(frames), np.int32(distributions), np.float32([1])
    for method in (model.accumulate, model.frame_precisions):
        with pytest.raises(ValueError, match=message):
            method(*arguments)


def test_bad_rows_and_classes_are_refused():
    model = random_model(np.random.default_rng(0), [2], 3).build()
    arguments = np.zeros((2, 3), np.float32), np.int32([0]), np.int32([1]), np.float32([1])
    with pytest.raises(ValueError, match="row is out of range"):
        model.component_posteriors(*arguments, np.int32([2]), 2)
    with pytest.raises(ValueError, match="does not exist"):
        gmm.class_moments(*arguments, 1)
