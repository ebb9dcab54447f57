"""Arrays that live in a file."""

import pickle

import numpy as np
import pytest

from pyasr._base.files import IS_WINDOWS
from pyasr._execution.spill import file_backed

ARRAYS = [np.arange(70_001, dtype=np.int32), np.zeros((0, 7)), np.random.default_rng(0).random((3, 5, 7)).T]


@pytest.mark.parametrize("has_folder", [True, False])
def test_the_values_stay_and_no_file_is_left(has_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    if has_folder:
        (tmp_path / "pyasr").mkdir()
    copies = file_backed(ARRAYS)
    assert np.shares_memory(copies[0], ARRAYS[0]) != has_folder
    assert IS_WINDOWS or not list(tmp_path.glob("pyasr/*"))  # there the name lasts as long as the file
    for copy, array in zip(pickle.loads(pickle.dumps(copies)), ARRAYS, strict=True):
        np.testing.assert_array_equal(copy, array, strict=True)
    del copies
    assert not list(tmp_path.glob("pyasr/*"))
