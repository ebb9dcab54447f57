"""`pyasr train`: an acoustic model from scratch, for one language or many."""

from collections import Counter
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, check_output
from pyasr._corpus import Language, Skipped, read_languages
from pyasr._execution.workers import ClusterLike
from pyasr._features import choose_front_end
from pyasr._model.model import Model
from pyasr._pipelines.inputs import Reader, check_choice, check_range, inventory, transcribed
from pyasr._pipelines.remarks import Remarks
from pyasr._pipelines.session import open_speech
from pyasr._pipelines.stages import Stages
from pyasr._steps.alignment import find_unaligned
from pyasr._steps.flat_start import flat_model
from pyasr._steps.growing import CRITERIA
from pyasr._steps.speech import Item
from pyasr._steps.statistics import TRAININGS
from pyasr._steps.training import TrainOptions, train_first_tree, train_monophones, train_second_tree

ONLY_LANGUAGE = "default"


def train(
    corpus: PathLike,
    output: PathLike,
    *,
    lexicon: PathLike | None = None,
    front_end: str = "mfcc",
    context: int = 1,
    criterion: str = "likelihood",
    training: str = "viterbi",
    leaves: int | None = None,
    gaussians: int | None = None,
    speaker_adaptive: bool = True,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
) -> Model:
    """Train an acoustic model on a corpus, or on all that a languages.toml lists."""
    check_choice("--context", context, range(3))
    check_choice("--criterion", criterion, CRITERIA)
    check_choice("--training", training, TRAININGS)
    check_range("--leaves", leaves, 1, 1e6)
    check_range("--gaussians", gaussians, 1, 1e7)
    options = TrainOptions(context, criterion, training, leaves, gaussians, speaker_adaptive)
    check_output(Path(output))
    reader = Reader(encoding, alphabet, channel, allow_commands)

    items: list[Item] = []
    skipped: list[Skipped] = []
    missing: Counter[str] = Counter()
    lexicons = {}
    for number, language in enumerate(_languages(Path(corpus), lexicon, encoding)):
        speech_of_one = reader.corpus(language.corpus, need_text=True)
        if language.lexicon is None:
            raise InputError(
                "there is no lexicon for this corpus: give --lexicon, or name one in languages.toml.", language.corpus
            )
        lexicons[language.name] = reader.lexicon(language.lexicon)
        own_items, own_missing = transcribed(speech_of_one, lexicons[language.name], language.lexicon, number)
        items += own_items
        skipped += speech_of_one.skipped
        missing += own_missing
    units = inventory(lexicons.values())
    features = choose_front_end(front_end, [item.utterance for item in items])
    frames = sum(item.utterance.duration for item in items) / features.frame_shift

    stages = Stages()
    with open_speech(items, units, features, jobs, cluster) as (speech, unreadable):
        flat = flat_model(speech, features, units, list(lexicons))
        skipped += unreadable + find_unaligned(speech, flat)
        model = stages.run("monophones", train_monophones, speech, flat, frames, options)
        model = stages.run("first tree", train_first_tree, speech, model, options)
        model = stages.run("second tree", train_second_tree, speech, model, options)

    result = Model(model, {name: each.to_json() for name, each in lexicons.items()})
    result.save(output)
    stages.discard()
    remarks = Remarks.beside(Path(output))
    remarks.skipped(skipped)
    remarks.missing_words(missing)
    return result


def _languages(corpus: Path, lexicon: PathLike | None, encoding: str | None) -> list[Language]:
    if corpus.suffix.lower() != ".toml" or corpus.is_dir():
        return [Language(ONLY_LANGUAGE, corpus, None if lexicon is None else Path(lexicon))]
    if lexicon is not None:
        raise InputError("this file names each language's lexicon: leave out --lexicon.", corpus)
    return read_languages(corpus, encoding)
