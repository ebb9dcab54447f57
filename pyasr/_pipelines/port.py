"""`pyasr port`: a source model fitted to a new language."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Corpus, Language, read_languages
from pyasr._execution.workers import ClusterLike
from pyasr._features import check_front_end, choose_front_end, encoder_of, same_front_end
from pyasr._features.tunable import check_tunable
from pyasr._guard import MODEL, Guard
from pyasr._lexicon.lift import is_lift
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import (
    Reader,
    Resources,
    as_model,
    check_apart,
    check_choice,
    check_range,
    usual_source,
    warn_of_changes,
)
from pyasr._library.learning import MAPPINGS, NetworkPlan, PortInputs, PortPlan, Pronunciations, port_model
from pyasr._library.learning.gaussians import TREES, PortOptions
from pyasr._library.learning.transcribed_languages import read_transcribed
from pyasr._library.model import Model, model_of, opened, source_of
from pyasr._lm import read_arpa
from pyasr._model.acoustic import AcousticModel
from pyasr._pipelines.outputs import write_pronunciations, writing_model
from pyasr._pipelines.texts import as_paths, as_sentences, read_texts
from pyasr._steps.port.adaptation import UPDATES
from pyasr._steps.port.leaf_start import LEAF_STARTS
from pyasr._steps.train.growing import CRITERIA

LEAST_NETWORK_SECONDS = 100  # for one that has no source's network to start from


@with_common_arguments
def port(
    corpus: PathLike | None,
    output: PathLike,
    *,
    model: Model | PathLike | None = None,
    lexicon: PathLike | None = None,
    orthography: PathLike | None = None,
    language: str | None = None,
    graphemes: bool = False,
    lm: PathLike | None = None,
    text: PathLike | Sequence[PathLike] | None = None,
    estimate: bool = True,
    network: bool | None = None,
    tune: bool = False,
    front_end: str | None = None,
    untranscribed: PathLike | None = None,
    tree: str = "pdts",
    criterion: str = "likelihood",
    context: int | None = None,
    new_leaves: int | None = None,
    min_gain: float | None = None,
    update: str = "mllr+map",
    rounds: int | None = None,
    speaker_adaptive: bool = True,
    prune: int = 0,
    augment: int | None = None,
    leaf_start: str = "source",
    source_speech: PathLike | None = None,
    mapping: str = "ipa",
    labels_from: Model | PathLike | None = None,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
    listener: Listening = None,
) -> Model:
    """Port a source model to the language of a small corpus. Writes the new model, and returns it.

    Args:
        corpus: Transcribed speech: a folder of recordings, a table, a Kaldi data folder or one file. With None,
            the source is only pruned by `text`.
        output: The model file to write.
        model: The source. A `Model`, its file, or a bundled name. By default it is "seed-w2v-bert", and "seed-whisper"
            with another `front_end` or where only Whisper's weights can be had.
        lexicon: A file of pronunciations; by default they come from the spelling.
        orthography: A table of letters and their phones.
        language: Pronounce with this voice of espeak-ng, such as "de".
        graphemes: Take letters as units, with no lexicon.
        lm: An ARPA language model to keep in the model; by default one is built from the transcripts and `text`.
        text: Files with more text of the language, a sentence a line.
        estimate: Measure the error to expect and set the search's weights, on speech held out.
        network: Train a small network that scores beside the Gaussians; by default if the source has one, or
            there is enough speech.
        tune: Train the encoder too, which takes minutes and the extra `tune`.
        front_end: The encoder that the network hears, such as "whisper-small", "whisper-small:6" or a wav2vec2,
            HuBERT, XLS-R or MMS model's hub name or folder; by default the source's.
        untranscribed: More speech of the language, in any form, from which the network learns without transcripts.
        tree: The source's tree is specialized ("pdts"), kept ("keep") or replaced ("new").
        criterion: What the new splits gain: "likelihood" or "entropy".
        context: Phones on each side that the new splits ask about: 1 or 2; by default as in the source.
        new_leaves: The leaves to add by PDTS, or all those of a new tree; by default as the amount of speech allows.
        min_gain: Grow the tree until no split gains so much, summed over its frames, in natural logarithms.
        update: How the Gaussians move: "mllr+map", "mllr", "map" or "ml".
        rounds: Update the Gaussians just so many times, each along a new alignment, with no adapting before PDTS.
        speaker_adaptive: Adapt with an fMLLR transform for each speaker.
        prune: First remove the leaves that the transcripts and `text` reach fewer times than this.
        augment: Perturbed copies of each utterance; by default more for less speech.
        leaf_start: New leaves start from their "parent", the "source", or the "larger" of source and target.
        source_speech: The languages.toml that the source was trained on. Each leaf is trained anew on its speech.
        mapping: Choose stand-ins for phones by "ipa", or by "confusions" in the speech.
        labels_from: A model whose alignment is used throughout.
    """
    given = locals()
    options = taken(PortOptions, given, fixed_labels=labels_from is not None, source_speech=None)
    _check_flags(options, mapping, prune, augment)
    if leaf_start == "parent":
        check_apart("--leaf-start parent", "the leaves then start as copies", source_speech=source_speech)
    if tree == "new":
        check_apart("--tree new", "it trains its own Gaussians", rounds=rounds, source_speech=source_speech)
    for_network = {"tune": tune, "front_end": front_end, "untranscribed": untranscribed}
    if corpus is None:
        _check_without_speech(text, prune, labels_from, mapping)
        check_apart("no CORPUS", "there is no speech", network=network, **for_network)
        check_apart("no CORPUS", "there is no speech", rounds=rounds, source_speech=source_speech, **_growing(options))
    if network is False:
        check_apart("--no-network", "it is the network that gains by it", **for_network)
    elif any(for_network.values()):
        network = True
    Pronunciations.check_flags(lexicon, orthography, language, graphemes)
    sources = [] if source_speech is None else _source_languages(Path(source_speech), encoding)
    guard = Guard.of_file(
        output,
        MODEL,
        inputs=[
            corpus,
            untranscribed,
            model,
            labels_from,
            lexicon,
            orthography,
            lm,
            text,
            phone_map,
            writing_system,
            source_speech,
            sources,
        ],
    )

    reader = Reader.of(given)
    recordings = Corpus([], [], {}) if corpus is None else reader.training_corpus(corpus)
    labeller = None if labels_from is None else as_model(source_of(labels_from), recordings.utterances).acoustic
    model = usual_source(weights, front_end, labeller) if model is None else model
    source = opened(model, recordings.utterances, weights=weights)
    if labeller is not None and not same_front_end(labeller.front_end, source._acoustic.front_end):
        raise InputError("the models of --model and --labels-from have different front ends: choose two that agree.")
    weights = source._weights
    further = None if untranscribed is None else _untranscribed(reader, untranscribed, source._acoustic, recordings)
    network_plan = _network_plan(network, source._acoustic, recordings, front_end, tune, weights)
    said = [each.text or "" for each in recordings.utterances]
    # The headwords of a FLEx lexicon are words to listen for, even those that it does not pronounce.
    paths = [*as_paths(text), *filter(is_lift, as_paths(lexicon))]
    texts = {path: read_texts(path, encoding) for path in paths}
    pronunciations = Pronunciations.choose(
        reader, source._acoustic, lexicon, orthography, language, graphemes, said or [*chain(*texts.values())]
    )
    writing = pronunciations.writing
    warn_of_changes(said, writing)
    written = [each for path in paths for each in as_sentences(texts[path], path, pronunciations.given, writing)]
    ngrams = None if lm is None else read_arpa(lm, encoding).under(writing)
    if options.context and options.context < source._acoustic.tree.context and tree == "pdts":
        raise InputError("--context is narrower than that of the source, whose questions stay: leave it out.")
    # The other options for reading are about the target's files.
    plain = Reader(encoding, allow_commands=allow_commands)
    heard = read_transcribed(sources, plain, source._acoustic.spelling) if sources else None
    inputs = PortInputs(recordings, source, written, ngrams, lexicon, phone_map, encoding, prune, further, heard)
    plan = PortPlan(options, mapping, labeller, augment, estimate, network_plan)

    ported = port_model(inputs, pronunciations, plan, Resources(weights, jobs, cluster))

    with writing_model(guard, ported) as log:
        log.run("port", reader, corpus=corpus, lexicon=lexicon, model=source_of(model))
        log.phone_map(ported.text.stand_ins, ported.text.lexicon)
        write_pronunciations(log.draft, ported.text)
    return model_of(ported.model)._changed(_weights=weights)


def _untranscribed(reader: Reader, path: PathLike, source: AcousticModel, transcribed: Corpus) -> Corpus:
    """--tier names the transcripts' tiers, which these recordings need not have."""
    corpus = replace(reader, tiers=(), checked=()).corpus(path, need_text=False)
    check_front_end(source.front_end, corpus.utterances)
    # One folder of drafts may serve as both.
    learnt = {
        (each.source, each.start, each.end) for each in transcribed.utterances if each.recording in transcribed.drafts
    }
    rest = [each for each in corpus.utterances if (each.source, each.start, each.end) not in learnt]
    if not rest:
        raise InputError(
            "all of its phrases are checked and learnt from already: leave out --untranscribed.", Path(path)
        )
    return replace(corpus, utterances=rest)


def _network_plan(
    wanted: bool | None, source: AcousticModel, corpus: Corpus, name: str | None, tune: bool, weights: PathLike | None
) -> NetworkPlan | None:
    if wanted is None:
        wanted = source.network is not None or sum(each.duration for each in corpus.utterances) >= LEAST_NETWORK_SECONDS
    if not wanted:
        return None
    if name is None:
        encoder = source.network_encoder or encoder_of(source.front_end)
    else:
        encoder = encoder_of(choose_front_end(name, corpus.utterances, weights))
        if encoder is None:
            raise InputError(
                f"--front-end in `port` names an encoder, and {name} is none. For MFCCs alone, pass --model seed-mfcc."
            )
    if tune:
        check_tunable(encoder or source.front_end)
    return NetworkPlan(encoder, tune)


def _check_flags(options: PortOptions, mapping: str, prune: int, augment: int | None) -> None:
    check_choice("--tree", options.tree, TREES)
    check_choice("--update", options.update, UPDATES)
    check_choice("--leaf-start", options.leaf_start, LEAF_STARTS)
    check_choice("--mapping", mapping, MAPPINGS)
    check_choice("--criterion", options.criterion, CRITERIA)
    if options.context is not None:
        check_choice("--context", options.context, (1, 2))
    check_range("--new-leaves", options.new_leaves, 1, 1e6)
    check_range("--min-gain", options.min_gain, 0, 1e12)
    check_range("--rounds", options.rounds, 1, 100)
    if options.tree == "keep":
        check_apart("--tree keep", "no leaf is split", **_growing(options))
    check_range("--prune", prune, 0, 1e9)
    check_range("--augment", augment, 0, 20)


def _growing(options: PortOptions) -> dict[str, object]:
    """Whether each flag about the new splits was given."""
    return {
        "criterion": options.criterion != PortOptions.criterion,
        "context": options.context,
        "new_leaves": options.new_leaves,
        "min_gain": options.min_gain is not None,
    }


def _source_languages(path: Path, encoding: str | None) -> list[Language]:
    if path.is_dir():
        raise InputError(
            "--source-speech names a languages.toml, with each source language's corpus and lexicon.", path
        )
    return read_languages(path, encoding)


def _check_without_speech(text: object, prune: int, labels_from: object, mapping: str) -> None:
    if not (text and prune):
        raise InputError("there is no CORPUS. Name one, or give --text and --prune to prune with no speech.")
    check_apart("no CORPUS", "there is no speech", labels_from=labels_from, mapping=mapping != "ipa")
