"""Phone posteriors, and what a word's confidence follows."""

import numpy as np
import pytest
from scipy.special import logsumexp

import pyasr
from pyasr._model.calibration import USUAL_CALIBRATION as USUAL
from pyasr._steps.decode.confidence import Evidence, confidences, phone_log_posteriors, word_features


def test_the_posteriors_of_all_phones_add_up_to_one(trained_model):
    model = pyasr.Model.load(trained_model)._saved.acoustic
    features, phones = model.mixtures.means[::7].astype(np.float32), range(len(model.units))
    found = np.array([phone_log_posteriors(model, features, np.full(len(features), phone)) for phone in phones])
    assert logsumexp(found, axis=0) == pytest.approx(0, abs=0.01)
    assert len(set(found.argmax(axis=0))) > len(phones) / 2


def test_a_word_is_judged_by_its_own_phones():
    evidence = Evidence(np.arange(5, 60, 10), np.array([-1, -3, -9, -11, 0, 0.0]))
    fits = np.array([-2, -10, -12, 0])  # the third has no phone
    expected = 1 / (1 + np.exp(-USUAL.aligned_words.bias - USUAL.aligned_words.fit * fits))
    assert confidences(
        word_features(evidence, [(0, 20), (20, 40), (40, 42), (42, 60)]), USUAL.aligned_words
    ) == pytest.approx(expected)
    assert confidences(word_features(evidence, [], lm=[], certainty=[]), USUAL.closed_words) == []


@pytest.mark.parametrize(("weights", "name"), [(USUAL.closed_words, "lm"), (USUAL.open_words, "spelling")])
def test_alternatives_and_an_unlikely_word_lower_the_confidence(weights, name):
    evidence, spans = Evidence(np.arange(5, 60, 10), np.full(6, -2.0)), [(0, 20), (20, 40), (40, 60)]
    alone, disputed, unlikely = confidences(
        word_features(evidence, spans, certainty=[3, 0, 0], **{name: [-3, -3, -9]}), weights
    )
    assert 1 > alone > disputed > unlikely > 0
