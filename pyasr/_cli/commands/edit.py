"""The flags of `pyasr edit`."""

import sys
from functools import partial
from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("weights encoding channel tier jobs")
def edit(
    given: typer.Context,
    folder: Annotated[str, argument("Recordings, with or without annotation files.", "FOLDER")],
    model: Annotated[str | None, flag("A ported model to draft with, or a source to port from.", "MODEL")] = None,
    port: Annotated[int | None, flag("The port on 127.0.0.1. Without it, a free one.", "N")] = None,
    browser: Annotated[bool, flag("Open the page in your browser.")] = True,
) -> None:
    """Listen and correct in your browser, while the model learns."""
    call(partial(pyasr.edit, on_ready=_print_address), given)


def _print_address(address: str) -> None:
    print(address, flush=True)
    print("Each change is saved at once. Ctrl-C ends the program.", file=sys.stderr)
