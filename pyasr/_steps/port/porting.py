"""The stages of porting. Each gives a model, and needs nothing from the last but its model."""

import math
from dataclasses import dataclass, replace

from pyasr._model.acoustic import AcousticModel
from pyasr._model.detail import Detail
from pyasr._model.network import Network
from pyasr._model.questions import context_questions
from pyasr._steps.align.alignment import align, with_unit_frames
from pyasr._steps.port.adaptation import Prior, adapt
from pyasr._steps.port.leaf_covariance import MOST_LEAVES
from pyasr._steps.port.leaf_start import start_leaves
from pyasr._steps.shards.augmentation import worth
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.growing import Growth, grow
from pyasr._steps.train.polyphones import collect_polyphones
from pyasr._steps.train.schedule import ALIGN, FMLLR, UPDATE, Rounds, Schedule, run_rounds
from pyasr._steps.train.statistics import GaussianSums, along_alignment
from pyasr._steps.train.training import TrainOptions, train_first_tree, train_second_tree
from pyasr._steps.transforms.fmllr import adapt_speakers, unadapted, with_common_transform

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
    update: str = "mllr+map"
    leaf_start: str = "source"
    fixed_labels: bool = False  # the speech comes aligned, and stays so
    copies: int = 0  # of each utterance, made by augmentation
    rounds: Rounds = SPECIALIZING_ROUNDS

    def aligned(self, speech: Sharded, model: AcousticModel) -> Sharded:
        return speech if self.fixed_labels else align(speech, model)


@dataclass(frozen=True, eq=False)
class Source:
    """A source model over the target's units."""

    model: AcousticModel
    detail: Detail | None
    network: Network | None = None  # apart from the model, whose Gaussians are ported first


def settle_in(speech: Sharded, source: AcousticModel, options: PortOptions) -> AcousticModel:
    """Adapt under the source's own tree, to get an alignment good enough to grow a tree from."""
    source = with_common_transform(options.aligned(speech, source), source)
    speech = adapt_speakers(options.aligned(speech, source), source)
    source = source.with_tree(source.tree.unshared())
    return _adapt_in_rounds(speech, Prior.of(source, source.tree, None), SETTLING_ROUNDS, "Adapting", options)


def specialize(speech: Sharded, settled: AcousticModel, source: Source, options: PortOptions) -> AcousticModel:
    """Fit the tree to the new language, then the source's Gaussians to its leaves."""
    context = max(source.model.tree.context, 1)  # quinphone questions on a triphone source gain nothing
    singleton = source.model.spelling != "phones"
    if options.tree == "new":
        return _bootstrap(
            speech, settled, TrainOptions(context, questions="singleton" if singleton else "phonetic"), options
        )
    speech = options.aligned(adapt_speakers(options.aligned(speech, settled), settled), settled)
    polyphones = collect_polyphones(speech, settled.projection, context)
    polyphones = replace(polyphones, moments=polyphones.moments / (1 + options.copies))
    model = replace(source.model.with_tree(source.model.tree.unshared()), projection=settled.projection)
    tree = model.tree
    if options.tree == "pdts":
        splits = min(int(SPLITS * math.sqrt(polyphones.counts.sum())), max(MOST_LEAVES - len(tree.leaves), 0))
        growth = Growth(splits, LEAST_FRAMES, threads=speech.workers.jobs)
        tree = grow(tree, polyphones, context_questions(model.units, context, singleton), growth)
    prior = Prior.of(model, tree, polyphones, speech.workers.jobs)
    prior = replace(prior, model=start_leaves(prior.model, source.detail, polyphones, options.leaf_start))
    return _adapt_in_rounds(speech, prior, options.rounds, "Specializing", options)


def adapt_to_guesses(
    transcribed: Sharded, guessed: Sharded, model: AcousticModel, options: PortOptions
) -> AcousticModel:
    """One more update of a ported model, from speech of both kinds that is aligned."""
    prior = Prior.of(model, model.tree, collect_polyphones(guessed, model.projection, max(model.tree.context, 1)))
    statistics = transcribed.total(along_alignment, prior.model).scaled(worth(options.copies))
    statistics += guessed.total(along_alignment, prior.model).scaled(GUESSES_WORTH)
    return adapt(prior, statistics, options.update)


def _bootstrap(speech: Sharded, settled: AcousticModel, afresh: TrainOptions, options: PortOptions) -> AcousticModel:
    """Keep only the alignment, and train a new LDA, tree and Gaussians as `train` does after its monophones."""
    speech = options.aligned(adapt_speakers(options.aligned(speech, settled), settled), settled).apply(unadapted)
    leaves, gaussians = afresh.sizes(with_unit_frames(speech, settled).unit_frames.sum() * worth(options.copies))
    afresh = replace(afresh, leaves=leaves, gaussians=gaussians, fixed_labels=options.fixed_labels)
    return train_second_tree(speech, train_first_tree(speech, settled, afresh), afresh)


def _adapt_in_rounds(speech: Sharded, prior: Prior, rounds: Rounds, label: str, options: PortOptions) -> AcousticModel:
    def update(_: AcousticModel, statistics: GaussianSums) -> AcousticModel:
        return adapt(prior, statistics.scaled(worth(options.copies)), options.update)

    schedule = Schedule(label, rounds, update=update)
    speech, model = run_rounds(speech, prior.model, schedule.without(ALIGN) if options.fixed_labels else schedule)
    model = with_unit_frames(speech, with_common_transform(speech, model))
    # A phone that the target seldom says is still as well trained as its stand-in was.
    return replace(model, unit_frames=model.unit_frames + prior.model.unit_frames, speaker_adaptive=True)
