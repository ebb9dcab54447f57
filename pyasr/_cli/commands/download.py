"""The flags of `pyasr download`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import results
from pyasr._cli.calling import call
from pyasr._cli.flags import flag


def download(
    given: typer.Context,
    model: Annotated[
        str | None, flag("A model's file or bundled name. Without it, all bundled models.", "MODEL")
    ] = None,
    front_end: Annotated[str | None, flag("A further encoder, such as whisper-small:6.", "NAME")] = None,
    output: Annotated[str | None, flag("Also copy them here, for --weights.", "FOLDER", "--output", "-o")] = None,
) -> None:
    """Fetch the encoders' weights now, for work with no network."""
    results.print_downloads(call(pyasr.download, given))
