"""The flags of `pyasr info`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument


def info(
    given: typer.Context, model: Annotated[str, argument("A model file.", "MODEL")], json: flags.Json = False
) -> None:
    """Show a model's settings, sizes, languages and phones."""
    (results.print_json if json else results.print_facts)(call(pyasr.info, given))
