"""A model of each format version, made once from the synthetic target corpus, must open whole and still recognize."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pyasr
from pyasr._model.file import FORMAT_VERSION, read_container
from pyasr._model.network import Mixing

FORMATS = Path(__file__).parent / "formats"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_model_of_each_format_recognizes_with_its_own_lexicon(version, error_rate):
    assert error_rate(FORMATS / f"{version}.model") < 5


def test_the_current_format_is_written_as_it_was(tmp_path):
    kept = FORMATS / f"{FORMAT_VERSION}.model"
    pyasr.Model.load(kept).save(tmp_path / "model")
    assert read_container(tmp_path / "model")[0] == read_container(kept)[0]
    for name, array in read_container(kept)[1].items():
        np.testing.assert_array_equal(read_container(tmp_path / "model")[1][name], array, strict=True)


def test_format_3_keeps_its_speller_its_language_models_and_its_estimate(error_rate):
    model = pyasr.Model.load(FORMATS / "3.model")
    assert model._saved.speller.variant("symy").units == ("s", "ɪ", "m", "ɪ")
    assert model._saved.lm.usual == "open" and model.expected_error.words > 0
    assert error_rate(model, vocabulary="closed") < 5


def test_format_4_keeps_its_network_its_weights_and_its_range(error_rate):
    saved = pyasr.Model.load(FORMATS / "4.model")._saved
    assert saved.error_range.covers == "speakers" and saved.lm.pieces.weights.phone_bonus != 1.65
    alone = replace(saved.acoustic, network=replace(saved.acoustic.network, mixing=Mixing(0, 12, 0)))
    assert error_rate(replace(saved, acoustic=alone)) < 5


def test_format_5_keeps_its_own_coefficients_and_dilations():
    saved = pyasr.Model.load(FORMATS / "5.model")._saved
    assert saved.acoustic.network.dilations == (1, 2, 5, 3)
    assert (saved.calibration.open_words.bias, saved.calibration.spaces_with_network.pause) == (0.25, -0.5)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_an_older_model_opens_with_the_coefficients_and_dilations_of_its_release(version):
    saved = pyasr.Model.load(FORMATS / f"{version}.model")._saved
    assert [[weight for weight in own if weight] for own in saved.calibration] == [
        [0.19, 0.36, 0.55, 0.72, 0.63, 0.29, -1.31],
        [-0.86, 0.24, 0.4, 0.96, 0.11, 0.85],
        [-0.15, 0.14, 0.14, 0.74],
        [6.0, 1.35],
        [4.8, 0.66],
        [-0.08, 1.08, -0.35, 0.3, 0.2, 0.28],
        [-0.93, 0.9, 1.36, 0.39],
    ]
    assert version < 4 or saved.acoustic.network.dilations == (1, 2, 3)


def test_format_3_keeps_the_weights_of_its_search():
    assert pyasr.Model.load(FORMATS / "3.model")._saved.lm.pieces.weights == (1, 1.65, 0)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_model_keeps_its_fixed_rules_even_when_saved_again(version, tmp_path):
    pyasr.Model.load(FORMATS / f"{version}.model").save(tmp_path / "again.model")
    for path in (FORMATS / f"{version}.model", tmp_path / "again.model"):
        lexicon = pyasr.Model.load(path)._saved.lexicon("default")
        assert lexicon.tokenize("one.Two (inaudible) kʼa") == ["onetwo", "inaudible", "k'a"]
