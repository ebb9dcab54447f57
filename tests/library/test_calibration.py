"""The fitter of confidences and spaces."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from synthetic import TARGET, in_noise, speak, write_corpus

import pyasr
from pyasr._library.learning.calibration import Examples, are_right, fitted, space_examples
from pyasr._model.calibration import USUAL_CALIBRATION
from pyasr._writing import FIXED_RULES


@pytest.mark.parametrize("seed", range(5))
def test_the_weights_are_those_of_a_general_optimizer(seed):
    rng = np.random.default_rng(seed)
    features, usual = rng.normal(size=(400, 4)) * [1, 5, 0.2, 1], np.append(rng.normal(0, 4, 3), 0)
    truths = rng.random(400) < expit(features @ [1, -0.3, 2, 1])

    def loss(free):
        return (
            np.logaddexp(0, np.where(truths, -1, 1) * (features[:, :3] @ free)).sum() + ((free - usual[:3]) ** 2).sum()
        )

    halves = [Examples(features[part], truths[part]) for part in (slice(100), slice(100, None))]
    np.testing.assert_allclose(fitted(halves, usual, prior=2), [*minimize(loss, np.zeros(3)).x, 0], atol=1e-3)


def test_a_gap_is_labelled_only_between_neighbours_of_the_true_text():
    def piece(letters, first):
        return None, SimpleNamespace(gaps=(list(letters), first + np.arange(len(letters) - 1.0)[:, None]))

    # The second letter is wrong, the x is added, and the g is missing.
    found = list(
        space_examples(SimpleNamespace(_pieces=[piece("azcxde", 0), piece("fhij", 10)]), "ab cde fghi j", FIXED_RULES)
    )
    assert [each.features.ravel().tolist() for each in found] == [[0, 1, 4], [11, 12]]
    assert [each.truths.tolist() for each in found] == [[False, True, False], [False, True]]


def test_the_script_saves_weights_that_make_confidences_true(source_model, target_train, tmp_path):
    model, held = (
        tmp_path / "model",
        write_corpus(tmp_path / "held", TARGET, in_noise(speak(TARGET, "held", 2, 10), 0.03)),
    )
    pyasr.port(target_train.folder, model, model=source_model, augment=0, estimate=False)
    script = Path(__file__).parents[2] / "utils/fit_calibration.py"
    printed = subprocess.run(
        [sys.executable, script, model, held.folder, "--save"], capture_output=True, text=True, check=True
    )
    names = {line.split()[0] for line in printed.stdout.splitlines()}
    assert names == set(USUAL_CALIBRATION._fields) - {"closed_words", "spaces_with_network"}

    def gap(path):
        """Between the mean confidence and the share of right words."""
        results = pyasr.Recognizer(path).recognize_all(pyasr.Speech.read(held.folder))
        heard = [each.text.lower().split() for each in results]
        right = np.concatenate(
            [
                are_right(own, each.text.lower().split())
                for own, each in zip(heard, held.utterances.values(), strict=True)
            ]
        )
        return abs(np.mean([word.confidence for each in results for word in each.words]) - right.mean())

    assert gap(f"{model}.calibrated") < gap(model) / 2
