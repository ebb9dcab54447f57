"""The command line: the only layer that prints. This file sets up the process and turns failures into exit codes."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from pyasr._base.errors import InputError
from pyasr._cli.interrupt import INTERRUPTED, exit_soon_after_interrupt
from pyasr._cli.windows import allow_long_paths, detect_closed_pipe

BROKEN_PIPE = 1  # as typer has it
REFUSED = 2
_COLLECTED_AFTER = 50_000  # new objects; Python's 700 would search modules and lexicons for cycles again and again
_SWITCH_INTERVAL = 0.0005  # seconds for which a thread that comes back from the core may wait for the interpreter


def main() -> None:
    # Our own threads share the work, so a pool of BLAS threads would be started only to sit idle.
    # threadpoolctl cannot reach those of Apple's Accelerate, so for them this is the only way.
    for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    gc.set_threshold(_COLLECTED_AFTER)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    detect_closed_pipe()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    allow_long_paths()
    exit_soon_after_interrupt()
    status = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a further Ctrl-C ends the process without a traceback
    _drop_unwritable_output()
    gc.freeze()  # the process ends, so nothing needs collecting
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code."""
    try:
        status = _dispatch(arguments)
        print(end="", flush=True)  # a full disk shows only now
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return BROKEN_PIPE
    except InputError as error:
        return _refuse(str(error))
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        return _refuse(f"{place}{error.strerror or error}.")
    except MemoryError:
        return _refuse("out of memory: try fewer --jobs, or cut long recordings into segments.")


def _dispatch(arguments: Sequence[str]) -> int:
    from pyasr._cli.commands import app

    try:
        app(args=list(arguments), prog_name="pyasr")
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def _refuse(message: str) -> int:
    with suppress(OSError):
        print(f"Error: {message}", file=sys.stderr)
    return REFUSED


def _drop_unwritable_output() -> None:
    """Or Python would try again as it exits, and complain."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
