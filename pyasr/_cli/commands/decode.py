"""The flags of `pyasr decode`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("weights phone_map alphabet encoding channel tier checked allow_commands jobs cluster")
def decode(
    given: typer.Context,
    corpus: Annotated[str, argument("A data folder. It needs no transcripts.", "CORPUS")],
    output: flags.FolderOutput,
    model: flags.Model = "seed-whisper",
    lexicon: flags.OtherLexicon = None,
    lm: Annotated[str | None, flag("An ARPA language model, in place of the one that the model keeps.", "FILE")] = None,
    vocabulary: Annotated[
        str | None, flag("New words are put together from pieces (open), or not (closed).", "KIND")
    ] = None,
    language: flags.Language = None,
    languages: Annotated[
        str | None, flag("A languages.toml: decode in each of its languages, keep the best, write utt2lang.", "FILE")
    ] = None,
    phones: Annotated[bool, flag("Recognize phones, with no language model.", None, "--phones")] = False,
    map_to: Annotated[
        str | None, flag("Say each word with the phones of these source languages, such as es,tr or all.", "NAMES")
    ] = None,
    gaussians_of: flags.GaussiansOf = None,
    scoring: Annotated[str, flag("What scores a leaf: its density, or its rank among all leaves.", "NAME")] = "density",
    prior_weight: Annotated[float, flag("The weight of how common each leaf is in the language.", "X")] = 0.0,
    lm_weight: Annotated[float, flag("The weight of the language model against the acoustics.", "X")] = 13.0,
    word_penalty: Annotated[float, flag("The cost of each word or phone: raise it for fewer insertions.", "X")] = 0.0,
    beam: Annotated[float, flag("How far behind the best a path may fall: wider is slower.", "X")] = 19.0,
    max_active: Annotated[int, flag("About how many phones are followed in a frame.", "N")] = 5000,
    formats: flags.Formats = None,
    template: Annotated[str | None, flag("Write ELAN files in the tiers of this .etf or .eaf file.", "FILE")] = None,
    punctuate: Annotated[
        bool, flag("Give phrases and subtitles stops, commas and capitals.", None, "--punctuate")
    ] = False,
    adapt: flags.Adapt = True,
    self_training: Annotated[
        int | None,
        flag("Rounds of learning from its own guesses. Without it, 3 if the language is new to the model.", "N"),
    ] = None,
    speakers: Annotated[int | None, flag("The number of voices in each recording, if you know it.", "N")] = None,
    nbest: Annotated[int | None, flag("Write the N likeliest texts of each utterance to nbest.tsv.", "N")] = None,
    lattices: Annotated[bool, flag("Write lattices.txt and words.txt for Kaldi.", None, "--lattices")] = False,
    lattice_beam: Annotated[
        float | None, flag("Write only the paths that are at most so far behind the best.", "X")
    ] = None,
    redo: flags.Redo = False,
) -> None:
    """Recognize speech, and write text and words.ctm."""
    results.print_decoding_summary(output, call(pyasr.decode, given), "phone" if phones else "word")
