"""The flags of `pyasr search`."""

import os
from itertools import takewhile
from typing import Annotated, Any

import typer

import pyasr
from pyasr._cli import flags, search_results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("encoding tier checked")
def search(
    given: typer.Context,
    folder: Annotated[str, argument("Drafts or transcripts. Further folders follow it, each with a /.", "DIR")],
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
    """Find where words, phrases or parts of words are said, in drafts and transcripts."""
    more = list(takewhile(_is_folder, query or ()))

    def in_all(**named: Any) -> list[dict[str, Any]]:
        named |= {"folder": [folder, *more], "query": (query or [])[len(more) :]}
        return pyasr.search(**named)

    (search_results.print_hits_as_json if json else search_results.print_concordance)(call(in_all, given))


def _is_folder(word: str) -> bool:
    """A word to find may be the name of a speaker's folder too."""
    return os.path.isdir(word) and ("/" in word or os.sep in word or os.path.isfile(f"{word}/index.npz"))  # noqa: PTH112, PTH113
