"""The flags of `pyasr check`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import check_results, flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("writing_system brackets alphabet encoding channel tier checked allow_commands")
def check(
    given: typer.Context,
    corpus: Annotated[str, argument("A folder of recordings, a table, a Kaldi data folder, or one file.", "CORPUS")],
    lexicon: Annotated[str | None, flag("Pronunciations to check, also against the transcripts.", "FILE")] = None,
    lm: Annotated[str | None, flag("An ARPA file to check, also against the lexicon and transcripts.", "FILE")] = None,
    orthography: Annotated[str | None, flag("A table of letters and their phones to check.", "FILE")] = None,
    json: flags.Json = False,
) -> None:
    """List every problem of a corpus. Exits 1 if a run would skip something, 2 if it would be refused."""
    found = call(pyasr.check, given)
    (results.print_json if json else check_results.print_check)(found)
    raise typer.Exit(check_results.exit_code(found))
