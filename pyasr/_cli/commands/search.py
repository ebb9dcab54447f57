"""The flags of `pyasr search`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, search_results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("encoding")
def search(
    given: typer.Context,
    folder: Annotated[str, argument("The output folder of decode.", "DIR")],
    query: Annotated[
        list[str] | None, argument("Words, 'whole phrases', or parts of words such as 'ri*' and '*kuna'.", "[QUERY]...")
    ] = None,
    queries: Annotated[str | None, flag("A file with a query on each line.", "FILE")] = None,
    top: Annotated[int | None, flag("The most hits of a query. Without it, all sure ones, or else 30.", "N")] = None,
    output: Annotated[
        str | None, flag("Also write the hits, as .csv, .tsv, .eaf, .TextGrid or .html.", "FILE", "--output", "-o")
    ] = None,
    json: flags.Json = False,
) -> None:
    """Find where words, phrases or parts of words are said, in what decode wrote."""
    (search_results.print_hits_as_json if json else search_results.print_concordance)(call(pyasr.search, given))
