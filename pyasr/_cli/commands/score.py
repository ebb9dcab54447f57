"""The flags of `pyasr score`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("writing_system brackets alphabet encoding tier checked")
def score(
    given: typer.Context,
    reference: Annotated[str, argument('What was said: "id words" lines, or a corpus.', "REFERENCE")],
    hypothesis: Annotated[str, argument('What was recognized: "id words" lines, or decode\'s folder.', "HYPOTHESIS")],
    phones: Annotated[bool, flag("Count phone errors and confusions, of decode --phones.", None, "--phones")] = False,
    lexicon: Annotated[str | None, flag("With --phones: the pronunciations of the reference's words.", "FILE")] = None,
    model: Annotated[str | None, flag("Read both by this model's writing system.", "MODEL")] = None,
    json: flags.Json = False,
) -> None:
    """Count word, character and tone errors, or phone errors, in all and by speaker."""
    table = results.print_phone_score if phones else results.print_score
    (results.print_json if json else table)(call(pyasr.score, given).as_dict())
