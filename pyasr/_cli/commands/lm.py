"""The flags of `pyasr lm`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag
from pyasr._cli.tables import print_table


@flags.shared("writing_system brackets alphabet encoding")
def lm(
    given: typer.Context,
    text: Annotated[list[str], argument("Files with a sentence a line, or data folders.", "TEXT...")],
    output: Annotated[str, flag("The ARPA file to write, gzipped if it ends in .gz.", "FILE", "--output", "-o")],
    order: Annotated[int, flag("The length of the longest n-grams.", "N")] = 3,
    interpolate: Annotated[
        list[str] | None, flag("An ARPA file or a text to mix in. Repeat it for more.", "FILE")
    ] = None,
    held_out: Annotated[
        str | None, flag("Text for perplexities and mixing weights. Without it, a part of the first text.", "TEXT")
    ] = None,
    lexicon: Annotated[str | None, flag("A lexicon whose words join the vocabulary.", "FILE")] = None,
) -> None:
    """Estimate a Kneser-Ney n-gram language model from text, and mix it with others."""
    summary = call(pyasr.lm, given)
    results.print_lm_summary(output, summary)
    if summary.fit:
        fits = (*summary.parts, summary.fit)
        rows = [(fit.name, f"{fit.weight:.3f}", f"{fit.perplexity:.1f}", fit.unknown) for fit in fits]
        title = f"\nOn {summary.held_out_words:,} held-out words"
        print_table([("model", "weight", "perplexity", "unknown"), *rows], title)
