"""MLLR, fMLLR, MLLT and LDA recover transforms that are known."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg

from pyasr import _core
from pyasr._steps.train.estimation import reestimate
from pyasr._steps.train.statistics import along_alignment
from pyasr._steps.transforms import fmllr, lda, mllr, mllt

FIRST_SPEECH_STATE = 6


def random_affine(rng, dim, size=0.25):
    return np.eye(dim, dim + 1) + rng.normal(0, size, (dim, dim + 1))


def extended(rows):
    return np.column_stack([rows, np.ones(len(rows))])


def adapt_towards(means, targets, counts):
    variances = np.random.default_rng(5).uniform(0.5, 2, means.shape)
    return mllr.adapt_means(
        *(each.astype(np.float32) for each in (means, variances, counts, counts[:, None] * targets))
    )


def test_mllr_recovers_a_transform_for_unseen_gaussians_too():
    rng = np.random.default_rng(0)
    means = rng.normal(0, 2, (120, 6))
    targets = extended(means) @ random_affine(rng, 6).T
    counts = rng.uniform(500, 3000, 120) * (np.arange(120) % 4 > 0)
    np.testing.assert_allclose(adapt_towards(means, targets, counts), targets, atol=0.02)


def test_mllr_recovers_one_transform_for_each_class():
    rng = np.random.default_rng(1)
    classes = np.arange(160) % 2
    means = rng.normal(size=(160, 6)) + 10 * classes[:, None]
    one, other = (extended(means) @ random_affine(rng, 6).T for _ in range(2))
    targets = np.where(classes[:, None], one, other)
    counts = rng.uniform(500, 3000, 160) * (np.arange(160) % 5 > 0)
    by_one_transform = extended(means) @ np.linalg.lstsq(extended(means), targets, rcond=None)[0]
    assert np.abs(by_one_transform - targets).max() > 1
    np.testing.assert_allclose(adapt_towards(means, targets, counts), targets, atol=0.05)


def test_mllr_without_speech_moves_nothing():
    means = np.random.default_rng(2).normal(size=(3, 6))
    np.testing.assert_allclose(adapt_towards(means, means + 5, np.zeros(3)), means, atol=1e-6)


@pytest.mark.parametrize("diagonal", [False, True])
def test_fmllr_solvers_recover_a_transform(diagonal):
    rng, dim = np.random.default_rng(3), 5
    transform = random_affine(rng, dim)
    if diagonal:
        transform[:, :-1] *= np.eye(dim)
    owners = rng.integers(0, 30, 40_000)
    means, variances = rng.normal(0, 2, (30, dim))[owners], rng.uniform(0.3, 1.5, (30, dim))[owners]
    heard = extended((rng.normal(means, variances**0.5) - transform[:, -1]) @ np.linalg.inv(transform[:, :-1]).T)
    scatters = np.stack([heard.T @ (heard / variances[:, [d]]) for d in range(dim)])
    sums = fmllr.FmllrSums(1.0, (means / variances).T @ heard / len(heard), scatters / len(heard))
    found = _core.gmm.speaker_transform(sums.scaled(200 if diagonal else 400).core, sums.scaled(0).core)
    np.testing.assert_allclose(found, transform, atol=0.02)


def random_sums(rng, count, dim=4):
    points, precisions = extended(rng.normal(size=(40, dim))), rng.uniform(0.5, 2, (40, dim))
    scatters = np.einsum("td,ti,tj->dij", precisions, points, points)
    linear = (precisions * rng.normal(points[:, :-1])).T @ points
    return replace(fmllr.FmllrSums(40, linear, scatters).scaled(count / 40), count=count)


def best_diagonal(sums):
    each = np.arange(len(sums.linear))
    square, cross, ones = sums.scatters[each, each, each], sums.scatters[each, each, -1], sums.scatters[:, -1, -1]
    spread, pull = square - cross**2 / ones, sums.linear[each, each] - cross * sums.linear[:, -1] / ones
    scales = (pull + np.sqrt(pull**2 + 4 * spread * sums.count)) / (2 * spread)
    return np.column_stack([np.diag(scales), (sums.linear[:, -1] - scales * cross) / ones])


@pytest.mark.parametrize("count", [0, 49.9, 50, 299.9, 300, 5000])
def test_the_count_chooses_the_kind_of_transform_and_the_weight_of_the_prior(count):
    rng = np.random.default_rng(int(count))
    sums, prior = random_sums(rng, count), random_sums(rng, 1)
    found = _core.gmm.speaker_transform(sums.core, prior.core)
    if count < 50:
        assert found is None
    elif count < 300:
        np.testing.assert_array_equal(found, best_diagonal(sums + prior.scaled(100)).astype(np.float32))
    else:
        total = sums + prior.scaled(50)
        full = _core.gmm.solve_fmllr(total.scatters, total.linear, total.count, np.eye(4, 5), 30)
        np.testing.assert_array_equal(found, full.astype(np.float32))


def test_singular_sums_give_the_identity_but_a_wrong_shape_is_refused():
    singular = 400.0, np.ones((2, 3)), np.ones((2, 3, 3))
    np.testing.assert_array_equal(_core.gmm.speaker_transform(singular, singular), np.eye(2, 3))
    with pytest.raises(ValueError, match="for each dimension"):
        _core.gmm.speaker_transform(singular, (1.0, np.ones((3, 4)), np.ones((3, 4, 4))))
    with pytest.raises(ValueError, match="for each dimension"):
        _core.gmm.full_transform((400.0, np.ones((2, 3)), np.ones((1, 3, 3))))


def test_fmllr_undoes_each_speakers_distortion_and_a_second_estimate_agrees(draw):
    rng = np.random.default_rng(4)
    distortions = [random_affine(rng, 4, size=0.15) for _ in range(2)]
    drawn = draw([150, 150], lambda speaker, frames: extended(frames) @ distortions[speaker].T)
    projection = drawn.model.projection
    once = fmllr.adapt_speakers(drawn.speech, drawn.model)
    twice = fmllr.adapt_speakers(once, drawn.model)
    assert np.abs(drawn.features(projection) - drawn.clean).mean() > 0.4
    assert np.abs(drawn.features(projection, once) - drawn.clean).mean() < 0.06
    np.testing.assert_allclose(drawn.features(projection, twice), drawn.features(projection, once), atol=1e-2)


def with_half_a_first_utterance(shard):
    found = shard.aligned
    trusted = (np.arange(len(found.trusted)) >= 5) | (shard.speakers[0] > 0)
    return replace(shard, alignment=replace(found, trusted=trusted))


def test_fmllr_backs_off_with_little_speech(draw):
    drawn = draw([1, 2, 20])
    drawn.speech = drawn.speech.apply(with_half_a_first_utterance)
    parts = fmllr.adapt_speakers(drawn.speech, drawn.model).gather(fmllr.count_transforms)
    assert {speaker: kind for part in parts for speaker, kind in part.items()} == {0: "none", 1: "diagonal", 2: "full"}


def test_mllt_undoes_a_rotation(draw):
    rotation = np.linalg.qr(np.random.default_rng(6).normal(size=(4, 4)))[0]
    drawn = draw([250], lambda speaker, frames: frames @ rotation.T)
    model = drawn.model

    def likeness():
        """For each true axis, its best correlation with an axis of the model: order, sign and scale are free."""
        return np.abs(np.corrcoef(drawn.clean.T, drawn.features(model.projection).T)[:4, 4:]).max(axis=1)

    assert likeness().min() < 0.9
    for _ in range(15):
        model = reestimate(model, drawn.speech.total(along_alignment, model))
        model = mllt.rotate(drawn.speech, model)
    assert likeness().min() > 0.995


def test_lda_solves_the_generalized_eigenproblem_of_the_speech_frames(draw):
    mixing = np.random.default_rng(7).normal(size=(4, 4)) + 2 * np.eye(4)
    drawn = draw([40, 40], lambda speaker, frames: frames @ mixing)
    model, is_speech = drawn.model, drawn.states >= FIRST_SPEECH_STATE
    features, states = drawn.features(model.projection)[is_speech].astype(float), drawn.states[is_speech]
    centres = np.stack([features[states == state].mean(axis=0) for state in np.unique(states)])
    centres = centres[states - FIRST_SPEECH_STATE]
    _, vectors = scipy.linalg.eigh(np.cov(centres.T, bias=True), np.cov((features - centres).T, bias=True))
    expected = (features - features.mean(axis=0)) @ vectors[:, ::-1][:, :3]

    sums = drawn.speech.total(lda.lda_sums, model.tree, len(model.transitions), 0)
    found = extended(features) @ lda.solve_lda(sums, 3).T
    np.testing.assert_allclose(found * np.sign((found * expected).sum(axis=0)), expected, rtol=0.02, atol=0.05)
