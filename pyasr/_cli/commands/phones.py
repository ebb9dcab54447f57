"""The flags of `pyasr phones`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag
from pyasr._cli.phone_tables import print_phones


@flags.shared("alphabet encoding channel allow_commands jobs cluster")
def phones(
    given: typer.Context,
    languages: Annotated[str, argument("A languages.toml with the source languages.", "LANGUAGES")],
    target: Annotated[str | None, flag("Transcripts of a new language, for the sources to cover.", "CORPUS")] = None,
    lexicon: Annotated[str | None, flag("The target's pronunciations.", "FILE")] = None,
    units: Annotated[str | None, flag("A new inventory: reduced (by rule) or selected (from audio).", "NAME")] = None,
    size: Annotated[int | None, flag("Units to select. Without it, a few more than there are symbols.", "N")] = None,
    output: Annotated[str | None, flag("The folder for lexicons in the new units.", "FOLDER", "--output", "-o")] = None,
    plot: Annotated[str | None, flag("Draw the figures into a .png, .svg or .pdf file.", "FILE")] = None,
    json: flags.Json = False,
) -> None:
    """Show how languages share phones and cover a new one; make new units."""
    (results.print_json if json else print_phones)(call(pyasr.phones, given))
