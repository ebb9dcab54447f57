"""The process that ports while she goes on typing. It reads `port`'s arguments, and reports in lines of JSON."""

import json
import logging
import os
import sys
from contextlib import suppress

from pyasr._base.errors import InputError
from pyasr._pipelines.port import port

_NICENESS = 10


def _report(**facts: object) -> None:
    """It fails once nobody listens, which ends the work."""
    sys.stdout.write(json.dumps(facts) + "\n")
    sys.stdout.flush()


class _Downloads(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.name.startswith(("pyasr._features", "pyasr._library.inputs.usual_source")):
            _report(notice=record.getMessage())


def main() -> None:
    with suppress(AttributeError):  # on Windows, the parent sets the priority
        os.nice(_NICENESS)
    logging.getLogger("pyasr").addHandler(_Downloads(logging.WARNING))
    try:
        port(**json.load(sys.stdin), listener=lambda stage, done, total: _report(stage=stage, done=done, total=total))
    except (InputError, OSError, MemoryError) as error:
        _report(error=str(error) or "there is too little memory.")
        sys.exit(2)


if __name__ == "__main__":
    main()
