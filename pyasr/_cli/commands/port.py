"""The flags of `pyasr port`."""

from functools import partial
from typing import Annotated

import typer

import pyasr
from pyasr._cli import flags, results
from pyasr._cli.calling import call
from pyasr._cli.flags import argument, flag


@flags.shared(
    "weights phone_map writing_system brackets alphabet encoding channel tier checked allow_commands jobs cluster"
)
def port(
    given: typer.Context,
    output: flags.ModelOutput,
    corpus: Annotated[str | None, argument("Transcribed speech. Without it, --text prunes the tree.", "CORPUS")] = None,
    model: Annotated[
        str | None,
        flag("The source: a file, or a bundled name. Without it, seed-w2v-bert; seed-whisper is quicker.", "MODEL"),
    ] = None,
    lexicon: Annotated[str | None, flag("Pronunciations. Without it, they come from the spelling.", "FILE")] = None,
    orthography: Annotated[str | None, flag("A table of letters and their phones.", "FILE")] = None,
    language: Annotated[str | None, flag("Pronounce with this voice of espeak-ng, such as de.", "NAME")] = None,
    graphemes: Annotated[bool, flag("Model letters, with no lexicon.", None, "--graphemes")] = False,
    lm: Annotated[str | None, flag("An ARPA language model to keep. Without it, one is built.", "FILE")] = None,
    text: Annotated[list[str] | None, flag("More text of the language. May be repeated.", "FILE")] = None,
    estimate: Annotated[
        bool, flag("Measure the error to expect and set the search's weights, on speech held out.")
    ] = True,
    network: Annotated[
        bool | None, flag("Train a small network beside the Gaussians. Unasked, where there is enough speech.")
    ] = None,
    tune: Annotated[bool, flag("Train the encoder too. It takes minutes, and the extra tune.", None, "--tune")] = False,
    front_end: Annotated[
        str | None, flag("Another encoder: whisper-SIZE[:BLOCK], or a hub name or folder.", "NAME")
    ] = None,
    untranscribed: Annotated[
        str | None, flag("More speech of the language, to learn from without transcripts.", "DIR")
    ] = None,
    tree: Annotated[
        str, flag("The source's tree is specialized (pdts), kept (keep) or replaced (new).", "HOW")
    ] = "pdts",
    criterion: Annotated[str, flag("What the new splits gain: likelihood or entropy.", "NAME")] = "likelihood",
    context: Annotated[
        int | None, flag("Phones on each side that new splits ask about. Without it, as in the source.", "N")
    ] = None,
    new_leaves: Annotated[int | None, flag("Leaves to grow. Without it, as the amount of speech allows.", "N")] = None,
    min_gain: Annotated[float | None, flag("Grow the tree until no split gains so much.", "X")] = None,
    update: Annotated[str, flag("How the Gaussians move: mllr+map, mllr, map or ml.", "HOW")] = "mllr+map",
    rounds: Annotated[
        int | None, flag("Update the Gaussians just so many times, with no adapting before PDTS.", "N")
    ] = None,
    speaker_adaptive: Annotated[bool, flag("Adapt with an fMLLR transform for each speaker.")] = True,
    prune: Annotated[int, flag("First remove the leaves that the text reaches fewer times than this.", "N")] = 0,
    augment: Annotated[
        int | None, flag("Perturbed copies of each utterance. Without it, more for less speech.", "N")
    ] = None,
    leaf_start: Annotated[
        str, flag("Leaves start from their parent, the source, or whichever of source and target is larger.", "FROM")
    ] = "source",
    source_speech: Annotated[
        str | None, flag("The source's languages.toml, to train every leaf anew on its speech.", "FILE")
    ] = None,
    mapping: Annotated[str, flag("Choose stand-ins for phones by ipa, or by confusions in the speech.", "HOW")] = "ipa",
    labels_from: Annotated[str | None, flag("A model whose alignment is used throughout.", "FILE")] = None,
) -> None:
    """Port a source model to the language of a small corpus."""
    ported = call(partial(pyasr.port, corpus=None), given)
    facts = pyasr.info(ported)
    results.print_model_summary(output, facts)
    if ported.expected_error is not None:
        if heard := facts.get("error_of_heard_voices"):
            results.print_expected_error(heard, heard["range"], " from the voices that it has heard")
        results.print_expected_error(
            ported.expected_error._asdict(), facts["error_range"], " from new voices" if heard else ""
        )
        results.print_new_words(ported.expected_error.words, **facts["new_words"])
