"""The flags of `pyasr elan`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags
from pyasr._cli.calling import call
from pyasr._cli.flags import flag


@flags.shared("weights")
def elan(
    given: typer.Context,
    model: Annotated[str | None, flag("The ported model to draft with.", "MODEL")] = None,
    extensions: Annotated[str | None, flag("ELAN's folder of extensions, if it is not found.", "FOLDER")] = None,
    remove: Annotated[bool, flag("Take the recognizer out again.", None, "--remove")] = False,
) -> None:
    """Install a recognizer that drafts inside ELAN."""
    folder = call(pyasr.elan, given)
    print(f"{folder}: {'removed' if remove else 'installed. Start ELAN again, and look under Recognizers.'}")
