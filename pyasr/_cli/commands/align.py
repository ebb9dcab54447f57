"""The flags of `pyasr align`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call


@flags.shared(
    "weights phone_map writing_system brackets alphabet encoding channel tier checked allow_commands jobs cluster"
)
def align(
    given: typer.Context,
    corpus: flags.Transcribed,
    output: flags.FolderOutput,
    model: flags.Model = "seed-mfcc",
    lexicon: flags.OtherLexicon = None,
    language: flags.Language = None,
    gaussians_of: flags.GaussiansOf = None,
    formats: flags.Formats = None,
    subtitles_as_written: Annotated[
        bool, flags.flag("Keep case and punctuation in the subtitles.", None, "--subtitles-as-written")
    ] = False,
    adapt: flags.Adapt = True,
    redo: flags.Redo = False,
) -> None:
    """Time the words and phones of transcripts, and mark where text and sound disagree."""
    results.print_alignment_summary(output, call(pyasr.align, given))
