"""The stages of training from scratch. Each takes a model and gives one, and needs nothing else from the last."""

import math
from dataclasses import dataclass

from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.questions import context_questions
from pyasr._model.tree import Tree
from pyasr._steps.alignment import align
from pyasr._steps.flat_start import even_alignment
from pyasr._steps.fmllr import adapt_speakers
from pyasr._steps.growing import Growth, grow, start_afresh
from pyasr._steps.lda import estimate_lda
from pyasr._steps.polyphones import collect_polyphones
from pyasr._steps.schedule import Schedule, run_schedule
from pyasr._steps.shard import Speech

MONOPHONE_ROUNDS = "- ag ag ag ags ag ags ag ags ag as a"
FIRST_TREE_ROUNDS = "- r ar sr - sr a sr - as -"
SECOND_TREE_ROUNDS = "- s - s - s af s - s - s af - -"
CODEBOOK_ROUNDS = "- s - s - s - s - s - -"
CODEBOOK_SIZE = 16
LEAVES = 1.6  # times the root of the number of frames, as is GAUSSIANS
GAUSSIANS = 10.0
FRAMES_A_GAUSSIAN = 60


@dataclass(frozen=True)
class TrainOptions:
    context: int = 1
    criterion: str = "likelihood"
    training: str = "viterbi"
    leaves: int | None = None
    gaussians: int | None = None
    speaker_adaptive: bool = True

    def sizes(self, frames: float) -> tuple[int, int]:
        """Leaves and Gaussians, unless given, grow with the root of the amount of speech."""
        root = math.sqrt(frames)
        return self.leaves or int(LEAVES * root), self.gaussians or int(
            min(frames / FRAMES_A_GAUSSIAN, GAUSSIANS * root)
        )


def train_monophones(speech: Speech, flat: AcousticModel, frames: float, options: TrainOptions) -> AcousticModel:
    speech = speech.apply(even_alignment, flat.front_end.energy_column)
    gaussians = min(options.sizes(frames)[1] // 3, 8 * len(flat.transitions))
    return run_schedule(speech, flat, Schedule("Monophones", MONOPHONE_ROUNDS, gaussians, options.training))


def train_first_tree(speech: Speech, model: AcousticModel, options: TrainOptions) -> AcousticModel:
    """LDA, a tree and MLLT. The model is small: it has only to align for the next."""
    speech = align(speech, model)
    leaves, gaussians = options.sizes(model.unit_frames.sum())
    model = _new_tree(speech, model, estimate_lda(speech, model), leaves, options)
    return run_schedule(
        speech, model, Schedule("LDA and first tree", FIRST_TREE_ROUNDS, gaussians // 2, options.training)
    )


def train_second_tree(speech: Speech, model: AcousticModel, options: TrainOptions) -> AcousticModel:
    speech = align(speech, model)
    rounds = SECOND_TREE_ROUNDS if options.speaker_adaptive else SECOND_TREE_ROUNDS.replace("f", "")
    if options.speaker_adaptive:
        speech = adapt_speakers(speech, model)
    leaves, gaussians = options.sizes(model.unit_frames.sum())
    model = _new_tree(speech, model, model.projection, leaves, options)
    return run_schedule(speech, model, Schedule("Second tree", rounds, gaussians, options.training))


def _new_tree(
    speech: Speech, model: AcousticModel, projection: Projection, leaves: int, options: TrainOptions
) -> AcousticModel:
    roots = Tree.monophones(len(model.units))
    codebooks = _monophone_codebooks(speech, model, projection) if options.criterion == "entropy" else None
    polyphones = collect_polyphones(speech, projection, options.context, codebooks)
    growth = Growth(leaves - len(roots.leaves), criterion=options.criterion, threads=speech.workers.jobs)
    tree = grow(roots, polyphones, context_questions(model.units, options.context), growth)
    return start_afresh(model, tree, polyphones, projection)


def _monophone_codebooks(speech: Speech, model: AcousticModel, projection: Projection) -> AcousticModel:
    """The entropy criterion compares the weights that polyphones give to the Gaussians of their phone's state."""
    model = start_afresh(
        model, Tree.monophones(len(model.units)), collect_polyphones(speech, projection, 0), projection
    )
    return run_schedule(speech, model, Schedule("Codebooks", CODEBOOK_ROUNDS, CODEBOOK_SIZE * len(model.transitions)))
