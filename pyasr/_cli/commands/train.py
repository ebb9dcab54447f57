"""The flags of `pyasr train`."""

from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared("weights writing_system brackets alphabet encoding channel tier checked allow_commands jobs cluster")
def train(
    given: typer.Context,
    corpus: Annotated[str, argument("A data folder with transcripts, or a languages.toml.", "CORPUS")],
    output: flags.ModelOutput,
    lexicon: Annotated[str | None, flag("Pronunciations. A languages.toml names its own.", "FILE")] = None,
    graphemes: Annotated[bool, flag("Take letters as units, with no lexicon.", None, "--graphemes")] = False,
    romanize: Annotated[bool, flag("With --graphemes, write every script in Latin letters.")] = True,
    front_end: Annotated[
        str,
        flag(
            "Audio to frames: mfcc, mfcc-8k, mfcc-power-zcr, whisper-SIZE, or an encoder's hub name or folder.", "NAME"
        ),
    ] = "mfcc",
    sharing: Annotated[
        str, flag("Languages share phones (mix), nothing (sep), or as the tree finds (tag).", "NAME")
    ] = "mix",
    codebooks: Annotated[str, flag("A leaf's Gaussians: own, or shared with weights apart.", "NAME")] = "own",
    gaussians_by_language: Annotated[
        bool, flag("Keep each language's Gaussians, to merge any subset later.", None, "--gaussians-by-language")
    ] = False,
    context: Annotated[int, flag("Phones of context on each side: 0, 1 (triphones) or 2 (quinphones).", "N")] = 1,
    questions: Annotated[
        str | None, flag("What the tree asks: phonetic, or singleton as with --graphemes.", "NAME")
    ] = None,
    word_boundaries: Annotated[bool, flag("Let the tree ask whether a phone starts or ends a word.")] = True,
    global_tree: Annotated[bool, flag("Grow one tree for all phones and states.", None, "--global-tree")] = False,
    criterion: Annotated[str, flag("What the tree's splits gain: likelihood or entropy.", "NAME")] = "likelihood",
    tree_passes: Annotated[int, flag("Trees grown, each from the last one's alignment.", "N")] = 2,
    training: Annotated[str, flag("How frames go to states: viterbi or forward-backward.", "NAME")] = "viterbi",
    leaves: Annotated[int | None, flag("Leaves of the tree. Without it, as the amount of speech allows.", "N")] = None,
    min_gain: Annotated[float | None, flag("Grow the tree until no split gains so much.", "X")] = None,
    gaussians: Annotated[int | None, flag("Gaussians in all. Without it, as the amount of speech allows.", "N")] = None,
    mixture_sizes: Annotated[str, flag("What decides a leaf's number of Gaussians: frames or bic.", "NAME")] = "frames",
    lda: Annotated[bool, flag("Project spliced frames by an LDA, in place of derivatives.")] = True,
    dimensions: Annotated[int | None, flag("The LDA's size. Without it, 40.", "N")] = None,
    mllt: Annotated[bool, flag("Rotate the features to suit diagonal Gaussians.")] = True,
    speaker_adaptive: Annotated[bool, flag("Train with an fMLLR transform for each speaker.")] = True,
    augment: Annotated[int, flag("Copies of each utterance at other speeds, in rooms and in noise.", "N")] = 0,
    network: Annotated[bool, flag("Also train a small network that scores beside the Gaussians.")] = False,
    lda_from: Annotated[str | None, flag("Take this model's front end and LDA.", "MODEL")] = None,
    tree_from: Annotated[str | None, flag("Take this model's tree, and train only its Gaussians.", "MODEL")] = None,
    labels_from: Annotated[str | None, flag("Train along this model's alignment, from k-means.", "MODEL")] = None,
) -> None:
    """Train an acoustic model on one language or several."""
    results.print_model_summary(output, pyasr.info(call(pyasr.train, given)))
