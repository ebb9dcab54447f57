"""Messages and exit codes for the recipes' scripts."""

import argparse
import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pyasr._base.errors import InputError
from pyasr._cli import REFUSED


class _Messages(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return "Warning: " * (record.levelno >= logging.WARNING) + record.getMessage()


@contextmanager
def as_program(parser: argparse.ArgumentParser) -> Iterator[None]:
    """Reports and warnings go to stderr. Bad input gives one message, and ends the process."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Messages())
    logging.getLogger("pyasr").addHandler(handler)
    logging.getLogger("pyasr.recipes").setLevel(logging.INFO)
    try:
        yield
    except (InputError, OSError) as error:
        parser.exit(REFUSED, f"{parser.prog}: {error}\n")
    finally:
        logging.getLogger("pyasr").removeHandler(handler)
