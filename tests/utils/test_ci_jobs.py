"""The background jobs of the scripts in .ci."""

import os
import subprocess
from pathlib import Path

import pytest

COMMON = Path(__file__).parents[2] / ".ci/common.sh"
JOBS = """
mkfifo started
slow() { (echo >started && exec sleep 600) & wait; }
careless() { sleep 600 & echo >started; echo its log; return 3; }
"""


@pytest.mark.parametrize(
    ("script", "status", "printed"),
    [
        ("start slow; read <started; false", 1, ""),
        ("start slow; read <started; kill $$", -15, ""),
        ("start careless; read <started; finish careless; echo went on", 3, "its log\n"),
        ("start true; finish true; echo went on", 0, "went on\n"),
    ],
)
def test_a_script_leaves_no_job_running(script, status, printed, tmp_path):
    """Every process inherits one end of a pipe, so reading the other ends when the last of them does."""
    reading, writing = os.pipe()
    line = ["bash", "-euc", f'source "$0"{JOBS}{script}', COMMON]
    done = subprocess.run(line, cwd=tmp_path, pass_fds=[writing], stdout=subprocess.PIPE, text=True, timeout=60)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        subprocess.run(["cat"], stdin=pipe, timeout=60, check=True)
    assert (done.returncode, done.stdout) == (status, printed)
