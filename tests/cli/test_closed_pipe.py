"""Only a failed write to stdout is taken for a closed pipe."""

import errno
import os

import pytest

from pyasr import _cli
from pyasr._cli.windows import RedirectedOutput


@pytest.mark.skipif(not hasattr(os, "eventfd"), reason="needs a file that calls a short write an invalid argument")
def test_an_invalid_write_to_redirected_output_is_a_closed_pipe():
    with RedirectedOutput(os.eventfd(0), "w") as output:
        assert output.write(bytes(8)) == 8
        with pytest.raises(BrokenPipeError):
            output.write(b"short")


def test_any_other_invalid_argument_is_reported(monkeypatch, capsys):
    def fail(arguments):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(_cli, "_dispatch", fail)
    monkeypatch.setattr("sys.platform", "win32")
    assert (_cli.run([]), capsys.readouterr().err) == (2, "Error: Invalid argument.\n")
