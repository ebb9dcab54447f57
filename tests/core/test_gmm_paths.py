"""A process chooses its vector path once, so the other paths are tested in processes of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from pyasr._core import gmm

PRINT_PATH = "from pyasr._core import gmm; print(gmm.vector_path())"


def run_python(path, *arguments):
    environment = os.environ | {"PYASR_VECTOR": path}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("path", [path for path in gmm.vector_paths() if path != gmm.vector_path()])
def test_other_paths_pass_the_same_tests(path):
    assert run_python(path, "-c", PRINT_PATH).stdout.strip() == path
    files = [Path(__file__).with_name(name) for name in ("test_gmm.py", "test_gmm_transforms.py")]
    result = run_python(path, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files)
    assert result.returncode == 0, result.stdout


def test_the_fastest_path_is_the_default():
    assert run_python("", "-c", PRINT_PATH).stdout.strip() == gmm.vector_paths()[0]


@pytest.mark.parametrize("path", ["sse9", "avx2" if "neon" in gmm.vector_paths() else "neon"])
def test_an_unusable_path_is_named_with_the_usable_ones(path):
    message = run_python(path, "-c", PRINT_PATH).stderr
    assert f"ValueError: PYASR_VECTOR={path} " in message
    assert ", ".join(gmm.vector_paths()) in message
