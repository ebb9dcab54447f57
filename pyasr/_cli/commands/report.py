"""The flags of `pyasr report`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("weights allow_commands jobs")
def report(
    given: typer.Context,
    folder: Annotated[str, argument("The output folder of decode or align.", "DIR")],
    output: Annotated[str | None, flag("The page to write, if not DIR/report.html.", "FILE", "--output", "-o")] = None,
    corpus: Annotated[str | None, flag("The corpus, if it has moved.", "CORPUS", "--corpus")] = None,
    model: Annotated[str | None, flag("The model, if it has moved.", "MODEL", "--model")] = None,
    source: Annotated[str | None, flag("The model that it was ported from, if that has moved.", "MODEL")] = None,
    lexicon: Annotated[str | None, flag("The lexicon, if it has moved.", "FILE")] = None,
    worst: Annotated[int, flag("How many of the worst-fitting utterances to show, with their sound.", "N")] = 10,
    minutes: Annotated[float, flag("The most speech to search for them; a larger corpus is sampled.", "N")] = 120.0,
) -> None:
    """Write one HTML page on errors, phones, training and the utterances that fit worst."""
    print(call(pyasr.report, given))
