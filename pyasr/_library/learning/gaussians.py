"""Porting the Gaussians: adaptation, and PDTS. Each stage needs nothing from the last but its model."""

import math
from dataclasses import dataclass, replace

from pyasr._base.progress import as_one_step, track, unreported
from pyasr._library.alignment import Alignment
from pyasr._library.model import Model
from pyasr._model.acoustic import SILENCE_BONUS, AcousticModel
from pyasr._steps.align.alignment import with_unit_frames
from pyasr._steps.port.adaptation import Prior, adapt
from pyasr._steps.port.leaf_covariance import MOST_LEAVES
from pyasr._steps.port.retraining import SourceSpeech, retrained
from pyasr._steps.shards.augmentation import worth
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.curves import record_round
from pyasr._steps.train.polyphones import collect_polyphones
from pyasr._steps.train.schedule import ALIGN, FMLLR, UPDATE, Rounds
from pyasr._steps.train.statistics import along_alignment
from pyasr._steps.train.training import TrainOptions, train_first_tree, train_second_tree
from pyasr._steps.transforms.fmllr import unadapted

TREES = ("pdts", "keep", "new")
SETTLING_ROUNDS = (UPDATE, ALIGN, ALIGN | FMLLR)
SPECIALIZING_ROUNDS = (UPDATE, UPDATE, ALIGN | FMLLR, UPDATE, ALIGN | FMLLR, ALIGN | FMLLR, UPDATE)
TRIAL_ROUNDS = (UPDATE, UPDATE, ALIGN | FMLLR, UPDATE)  # for a model that serves only to measure the error
SPLITS = 5.0  # times the root of the number of frames
GUESSES_WORTH = 0.5  # of a frame, against a transcribed one
LEAST_FRAMES = 10  # for a new leaf, which leans on similar leaves


@dataclass(frozen=True)
class PortOptions:
    tree: str = "pdts"
    criterion: str = "likelihood"
    context: int | None = None  # None: the source's
    new_leaves: int | None = None  # None: as the speech allows
    min_gain: float | None = None
    update: str = "mllr+map"
    rounds: int | None = None  # None: the usual schedules
    speaker_adaptive: bool = True
    leaf_start: str = "source"
    source_speech: SourceSpeech | None = None
    fixed_labels: bool = False  # the speech comes aligned, and stays so
    copies: int = 0  # of each utterance, made by augmentation
    usual_rounds: Rounds = SPECIALIZING_ROUNDS

    def aligned(self, speech: Alignment, model: Model) -> Alignment:
        return speech if self.fixed_labels else model.align(speech, adapt=False, silence_bonus=SILENCE_BONUS)

    def adapted(self, speech: Alignment, model: Model) -> Alignment:
        return model.fmllr(speech) if self.speaker_adaptive else speech

    def specializing_rounds(self) -> Rounds:
        return self.usual_rounds if self.rounds is None else (UPDATE, *[ALIGN | FMLLR] * (self.rounds - 1))


def settle_in(speech: Alignment, source: Model, options: PortOptions) -> Model:
    """Adapt under the source's own tree, to get an alignment good enough to grow a tree from."""
    if options.speaker_adaptive:
        source = source.with_common_fmllr(options.aligned(speech, source))
    if options.rounds is not None:  # the user counts every update
        return source._unshared()
    speech = options.adapted(options.aligned(speech, source), source)
    return _adapt_in_rounds(speech, source._unshared(), SETTLING_ROUNDS, "adapting", options)


def specialize(speech: Alignment, settled: Model, source: Model, options: PortOptions) -> Model:
    """Fit the tree to the new language, then the source's Gaussians to its leaves."""
    speech = options.aligned(speech, settled)
    if options.speaker_adaptive:
        speech = options.aligned(settled.fmllr(speech), settled)
    if options.tree == "new":
        return _bootstrap(speech, settled, options)
    statistics = settled.tree_statistics(speech, context=_context(settled, options)) * (1 / (1 + options.copies))
    source = source._with(replace(source._acoustic, projection=settled._acoustic.projection))._unshared()
    with unreported():
        tree = source.tree.grown(
            statistics,
            splits=_splits(source, statistics.counts.sum(), options),
            min_count=LEAST_FRAMES,
            min_gain=options.min_gain or 0,
            criterion=options.criterion,
        )
    if options.source_speech is None:
        prior = source.with_tree(tree, leaf_start=options.leaf_start)
    else:
        prior = source.with_tree(tree, leaf_start="parent")
        target = shards_of(speech) if options.leaf_start == "larger" else None
        with as_one_step("retraining"):
            prior = prior._with_other_mixtures(
                retrained(prior._acoustic, options.source_speech, target, worth(options.copies))
            )
    return _adapt_in_rounds(speech, prior, options.specializing_rounds(), "specializing", options)


def _context(source: Model, options: PortOptions) -> int:
    return options.context or max(source._acoustic.tree.context, 1)


def _splits(source: Model, frames: float, options: PortOptions) -> int | None:
    if options.tree == "keep":
        return 0
    if options.new_leaves is not None or options.min_gain is not None:
        return options.new_leaves
    return min(int(SPLITS * math.sqrt(frames)), max(MOST_LEAVES - len(source._acoustic.transitions), 0))


def adapt_to_guesses(
    transcribed: Sharded, guessed: Sharded, model: AcousticModel, options: PortOptions
) -> AcousticModel:
    """One more update of a ported model, from speech of both kinds that is aligned."""
    prior = Prior.of(model, model.tree, collect_polyphones(guessed, model.projection, max(model.tree.context, 1)))
    statistics = transcribed.total(along_alignment, prior.model).scaled(worth(options.copies))
    statistics += guessed.total(along_alignment, prior.model).scaled(GUESSES_WORTH)
    return adapt(prior, statistics, options.update)


def _bootstrap(speech: Alignment, settled: Model, options: PortOptions) -> Model:
    """Keep only the alignment, and train a new LDA, tree and Gaussians as `train` does after its monophones."""
    shards, model = shards_of(speech).apply(unadapted), settled._acoustic
    questions = "phonetic" if model.spelling == "phones" else "singleton"
    afresh = TrainOptions(
        _context(settled, options),
        options.criterion,
        min_gain=options.min_gain,
        speaker_adaptive=options.speaker_adaptive,
        questions=questions,
        fixed_labels=options.fixed_labels,
    )
    leaves, gaussians = afresh.sizes(with_unit_frames(shards, model).unit_frames.sum() * worth(options.copies))
    afresh = replace(
        afresh, leaves=options.new_leaves or (leaves if options.min_gain is None else None), gaussians=gaussians
    )
    return settled._with(train_second_tree(shards, train_first_tree(shards, model, afresh), afresh))


def _adapt_in_rounds(speech: Alignment, prior: Model, rounds: Rounds, stage: str, options: PortOptions) -> Model:
    """Each round starts again from the prior, with the statistics that the last round's model finds."""
    model = prior
    for actions in track(rounds, stage, len(rounds)):
        if ALIGN in actions:
            speech = options.aligned(speech, model)
        if FMLLR in actions:
            speech = options.adapted(speech, model)
        statistics = model.accumulate(speech)
        record_round(shards_of(speech), model._acoustic, statistics._sums)
        model = prior.adapted(statistics * worth(options.copies), update=options.update)
    common = model.with_common_fmllr(speech) if options.speaker_adaptive else model
    counted = with_unit_frames(shards_of(speech), common._acoustic)
    # A phone that the target seldom says is still as well trained as its stand-in was.
    frames = counted.unit_frames + prior._acoustic.unit_frames
    return model._with(replace(counted, unit_frames=frames, speaker_adaptive=options.speaker_adaptive))


def shards_of(speech: Alignment) -> Sharded:
    assert speech._shards is not None
    return speech._shards
