"""The model file."""

import pickle

import numpy as np
import pytest

from pyasr import InputError, Model
from pyasr._model import file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "copy.model"


def refusal(path):
    with pytest.raises(InputError) as caught:
        Model.load(path)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value).removeprefix(f"{path}: ")


def test_settings_and_arrays_come_back(path):
    settings = {"phones": ["ɪ", "t͡ʃ"], "nested": {"rate": 8000, "shift": 0.01}}
    arrays = {
        "turned": np.float32([[1.5, 2], [3, 4], [5, 6]]).T,
        "empty": np.zeros((0, 3), "i4"),
        "ids": np.int32([-1]),
    }
    file.write_container(path, settings, arrays)
    found_settings, found = file.read_container(path)
    assert (found_settings, list(found)) == (settings, list(arrays))
    for name, array in arrays.items():
        np.testing.assert_array_equal(found[name], array, strict=True)


@pytest.mark.parametrize("name", ["source_model", "ported_model"])
def test_loading_and_saving_gives_the_same_bytes(name, request, path):
    original = request.getfixturevalue(name)
    model = Model.load(original)
    for each in (model, pickle.loads(pickle.dumps(model))):  # the second as a worker gets it
        each.save(path)
        assert path.read_bytes() == original.read_bytes()


def test_a_changed_bit_is_noticed_anywhere(source_model, path):
    content = source_model.read_bytes()
    for place in [*range(40), *range(40, len(content), len(content) // 20), len(content) - 1]:
        path.write_bytes(content[:place] + bytes([content[place] ^ 4]) + content[place + 1 :])
        assert any(cause in refusal(path) for cause in ("damaged", "cut short", "not a pyasr model"))
    assert "damaged" in refusal(path)


@pytest.mark.parametrize(("length", "cause"), [(0, "not a pyasr model"), (100, "cut short"), (-1, "cut short")])
def test_truncation_is_named(source_model, path, length, cause):
    path.write_bytes(source_model.read_bytes()[:length])
    assert cause in refusal(path)


def test_a_newer_format_asks_for_an_upgrade(source_model, path, monkeypatch):
    model = Model.load(source_model)
    with monkeypatch.context() as newer:
        newer.setattr(file, "FORMAT_VERSION", file.FORMAT_VERSION + 1)
        model.save(path)
    assert f"format {file.FORMAT_VERSION + 1}" in refusal(path) and "upgrade" in refusal(path)


@pytest.mark.parametrize("name", ["projection", "roots", "nodes", "transitions", "means", "weights", "codebooks"])
def test_parts_that_do_not_fit_are_refused_despite_a_right_checksum(source_model, path, name):
    settings, arrays = file.read_container(source_model)
    file.write_container(path, settings, arrays | {name: arrays[name][:-1]})
    assert "do not fit together" in refusal(path)
