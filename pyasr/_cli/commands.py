"""One thin function a command.

A parameter here has the name of the Python function's. Only flags that the user gave are passed on, so the defaults
below serve `--help` alone; tests/cli/test_flags.py holds them to the functions' own.
"""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag

# Help is plain because loading rich for it would double the wait.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={
        "help_option_names": ["--help", "-h"],
        "max_content_width": 120,
        "default_map": {"help": False},  # typer would load pydantic to check a None, and so double the wait too
    },
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pyasr {pyasr.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Speech recognition and alignment for a language that has only minutes of transcribed speech."""


@app.command()
def train(
    given: typer.Context,
    corpus: Annotated[str, argument("A data folder with transcripts, or a languages.toml.", "CORPUS")],
    output: flags.ModelOutput,
    lexicon: Annotated[str | None, flag("Pronunciations. A languages.toml names its own.", "FILE")] = None,
    front_end: Annotated[str, flag("What turns audio into frames: mfcc or mfcc-power-zcr.", "NAME")] = "mfcc",
    context: Annotated[int, flag("Phones of context on each side: 0, 1 (triphones) or 2 (quinphones).", "N")] = 1,
    criterion: Annotated[str, flag("What the tree's splits gain: likelihood or entropy.", "NAME")] = "likelihood",
    training: Annotated[str, flag("How frames go to states: viterbi or forward-backward.", "NAME")] = "viterbi",
    leaves: Annotated[int | None, flag("Leaves of the tree. Without it, as the amount of speech allows.", "N")] = None,
    gaussians: Annotated[int | None, flag("Gaussians in all. Without it, as the amount of speech allows.", "N")] = None,
    speaker_adaptive: Annotated[bool, flag("Train with an fMLLR transform for each speaker.")] = True,
    alphabet: flags.Alphabet = "ipa",
    encoding: flags.Encoding = None,
    channel: flags.Channel = None,
    allow_commands: flags.AllowCommands = False,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
) -> None:
    """Train an acoustic model on one language or several."""
    results.print_model_summary(output, pyasr.info(call(pyasr.train, given)))


@app.command()
def port(
    given: typer.Context,
    corpus: flags.Transcribed,
    output: flags.ModelOutput,
    lexicon: Annotated[str, flag("Pronunciations in the new language.", "FILE")],
    model: Annotated[str, flag("The source model, best one of many languages.", "FILE")],
    tree: Annotated[
        str, flag("The source's tree is specialized (pdts), kept (keep) or replaced (new).", "HOW")
    ] = "pdts",
    update: Annotated[str, flag("How the Gaussians move: mllr+map, mllr, map or ml.", "HOW")] = "mllr+map",
    phone_map: flags.PhoneMap = None,
    alphabet: flags.Alphabet = "ipa",
    encoding: flags.Encoding = None,
    channel: flags.Channel = None,
    allow_commands: flags.AllowCommands = False,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
) -> None:
    """Port a source model to the language of a small corpus."""
    results.print_model_summary(output, pyasr.info(call(pyasr.port, given)))


@app.command()
def decode(
    given: typer.Context,
    corpus: Annotated[str, argument("A data folder. It needs no transcripts.", "CORPUS")],
    output: flags.FolderOutput,
    model: flags.Model,
    lexicon: flags.OtherLexicon = None,
    lm: Annotated[str | None, flag("An ARPA language model. Without it, all words are equally likely.", "FILE")] = None,
    language: flags.Language = None,
    lm_weight: Annotated[float, flag("The weight of the language model against the acoustics.", "X")] = 13.0,
    word_penalty: Annotated[float, flag("The cost of each word: raise it for fewer insertions.", "X")] = 0.0,
    beam: Annotated[float, flag("How far behind the best a path may fall: wider is slower.", "X")] = 19.0,
    max_active: Annotated[int, flag("The most paths that are kept in a frame.", "N")] = 5000,
    adapt: flags.Adapt = True,
    phone_map: flags.PhoneMap = None,
    alphabet: flags.Alphabet = "ipa",
    encoding: flags.Encoding = None,
    channel: flags.Channel = None,
    allow_commands: flags.AllowCommands = False,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
) -> None:
    """Recognize speech, and write text and words.ctm."""
    results.print_decoding_summary(output, call(pyasr.decode, given))


@app.command()
def align(
    given: typer.Context,
    corpus: flags.Transcribed,
    output: flags.FolderOutput,
    model: flags.Model,
    lexicon: flags.OtherLexicon = None,
    language: flags.Language = None,
    adapt: flags.Adapt = True,
    phone_map: flags.PhoneMap = None,
    alphabet: flags.Alphabet = "ipa",
    encoding: flags.Encoding = None,
    channel: flags.Channel = None,
    allow_commands: flags.AllowCommands = False,
    jobs: flags.Jobs = None,
    cluster: flags.Cluster = None,
) -> None:
    """Time the words and phones of transcripts, as CTMs and TextGrids."""
    results.print_alignment_summary(output, call(pyasr.align, given))


@app.command()
def score(
    given: typer.Context,
    reference: Annotated[str, argument('What was said: "id words" lines, or a data folder.', "REFERENCE")],
    hypothesis: Annotated[str, argument('What was recognized: "id words" lines, or decode\'s folder.', "HYPOTHESIS")],
    encoding: flags.Encoding = None,
    json: flags.Json = False,
) -> None:
    """Count word and character errors, in all and by speaker."""
    (results.print_json if json else results.print_score)(call(pyasr.score, given).as_dict())


@app.command()
def info(
    given: typer.Context,
    model: Annotated[str, argument("A model file.", "MODEL")],
    json: flags.Json = False,
) -> None:
    """Show a model's settings, sizes, languages and phones."""
    (results.print_json if json else results.print_facts)(call(pyasr.info, given))


@app.command()
def lm(
    given: typer.Context,
    text: Annotated[list[str], argument("Files with a sentence a line, or data folders.", "TEXT...")],
    output: Annotated[str, flag("The ARPA file to write, gzipped if it ends in .gz.", "FILE", "--output", "-o")],
    order: Annotated[int, flag("The length of the longest n-grams.", "N")] = 3,
    lexicon: Annotated[str | None, flag("A lexicon whose words join the vocabulary.", "FILE")] = None,
    alphabet: flags.Alphabet = "ipa",
    encoding: flags.Encoding = None,
) -> None:
    """Estimate a Kneser-Ney n-gram language model from text."""
    results.print_lm_summary(output, call(pyasr.lm, given))
