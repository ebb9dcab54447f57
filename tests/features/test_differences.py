"""A tuned encoder's changes, which need no PyTorch."""

import subprocess
import sys

import numpy as np
import pytest

from pyasr import InputError
from pyasr._features import Differences, Mfcc, Reduced, feature_key, front_end_arrays, front_end_from
from pyasr._features.whisper import Whisper
from pyasr._features.whisper.weights import tensor_shapes
from pyasr._model.file import read_container, write_container

BIAS = "differences/conv1.bias/"


def changed(shapes, seed=0):
    rng = np.random.default_rng(seed)
    changes = {name: rng.standard_normal(shape, np.float32) for name, shape in shapes.items()}
    return changes, Differences.between(dict.fromkeys(shapes, np.float32(0)), changes)


def tuned(seed=0):
    shapes = {"conv1.bias": (384,), "conv1.weight": (384, 80, 3)}
    return Whisper("whisper-tiny", 1, "0", differences=changed(shapes, seed)[1])


def test_each_row_is_kept_to_half_its_own_step():
    change = changed({"w": (5, 7)})[0]["w"] * np.float32([[0], [1e-6], [1e-3], [1], [1e3]])
    published = {"w": np.zeros_like(change), "same": np.ones(3, np.float32)}
    made = Differences.between(published, published | {"w": change})
    found = Differences.from_arrays(made.arrays(), made.sha256).added_to(published)["w"]
    assert list(made.changes) == ["w"]
    assert (np.abs(found - change) <= np.abs(change).max(axis=1, keepdims=True) / 253).all()


def test_a_model_file_carries_them_through_a_reduction(tmp_path):
    front_end = Reduced(tuned(), Mfcc(), np.ones((384, 2), np.float16))
    write_container(tmp_path / "m", front_end.settings(), front_end_arrays(front_end) | {"means": np.ones(2)})
    assert front_end_from(front_end.name, *read_container(tmp_path / "m")).encoder == tuned() != tuned(1)
    assert {array.dtype.name for array in front_end_arrays(front_end).values()} == {"float32", "int32"}


def test_the_cache_tells_them_apart_and_an_untuned_encoder_has_none():
    plain = Whisper("whisper-tiny", 1, "0")
    assert len({feature_key(each, []) for each in (plain, tuned(), tuned(1))}) == 3
    assert plain.settings() == {"block": 1, "sha256": "0"} and front_end_arrays(plain) == front_end_arrays(Mfcc()) == {}


def test_the_usual_encoder_takes_14_megabytes():
    shapes = tensor_shapes("whisper-base", 4)
    del shapes["embed_positions.weight"]
    assert 13e6 < sum(array.nbytes for array in changed(shapes)[1].arrays().values()) < 14e6


@pytest.mark.parametrize(
    ("part", "damage", "message"),
    [
        ("steps", lambda steps: steps ^ 1, "not those that it records"),
        ("steps", lambda steps: steps[1:], "differ in shape"),
        ("steps", lambda steps: steps.astype(np.float32), "wrong kind"),
        ("shape", lambda shape: -shape, "differ in shape"),
        ("shape", lambda shape: shape[:0], "differ in shape"),
        ("scales", lambda scales: scales * np.nan, "not finite"),
        ("scales", lambda scales: None, "missing"),
    ],
)
def test_damaged_arrays_are_refused(part, damage, message):
    arrays = front_end_arrays(tuned())
    arrays[BIAS + part] = damage(arrays[BIAS + part])
    with pytest.raises(InputError, match=message):
        front_end_from("whisper-tiny", tuned().settings(), arrays)


def test_no_arrays_and_those_of_another_size_are_refused():
    with pytest.raises(InputError, match="missing"):
        front_end_from("whisper-tiny", tuned().settings())
    with pytest.raises(InputError, match="has no tensor"):
        front_end_from("whisper-base", tuned().settings(), front_end_arrays(tuned()))


@pytest.mark.weights
def test_a_tuned_whisper_runs_without_pytorch():
    program = """
import dataclasses, sys, numpy as np
sys.modules["torch"] = sys.modules["transformers"] = None
import pyasr._features.tunable
from pyasr._features import Differences, choose_front_end
plain = choose_front_end("whisper-tiny:1", [])
name = "layers.0.fc2.bias"
tuned = dataclasses.replace(plain, differences=Differences.between({name: 0}, {name: np.eye(384, dtype="f")[7] * 1e4}))
print(*tuned.compute(np.ones(640, "f")).argmax(axis=1))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "7 7\n"
