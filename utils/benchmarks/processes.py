"""Running and timing a program."""

import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

_LINES_SHOWN = 15
# A small process starts the command, since a child's peak memory is at least its parent's.
_WATCHER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print([used.ru_maxrss * (1 if sys.platform == "darwin" else 1024), used.ru_utime + used.ru_stime])
sys.exit(status)
"""


class BenchmarkError(Exception):
    """Why a row cannot be measured."""


def with_cache(cache: Path | str) -> dict[str, str]:
    """The environment for a run with its own feature cache. Downloaded weights stay where they are.

    Python keeps its bytecode, as in any installation: compiling the sources would add half a second to each run.
    """
    from huggingface_hub.constants import HF_HOME

    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept | {"XDG_CACHE_HOME": str(cache), "HF_HOME": HF_HOME}


def run(command: Sequence[object], log: Path, environment: Mapping[str, str] | None = None) -> tuple[str, float]:
    """What a command prints, and its seconds by the wall clock. Its progress and warnings go to `log`."""
    words = [str(word) for word in command]
    with log.open("wb") as errors:
        start = time.perf_counter()
        result = subprocess.run(words, stdout=subprocess.PIPE, stderr=errors, env=environment)
        seconds = time.perf_counter() - start
    if result.returncode:
        ending = log.read_text("utf-8", "replace").splitlines()[-_LINES_SHOWN:]
        raise BenchmarkError("\n".join([f"exit status {result.returncode} from {shlex.join(words)}", *ending]))
    return result.stdout.decode(), seconds


def usage(command: Sequence[object], log: Path, environment: Mapping[str, str] | None = None) -> dict[str, float]:
    """A command's peak resident memory and CPU time."""
    peak, seconds = json.loads(run([sys.executable, "-c", _WATCHER, *command], log, environment)[0])
    return {"peak_mb": round(peak / 1e6), "cpu_seconds": seconds}
