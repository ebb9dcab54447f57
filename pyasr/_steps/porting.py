"""The stages of porting. Each gives a model, and needs nothing from the last but its model."""

import math
from dataclasses import dataclass, replace

from pyasr._base.progress import track
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import context_questions
from pyasr._steps.adaptation import Prior, adapt
from pyasr._steps.alignment import align, with_unit_frames
from pyasr._steps.fmllr import adapt_speakers, with_common_transform
from pyasr._steps.growing import Growth, grow
from pyasr._steps.polyphones import collect_polyphones
from pyasr._steps.schedule import prepare_round
from pyasr._steps.shard import Speech
from pyasr._steps.statistics import along_alignment
from pyasr._steps.training import TrainOptions, train_second_tree

TREES = ("pdts", "keep", "new")
SETTLING_ROUNDS = "- a af"  # as in a Schedule
SPECIALIZING_ROUNDS = "- - af - af af -"
SPLITS = 1.0  # times the root of the number of frames


@dataclass(frozen=True)
class PortOptions:
    tree: str = "pdts"
    update: str = "mllr+map"


def settle_in(speech: Speech, source: AcousticModel, options: PortOptions) -> AcousticModel:
    """Adapt under the source's own tree, to get an alignment good enough to grow a tree from."""
    source = with_common_transform(align(speech, source), source)
    speech = adapt_speakers(align(speech, source), source)
    source = source.with_tree(source.tree.unshared())
    return _adapt_in_rounds(speech, Prior.of(source, source.tree, None), SETTLING_ROUNDS, "Adapting", options)


def specialize(speech: Speech, settled: AcousticModel, source: AcousticModel, options: PortOptions) -> AcousticModel:
    """Fit the tree to the new language, then the source's Gaussians to its leaves."""
    context = max(source.tree.context, 1)
    if options.tree == "new":
        return train_second_tree(speech, settled, TrainOptions(context))
    speech = align(adapt_speakers(align(speech, settled), settled), settled)
    polyphones = collect_polyphones(speech, settled.projection, context)
    source = replace(source.with_tree(source.tree.unshared()), projection=settled.projection)
    tree = source.tree
    if options.tree == "pdts":
        growth = Growth(int(SPLITS * math.sqrt(polyphones.counts.sum())), threads=speech.workers.jobs)
        tree = grow(tree, polyphones, context_questions(source.units, context), growth)
    return _adapt_in_rounds(speech, Prior.of(source, tree, polyphones), SPECIALIZING_ROUNDS, "Specializing", options)


def _adapt_in_rounds(speech: Speech, prior: Prior, rounds: str, label: str, options: PortOptions) -> AcousticModel:
    model = prior.model
    for actions in track(rounds.split(), label, len(rounds.split())):
        speech, model = prepare_round(speech, model, actions)
        model = adapt(prior, speech.total(along_alignment, model), options.update)
    model = with_unit_frames(speech, with_common_transform(speech, model))
    # A phone that the target seldom says is still as well trained as its stand-in was.
    return replace(model, unit_frames=model.unit_frames + prior.model.unit_frames, speaker_adaptive=True)
