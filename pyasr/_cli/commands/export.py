"""The flags of `pyasr export`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("weights phone_map alphabet encoding channel tier allow_commands jobs")
def export(
    given: typer.Context,
    model: Annotated[str, argument("A file from train or port, or a bundled name.", "MODEL")],
    output: flags.FolderOutput,
    corpus: Annotated[str | None, flag("Speech to write features and alignments of.", "CORPUS", "--corpus")] = None,
    lexicon: flags.OtherLexicon = None,
    language: flags.Language = None,
    align: Annotated[bool, flag("Align the corpus, if it has transcripts.")] = True,
    adapt: Annotated[bool, flag("Estimate each speaker's transform from the transcripts.")] = True,
    likelihoods: Annotated[bool, flag("Write each frame's log-likelihoods too.", None, "--likelihoods")] = False,
) -> None:
    """Write a model, features and alignments as Kaldi's files."""
    results.print_export_summary(output, call(pyasr.export, given))
