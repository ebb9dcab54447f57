"""The model file."""

import json
import pickle

import numpy as np
import pytest
from fuzz.model_harness import joined, small_model, wrapped

from pyasr import InputError, Model
from pyasr._features import Mfcc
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


@pytest.mark.parametrize(
    ("length", "cause"), [(0, "not a pyasr model"), *((length, "cut short") for length in (5, 20, 100, -1))]
)
def test_truncation_is_named(source_model, path, length, cause):
    path.write_bytes(source_model.read_bytes()[:length])
    assert cause in refusal(path)


def test_a_newer_format_asks_for_an_upgrade(source_model, path, monkeypatch):
    model = Model.load(source_model)
    with monkeypatch.context() as newer:
        newer.setattr(file, "FORMAT_VERSION", file.FORMAT_VERSION + 1)
        model.save(path)
    assert f"format {file.FORMAT_VERSION + 1}" in refusal(path) and "upgrade" in refusal(path)
    assert "damaged" not in refusal(path)
    path.write_bytes(path.read_bytes()[:-32])  # as if it had no such checksum
    assert "upgrade" in refusal(path)


@pytest.mark.parametrize("name", ["projection", "roots", "nodes", "transitions", "means", "weights", "codebooks"])
def test_parts_that_do_not_fit_are_refused_despite_a_right_checksum(source_model, path, name):
    settings, arrays = file.read_container(source_model)
    file.write_container(path, settings, arrays | {name: arrays[name][:-1]})
    assert "do not fit together" in refusal(path)


@pytest.fixture
def parts(path):
    small_model(Mfcc(8000))[0].save(path)
    return file.read_container(path)


@pytest.mark.parametrize(
    ("keys", "value", "cause"),
    [
        (("units", 2), 7, 'the setting "units"'),
        (("units", 2), "b", "the phones"),
        (("units", 2), "\ud800", "surrogates"),
        (("languages", 0), [], 'the setting "languages"'),
        (("questions", 0, 1), [], 'the setting "questions"'),
        (("lexicons", "x"), 3, 'the setting "lexicons"'),
        (("speller", "symbols", "a"), None, 'the setting "speller"'),
        (("lm", "lm", 0), 2**40, 'the setting "lm"'),
        (("lm", "words", 0), 1, 'the setting "lm"'),
        (("expected_error", 0), "low", 'the setting "expected_error"'),
        (("front_end", "settings"), 0.5, 'the setting "front_end"'),
        (("front_end", "settings", "lifter"), float("inf"), "do not fit together"),
        (("front_end", "settings", "rate"), 2_000_000, "at most 384000"),
        (("front_end", "name"), "future", "upgrade pyasr"),
    ],
)
def test_a_bad_setting_is_named_despite_a_right_checksum(parts, path, keys, value, cause):
    owner = parts[0]
    for key in keys[:-1]:
        owner = owner[key]
    owner[keys[-1]] = value
    file.write_container(path, *parts)
    assert cause in refusal(path)


def test_every_array_is_checked_for_range_and_shape(parts, path):
    settings, arrays = parts
    for name, array in arrays.items():
        filled = array if array.size else np.zeros(1, array.dtype)
        for bad in (np.full_like(filled, np.nan if array.dtype.kind == "f" else -2), array[..., None]):
            file.write_container(path, settings, arrays | {name: bad})
            assert f'the array "{name}"' in refusal(path)


def test_a_node_with_two_parents_is_refused(parts, path):
    parts[1]["nodes"][6, 1:] = parts[1]["nodes"][9, 1:]
    file.write_container(path, *parts)
    assert "the tree" in refusal(path)


def test_a_missing_lexicon_is_refused_when_it_is_needed(parts, path):
    del parts[0]["lexicons"]["y"]
    path.write_bytes(wrapped(joined(*parts)))
    with pytest.raises(InputError, match="stored lexicon is damaged"):
        Model.load(path)._saved.lexicon("y")


def test_settings_that_nest_or_swell_without_end_are_refused(path):
    for text in ("[" * 100_000, json.dumps({"settings": {}, "arrays": [["means", "f", [-1]]]})):
        path.write_bytes(wrapped(text.encode()))
        assert "do not fit together" in refusal(path)
    path.write_bytes(wrapped(b" " * 40_000_000 + b"{}"))
    assert "do not end" in refusal(path)
