"""Moving a source model towards a target's speech."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import CENTRE, KEYS, STATE, UNKNOWN, context_questions
from pyasr._model.tree import Tree
from pyasr._steps.port import leaf_covariance
from pyasr._steps.port.adaptation import Prior, adapt
from pyasr._steps.port.leaf_covariance import LeafCovariance
from pyasr._steps.train.growing import Growth, grow
from pyasr._steps.train.polyphones import Polyphones, collect_polyphones
from pyasr._steps.train.statistics import along_alignment

UNITS = ("sil", "spn", "p", "b", "a", "ɑ", "s")


def monophone_covariance():
    events = np.full((3 * len(UNITS), KEYS), UNKNOWN, np.int32)
    events[:, CENTRE], events[:, STATE] = np.divmod(np.arange(len(events)), 3)
    sounds = np.float32([0, 0, 3, 3.5, -3, -3.5, 8]).repeat(3)[:, None]
    ones = np.ones_like(sounds)
    seen = Polyphones(events, np.hstack([ones, sounds, sounds**2]), np.zeros((len(events), 0)))
    model = SimpleNamespace(
        tree=Tree.monophones(len(UNITS)), units=UNITS, mixtures=Mixtures.single(sounds, ones, ones[:, 0])
    )
    return LeafCovariance.of(model, np.arange(len(events)), seen)


def test_the_leaves_covariance_follows_phonetics():
    covariance = monophone_covariance().matrix
    np.testing.assert_allclose(covariance, covariance.T, atol=1e-6)
    assert np.linalg.eigvalsh(covariance).min() > 0
    p, b, a, back_a = (3 * UNITS.index(unit) for unit in "pbaɑ")
    assert covariance[p, b] > covariance[p, a] < covariance[back_a, a]
    assert covariance[p, p + 1] > covariance[p, b + 1]


@pytest.mark.parametrize("seed", range(3))
def test_shifts_are_the_posterior_means_in_the_information_form(seed):
    rng, covariance = np.random.default_rng(seed), monophone_covariance()
    counts = (rng.uniform(1, 200, len(covariance.matrix)) * (rng.random(len(covariance.matrix)) < 0.7)).astype(
        np.float32
    )
    errors = (counts[:, None] * rng.normal(size=(len(counts), 15))).astype(np.float32)
    found = covariance.shifts(counts, errors)
    for band, scale in leaf_covariance.BANDS:
        precision = np.linalg.inv(scale * covariance.matrix.astype(float)) + np.diag(
            counts / leaf_covariance.FRAME_VARIANCE
        )
        np.testing.assert_allclose(
            found[:, band], np.linalg.solve(precision, errors[:, band] / leaf_covariance.FRAME_VARIANCE), atol=1e-4
        )
    assert np.abs(found[counts == 0]).min() > 0


@pytest.mark.parametrize("update", ["mllr+map", "map"])
def test_with_much_speech_every_copy_reaches_its_own_frames(update, draw):
    drawn = draw([400])
    truth = drawn.model
    rng = np.random.default_rng(1)
    moved = replace(truth.mixtures, means=truth.mixtures.means + rng.normal(0, 1, truth.mixtures.means.shape))
    source = replace(truth, mixtures=moved)
    seen = collect_polyphones(drawn.speech, source.projection, 1)
    prior = Prior.of(source, grow(source.tree, seen, context_questions(source.units, 1), Growth(10, 300)), seen)
    model = adapt(prior, drawn.speech.total(along_alignment, prior.model), update)

    assert len(model.transitions) == len(truth.transitions) + 10
    features = drawn.features(source.projection)
    heard = [leaf for leaf, state in enumerate(prior.origins) if state in drawn.states]
    centres = [features[drawn.states == prior.origins[leaf]].mean(axis=0) for leaf in heard]
    assert np.abs(prior.model.mixtures.means[heard] - centres).max() > 1
    np.testing.assert_allclose(model.mixtures.means[heard], centres, atol=0.2)
    np.testing.assert_allclose(
        model.mixtures.variances[heard], truth.mixtures.variances[prior.origins[heard]], rtol=0.3
    )
