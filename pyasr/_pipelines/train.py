"""`pyasr train`: an acoustic model from scratch, for one language or many."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Language, read_languages
from pyasr._execution.workers import ClusterLike
from pyasr._guard import MODEL, Guard
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import Reader, Resources, check_apart, check_choice, check_range
from pyasr._library.learning import ONLY_LANGUAGE, USUAL_FRONT_END, BorrowedParts, TrainPlan, train_model
from pyasr._library.model import Model, model_of, source_of
from pyasr._pipelines.outputs import writing_model
from pyasr._steps.train.growing import CRITERIA
from pyasr._steps.train.statistics import TRAININGS
from pyasr._steps.train.training import CODEBOOKS, MIXTURE_SIZES, QUESTIONS, SHARINGS, TrainOptions

_GROWING = (
    "--sharing sep",
    "--sharing tag",
    "--codebooks shared",
    "--global-tree",
    "--questions",
    "--no-word-boundaries",
    "--context",
    "--criterion entropy",
    "--leaves",
    "--min-gain",
)
_CONFLICTS = (
    ("--tree-from", _GROWING, "the tree is that model's, and none is grown"),
    ("--graphemes", ("--lexicon", "--alphabet"), "the spelling takes the place of a lexicon"),
    ("--sharing sep", ("--codebooks shared",), "separate languages share no Gaussians"),
    (
        "--gaussians-by-language",
        ("--sharing sep", "--sharing tag", "--codebooks shared"),
        "it needs leaves that are common to all languages, each with a codebook of its own",
    ),
    ("--global-tree", ("--criterion entropy",), "entropy compares only polyphones of one phone's state"),
    ("--labels-from", ("--training forward-backward",), "the labels fix each frame's state"),
    ("--lda-from", ("--no-lda", "--dimensions"), "the LDA is that model's"),
    ("--no-lda", ("--dimensions",), "the features are then the front end's and their derivatives"),
    ("--min-gain", ("--codebooks shared",), "that tree grows by two criteria, whose gains do not compare"),
    ("--mixture-sizes bic", ("--gaussians",), "the criterion decides how many there are"),
)


@with_common_arguments
def train(
    corpus: PathLike,
    output: PathLike,
    *,
    lexicon: PathLike | None = None,
    graphemes: bool = False,
    romanize: bool = True,
    front_end: str = USUAL_FRONT_END,
    weights: PathLike | None = None,
    sharing: str = "mix",
    codebooks: str = "own",
    gaussians_by_language: bool = False,
    context: int = 1,
    questions: str | None = None,
    word_boundaries: bool = True,
    global_tree: bool = False,
    criterion: str = "likelihood",
    tree_passes: int = 2,
    training: str = "viterbi",
    leaves: int | None = None,
    min_gain: float | None = None,
    gaussians: int | None = None,
    mixture_sizes: str = "frames",
    lda: bool = True,
    dimensions: int | None = None,
    mllt: bool = True,
    speaker_adaptive: bool = True,
    augment: int = 0,
    network: bool = False,
    lda_from: Model | PathLike | None = None,
    tree_from: Model | PathLike | None = None,
    labels_from: Model | PathLike | None = None,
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
    """Train an acoustic model from scratch, on one language or several. Writes it, and returns it.

    Args:
        corpus: Transcribed speech in any form, or a languages.toml that lists several corpora.
        output: The model file to write.
        lexicon: A file of pronunciations. A languages.toml names its own.
        graphemes: Take letters as units, with no lexicon.
        romanize: With `graphemes`, write every script in Latin letters.
        front_end: From audio to frames: "mfcc", "mfcc-8k", "mfcc-power-zcr", a size of Whisper such as
            "whisper-base", or a registered name.
        sharing: Languages share phones ("mix"), nothing ("sep"), or what the tree finds ("tag").
        codebooks: A leaf's Gaussians are its "own", or "shared" with weights apart.
        gaussians_by_language: Keep each language's Gaussians, to merge any subset later.
        context: Phones of context on each side: 0, 1 (triphones) or 2 (quinphones).
        questions: What the tree asks: "phonetic", or "singleton" as with `graphemes`.
        word_boundaries: Let the tree ask whether a phone starts or ends a word.
        global_tree: Grow one tree for all phones and states.
        criterion: What the tree's splits gain: "likelihood" or "entropy".
        tree_passes: How many trees are grown, each from the last one's alignment.
        training: How frames go to states: "viterbi" or "forward-backward".
        leaves: Leaves of the tree; by default as the amount of speech allows.
        min_gain: Grow the tree until no split gains so much, summed over its frames, in natural logarithms.
        gaussians: Gaussians in all; by default as the amount of speech allows.
        mixture_sizes: What decides a leaf's number of Gaussians: "frames" or "bic".
        lda: Project spliced frames by an LDA. Without it, the features are the frames and two derivatives.
        dimensions: The LDA's size; by default 40.
        mllt: Rotate the features so that diagonal Gaussians fit them best.
        speaker_adaptive: Train with an fMLLR transform for each speaker.
        augment: Copies of each utterance at other speeds, in rooms and in noise.
        network: Also train a small network that scores beside the Gaussians.
        lda_from: Take this model's front end and LDA.
        tree_from: Take this model's tree, and train only its Gaussians.
        labels_from: Train along this model's alignment, from k-means.
    """
    given = locals()
    usual_questions = "singleton" if graphemes else "phonetic"
    options = taken(TrainOptions, given, questions=usual_questions if questions is None else questions)
    check_range("--tree-passes", tree_passes, 1, 10)
    check_range("--augment", augment, 0, 20)
    _check_flags(
        options,
        {
            "--lexicon": lexicon is not None,
            "--alphabet": alphabet != "ipa",
            "--graphemes": graphemes,
            "--no-romanize": not romanize,
            "--questions": questions is not None,
            "--lda-from": lda_from is not None,
            "--tree-from": tree_from is not None,
            "--labels-from": labels_from is not None,
        },
    )
    reader = Reader.of(given)
    languages = _languages(Path(corpus), lexicon, encoding)
    if len(languages) > 1:
        check_apart("several languages", "each has its own", writing_system=writing_system)
    guard = Guard.of_file(output, MODEL, inputs=[corpus, languages, lda_from, tree_from, labels_from, writing_system])
    borrowed = BorrowedParts.load(source_of(lda_from), source_of(tree_from), source_of(labels_from))
    spelling = ("romanized" if romanize else "letters") if graphemes else "phones"
    plan = TrainPlan(options, front_end, spelling, tree_passes, augment, borrowed, network)

    learnt = train_model(languages, reader, plan, taken(Resources, given))

    with writing_model(guard, learnt) as log:
        log.run("train", reader, corpus=corpus, lexicon=lexicon)
    return model_of(learnt.model)._changed(_weights=weights)


def _check_flags(options: TrainOptions, others: Mapping[str, bool]) -> None:
    """`others` says which of the flags that the options do not show were given."""
    choices = {
        "--sharing": (options.sharing, SHARINGS),
        "--codebooks": (options.codebooks, CODEBOOKS),
        "--questions": (options.questions, QUESTIONS),
        "--criterion": (options.criterion, CRITERIA),
        "--training": (options.training, tuple(TRAININGS)),
        "--mixture-sizes": (options.mixture_sizes, MIXTURE_SIZES),
    }
    for flag, (value, allowed) in choices.items():
        check_choice(flag, value, allowed)
    check_choice("--context", options.context, range(3))
    check_range("--leaves", options.leaves, 1, 1e6)
    check_range("--gaussians", options.gaussians, 1, 1e7)
    check_range("--min-gain", options.min_gain, 0, 1e12)
    check_range("--dimensions", options.dimensions, 1, 1000)
    switches = {
        "--min-gain": options.min_gain is not None,
        "--dimensions": options.dimensions is not None,
        "--no-lda": not options.lda,
        "--context": options.context != TrainOptions.context,
        "--leaves": options.leaves is not None,
        "--gaussians": options.gaussians is not None,
        "--global-tree": options.global_tree,
        "--no-word-boundaries": not options.word_boundaries,
        "--gaussians-by-language": options.gaussians_by_language,
        **others,
    }
    given = {flag for flag, on in switches.items() if on} | {f"{flag} {value}" for flag, (value, _) in choices.items()}
    if "--no-romanize" in given and "--graphemes" not in given:
        raise InputError("--no-romanize is about the units of --graphemes: add that, or leave it out.")
    for flag, conflicting, reason in _CONFLICTS:
        for other in conflicting:
            if {flag, other} <= given:
                raise InputError(f"{flag} cannot go with {other}: {reason}. Leave one of them out.")


def _languages(corpus: Path, lexicon: PathLike | None, encoding: str | None) -> list[Language]:
    if corpus.suffix.lower() != ".toml" or corpus.is_dir():
        return [Language(ONLY_LANGUAGE, corpus, None if lexicon is None else Path(lexicon))]
    if lexicon is not None:
        raise InputError("this file names each language's lexicon: leave out --lexicon.", corpus)
    return read_languages(corpus, encoding)
