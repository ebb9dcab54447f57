"""The stages of training from scratch. Each takes a model and gives one, and needs nothing else from the last."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pyasr._features import FrontEnd
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.questions import LANGUAGE, Question, centre_questions, context_questions, language_questions
from pyasr._model.tree import Tree
from pyasr._steps.align.alignment import align, with_unit_frames
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.by_language import merge_languages, split_by_language
from pyasr._steps.train.clustering import by_bic, by_kmeans
from pyasr._steps.train.estimation import FRAMES_A_GAUSSIAN as LEAST_FRAMES
from pyasr._steps.train.estimation import Smoothing, codebook_sizes, reestimate
from pyasr._steps.train.flat_start import even_alignment
from pyasr._steps.train.growing import Growth, grow, start_afresh
from pyasr._steps.train.language_groups import find_groups
from pyasr._steps.train.polyphones import CODEBOOK_SIZE, Polyphones, collect_polyphones
from pyasr._steps.train.schedule import (
    ALIGN,
    FMLLR,
    GUARD,
    MLLT,
    SPLIT,
    UPDATE,
    Rounds,
    Schedule,
    conclude,
    run_rounds,
    run_schedule,
)
from pyasr._steps.transforms.fmllr import adapt_speakers
from pyasr._steps.transforms.lda import estimate_lda

SHARINGS = ("mix", "sep", "tag")
CODEBOOKS = ("own", "shared")
QUESTIONS = ("phonetic", "singleton")
MIXTURE_SIZES = ("frames", "bic")

MONOPHONE_ROUNDS = (
    UPDATE, ALIGN | GUARD, ALIGN | GUARD, ALIGN | GUARD, ALIGN | GUARD | SPLIT, ALIGN | GUARD, ALIGN | GUARD | SPLIT,
    ALIGN | GUARD, ALIGN | GUARD | SPLIT, ALIGN | GUARD, ALIGN | SPLIT, ALIGN,
)  # fmt: skip
FIRST_TREE_ROUNDS = (
    UPDATE, MLLT, ALIGN | MLLT, MLLT | SPLIT, UPDATE, MLLT | SPLIT, ALIGN, MLLT | SPLIT, UPDATE, ALIGN | SPLIT, UPDATE,
)  # fmt: skip
SECOND_TREE_ROUNDS = (
    UPDATE, SPLIT, UPDATE, SPLIT, UPDATE, SPLIT, ALIGN | FMLLR, SPLIT, UPDATE, SPLIT, UPDATE, SPLIT, ALIGN | FMLLR,
    UPDATE, UPDATE,
)  # fmt: skip
ONLY_TREE_ROUNDS = (
    UPDATE, MLLT, ALIGN | MLLT, MLLT | SPLIT, UPDATE, MLLT | SPLIT, ALIGN, MLLT | SPLIT, ALIGN | FMLLR, SPLIT, UPDATE,
    SPLIT, ALIGN | FMLLR, SPLIT, UPDATE, SPLIT, ALIGN | FMLLR, UPDATE, UPDATE,
)  # fmt: skip
CODEBOOK_ROUNDS = (UPDATE, SPLIT, UPDATE, SPLIT, UPDATE, SPLIT, UPDATE, SPLIT, UPDATE, SPLIT, UPDATE, UPDATE)
SHARED_ROUNDS = (UPDATE, UPDATE, ALIGN | FMLLR, UPDATE, UPDATE)
LEAVES = 2.3  # times the root of the number of frames, as is GAUSSIANS
GAUSSIANS = 14.0
FRAMES_A_GAUSSIAN = 60
LEAVES_A_CODEBOOK = 3  # where they are shared
SHARED_SMOOTHING = Smoothing(weights=40.0)  # a leaf's weights lean on those of the others on its codebook


@dataclass(frozen=True)
class TrainOptions:
    context: int = 1
    criterion: str = "likelihood"
    training: str = "viterbi"
    leaves: int | None = None
    min_gain: float | None = None  # of a split; unless `leaves` is given too, it alone ends the growing
    gaussians: int | None = None
    lda: bool = True
    dimensions: int | None = None  # of the LDA
    mllt: bool = True
    speaker_adaptive: bool = True
    sharing: str = "mix"
    codebooks: str = "own"
    global_tree: bool = False
    questions: str = "phonetic"
    word_boundaries: bool = True
    mixture_sizes: str = "frames"
    gaussians_by_language: bool = False
    groups: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # of languages; found from the data if empty
    projection: Projection | None = None  # in place of an LDA of this speech
    tree: Tree | None = None  # in place of one grown on this speech
    fixed_labels: bool = False  # the speech comes aligned, and stays so
    comes_aligned: bool = False  # and is aligned anew once there is a tree

    def sizes(self, frames: float, languages: int = 1) -> tuple[int, int]:
        """Leaves and Gaussians, unless given, grow with the root of the amount of speech.

        Languages that share nothing get what a model for each would, had they equal parts of the speech.
        """
        root = math.sqrt(frames * (languages if self.sharing == "sep" else 1))
        leaves = int(LEAVES * root) * (LEAVES_A_CODEBOOK if self.codebooks == "shared" else 1)
        return self.leaves or leaves, self.gaussians or int(min(frames / FRAMES_A_GAUSSIAN, GAUSSIANS * root))

    def provisional(self) -> "TrainOptions":
        """For a pass whose model has only to align for the next."""
        sharing = "mix" if self.codebooks == "shared" else self.sharing
        return replace(self, sharing=sharing, codebooks="own", mixture_sizes="frames", gaussians_by_language=False)

    def schedule(self, stage: str, rounds: Rounds, gaussians: int) -> Schedule:
        schedule = Schedule(stage, rounds, gaussians, self.training)
        schedule = schedule.without(ALIGN) if self.fixed_labels else schedule
        schedule = schedule if self.mllt else schedule.without(MLLT)
        return schedule if self.speaker_adaptive else schedule.without(FMLLR)


def train_monophones(speech: Sharded, flat: AcousticModel, frames: float, options: TrainOptions) -> AcousticModel:
    if not options.fixed_labels:
        speech = speech.apply(even_alignment, flat.front_end.energy_column)
    if options.sharing == "sep":
        flat = flat.with_tree(split_by_language(speech, flat.tree, flat.languages))
    gaussians = min(options.sizes(frames, len(flat.languages))[1] // 3, 8 * len(flat.transitions))
    rounds = (UPDATE,) if options.fixed_labels else MONOPHONE_ROUNDS  # with labels they only name the LDA's classes
    return run_schedule(speech, flat, options.schedule("monophones", rounds, gaussians))


def train_first_tree(speech: Sharded, model: AcousticModel, options: TrainOptions) -> AcousticModel:
    """LDA, a tree and MLLT. The model is small: it has only to align for the next."""
    half = options.sizes(model.unit_frames.sum(), len(model.languages))[1] // 2
    options = replace(options.provisional(), gaussians=max(half, 1))
    return _train_with_lda(speech, model, "first-tree", FIRST_TREE_ROUNDS, options)


def train_on_front_end(
    speech: Sharded, model: AcousticModel, front_end: FrontEnd, last: bool, options: TrainOptions
) -> AcousticModel:
    """As the first tree, or the only one, for speech that `model` aligned before it got this front end's frames."""
    stage = train_only_tree if last else train_first_tree
    return stage(speech, replace(model, front_end=front_end), replace(options, comes_aligned=True))


def train_only_tree(speech: Sharded, model: AcousticModel, options: TrainOptions) -> AcousticModel:
    """LDA, a tree and MLLT, and on to full size with no second tree."""
    return _train_with_lda(speech, model, "only-tree", ONLY_TREE_ROUNDS, options)


def train_second_tree(speech: Sharded, model: AcousticModel, options: TrainOptions) -> AcousticModel:
    """Relabel, go back to one Gaussian, untie, recluster and grow to full size. Any later pass is this again."""
    speech = speech if options.fixed_labels else align(speech, model)
    if options.speaker_adaptive:
        speech = adapt_speakers(speech, model)
    return _train_tree(speech, model, model.projection, "second-tree", SECOND_TREE_ROUNDS, options)


def _train_with_lda(
    speech: Sharded, model: AcousticModel, stage: str, rounds: Rounds, options: TrainOptions
) -> AcousticModel:
    speech = speech if options.fixed_labels or options.comes_aligned else align(speech, model)
    projection = options.projection or (
        estimate_lda(speech, model, options.dimensions) if options.lda else model.projection
    )
    return _train_tree(speech, model, projection, stage, rounds, options)


def _train_tree(
    speech: Sharded, model: AcousticModel, projection: Projection, stage: str, rounds: Rounds, options: TrainOptions
) -> AcousticModel:
    leaves, gaussians = options.sizes(model.unit_frames.sum(), len(model.languages))
    if options.tree is not None:
        model = _on_given_tree(speech, model, projection, options.tree)
    elif options.codebooks == "shared":
        model = _on_new_tree(speech, model, projection, leaves // LEAVES_A_CODEBOOK, options.provisional())
    else:
        model = _on_new_tree(speech, model, projection, leaves, options)
    schedule = options.schedule(stage, rounds, gaussians)
    speech, model = _train_mixtures(speech, model, schedule, options)
    if options.codebooks == "shared":
        speech, model = _share_codebooks(speech, model, leaves, options)
    if options.gaussians_by_language:
        model = _with_gaussians_by_language(speech, model, options)
    return conclude(speech, model, schedule)


def _train_mixtures(
    speech: Sharded, model: AcousticModel, schedule: Schedule, options: TrainOptions
) -> tuple[Sharded, AcousticModel]:
    """From one Gaussian a leaf to full size."""
    if options.mixture_sizes == "bic":
        return run_rounds(speech, by_bic(speech, model), schedule.without(SPLIT))
    if options.fixed_labels:
        sizes = codebook_sizes(model.mixtures, schedule.gaussians)
        return run_rounds(speech, by_kmeans(speech, model, sizes), schedule.without(SPLIT))
    return run_rounds(speech, model, schedule)


def _on_new_tree(
    speech: Sharded, model: AcousticModel, projection: Projection, leaves: int, options: TrainOptions
) -> AcousticModel:
    roots = Tree.one_root(len(model.units)) if options.global_tree else Tree.monophones(len(model.units))
    if options.sharing == "sep":
        roots, _ = split_by_language(speech, roots, model.languages).untied()
    codebooks = _root_codebooks(speech, model, roots, projection) if options.criterion == "entropy" else None
    polyphones = collect_polyphones(speech, projection, options.context, codebooks, options.sharing != "mix")
    splits = (
        len(polyphones.events) if options.min_gain is not None and not options.leaves else leaves - len(roots.leaves)
    )
    growth = Growth(splits, criterion=options.criterion, threads=speech.workers.jobs, min_gain=options.min_gain or 0)
    tree = grow(roots, polyphones, _questions(model, polyphones, options), growth)
    return start_afresh(model, tree, polyphones, projection)


def _on_given_tree(speech: Sharded, model: AcousticModel, projection: Projection, tree: Tree) -> AcousticModel:
    """Contexts that this speech hardly has take the Gaussians of their nearest branch."""
    polyphones = collect_polyphones(speech, projection, tree.context, by_language=tree.asks_about(LANGUAGE))
    frames = np.bincount(tree.distributions(polyphones.events), polyphones.counts, len(tree.leaves))
    return start_afresh(model, tree.without_starved(frames, LEAST_FRAMES), polyphones, projection)


def _questions(model: AcousticModel, polyphones: Polyphones, options: TrainOptions) -> list[Question]:
    singleton = options.questions == "singleton"
    questions = context_questions(model.units, options.context, singleton, options.word_boundaries)
    if options.global_tree:
        questions += centre_questions(model.units, singleton)
    if options.sharing == "tag":
        questions += language_questions(model.languages, options.groups or find_groups(polyphones, model.languages))
    return questions


def _root_codebooks(speech: Sharded, model: AcousticModel, roots: Tree, projection: Projection) -> AcousticModel:
    """The entropy criterion compares the weights that polyphones give to the Gaussians of their phone's state."""
    polyphones = collect_polyphones(speech, projection, 0, by_language=roots.asks_about(LANGUAGE))
    model = start_afresh(model, roots, polyphones, projection)
    return run_schedule(speech, model, Schedule("codebooks", CODEBOOK_ROUNDS, CODEBOOK_SIZE * len(model.transitions)))


def _share_codebooks(
    speech: Sharded, model: AcousticModel, leaves: int, options: TrainOptions
) -> tuple[Sharded, AcousticModel]:
    """Grow on below a trained model's leaves. New leaves differ in weights only, so entropy is their criterion."""
    polyphones = collect_polyphones(speech, model.projection, options.context, model, options.sharing == "tag")
    growth = Growth(leaves - len(model.tree.leaves), criterion="entropy", threads=speech.workers.jobs)
    tree = grow(model.tree, polyphones, _questions(model, polyphones, options), growth)
    update = partial(reestimate, smoothing=SHARED_SMOOTHING)
    schedule = replace(options.schedule("shared-codebooks", SHARED_ROUNDS, 0), update=update)
    return run_rounds(speech, model.with_tree(tree, share_codebooks=True), schedule)


def _with_gaussians_by_language(speech: Sharded, common: AcousticModel, options: TrainOptions) -> AcousticModel:
    """Along the common model's alignment, and in its space, so that any of them can be merged."""
    tree = split_by_language(speech, common.tree, common.languages)
    polyphones = collect_polyphones(speech, common.projection, tree.context, by_language=True)
    apart = start_afresh(common, tree, polyphones, common.projection)
    _, gaussians = replace(options, sharing="sep").sizes(common.unit_frames.sum(), len(common.languages))
    _, apart = _train_mixtures(speech, apart, Schedule("gaussians-by-language", CODEBOOK_ROUNDS, gaussians), options)
    return merge_languages(common, with_unit_frames(speech, apart), tree.untied()[1])
