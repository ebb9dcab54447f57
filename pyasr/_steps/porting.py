"""The stages of porting. Each takes a model and gives one, and needs nothing else from the last."""

import math
from dataclasses import dataclass, replace

from pyasr._base.progress import track
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import context_questions
from pyasr._steps.adaptation import adapt
from pyasr._steps.alignment import align, unit_frames
from pyasr._steps.fmllr import adapt_speakers, with_common_transform
from pyasr._steps.growing import Growth, grow
from pyasr._steps.polyphones import collect_polyphones
from pyasr._steps.pruning import prune
from pyasr._steps.shard import Speech
from pyasr._steps.statistics import along_alignment

TREES = ("pdts", "keep", "new")
FIRST_ROUNDS = "- a af"
ROUNDS = "- - af -"
PRUNE = 0
SPLITS = 1.0
MIN_FRAMES = 40


@dataclass(frozen=True)
class PortOptions:
    tree: str = "pdts"
    update: str = "mllr+map"


def settle_in(speech: Speech, source: AcousticModel, options: PortOptions) -> AcousticModel:
    source = with_common_transform(align(speech, source), source)
    speech = align(speech, source)
    speech = adapt_speakers(speech, source)
    prior = source.with_tree(source.tree.rebuilt(lambda phone, state, node: node))
    return adapt_rounds(speech, prior, FIRST_ROUNDS, "Adapting", options)


def specialize(speech: Speech, model: AcousticModel, source: AcousticModel, options: PortOptions) -> AcousticModel:
    speech = align(adapt_speakers(align(speech, model), model), model)
    polyphones = collect_polyphones(speech, model.projection, 1)
    tree = source.tree.rebuilt(lambda phone, state, node: node)
    if PRUNE:
        tree = prune(source.tree, polyphones.events, polyphones.counts, PRUNE)
    if options.tree == "pdts":
        growth = Growth(int(SPLITS * math.sqrt(polyphones.counts.sum())), MIN_FRAMES, threads=speech.workers.jobs)
        tree = grow(tree, polyphones, context_questions(source.units, 1), growth)
    prior = replace(source.with_tree(tree), projection=model.projection)
    return adapt_rounds(speech, prior, ROUNDS, "Specializing", options)


def adapt_rounds(speech: Speech, prior: AcousticModel, rounds: str, label: str, options: PortOptions) -> AcousticModel:
    model = prior
    for actions in track(rounds.split(), label, len(rounds.split())):
        if "a" in actions:
            speech = align(speech, model)
        if "f" in actions:
            speech = adapt_speakers(speech, model)
        model = adapt(prior, speech.total(along_alignment, model), options.update)
    frames = prior.unit_frames + speech.total(unit_frames, len(model.units)).astype("float32")
    return replace(with_common_transform(speech, model), unit_frames=frames)
