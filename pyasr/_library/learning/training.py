"""Training from scratch, on one language or many."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._corpus import Language
from pyasr._features import FrontEnd, Mfcc, encoder_of, needs_reduction, with_weights
from pyasr._library.inputs import Reader, Resources, inventory
from pyasr._library.learning.borrowed_parts import BorrowedParts
from pyasr._library.learning.learnt import Learnt
from pyasr._library.learning.network_trainer import NetworkTrainer, Phase
from pyasr._library.learning.stages import Stages
from pyasr._library.learning.transcribed_languages import read_transcribed
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._steps.align.alignment import align, find_unaligned
from pyasr._steps.decode.ranks import rank_scores_of
from pyasr._steps.port.leaf_start import record_detail
from pyasr._steps.shards.augmentation import augmented, originals
from pyasr._steps.shards.shard import Sharded, keeping_features
from pyasr._steps.train.estimation import tempered
from pyasr._steps.train.flat_start import flat_model
from pyasr._steps.train.training import (
    TrainOptions,
    train_first_tree,
    train_monophones,
    train_on_front_end,
    train_only_tree,
    train_second_tree,
)
from pyasr._steps.transforms.reduction import learn_reduction, with_front_end

NETWORK_SHARE = 2.5  # of a port's training, as it starts from nothing


@dataclass(frozen=True)
class TrainPlan:
    options: TrainOptions
    front_end: str
    spelling: str  # what the units are: one of SPELLINGS
    tree_passes: int
    augment: int
    borrowed: BorrowedParts
    network: bool


def train_model(languages: Sequence[Language], reader: Reader, plan: TrainPlan, resources: Resources) -> Learnt:
    read, stages = read_transcribed(languages, reader, plan.spelling), Stages()
    units, utterances = inventory(read.lexicons.values()), [item.utterance for item in read.items]
    features = with_weights(plan.borrowed.front_end(plan.front_end, resources.weights, utterances), resources.weights)
    encoder = features if needs_reduction(features) else None
    if encoder is not None:
        if not plan.options.lda:
            raise InputError("--no-lda is for cepstra, and an encoder's frames need the LDA: leave it out.")
        features = Mfcc.robust(encoder.rate)  # to find the alignment that the reduction is learnt from
    items = augmented(read.items, plan.augment)
    frames = sum(item.utterance.duration for item in items) / features.frame_shift
    with resources.started() as resources:
        speech, unreadable = resources.load(items, units, features)
        speech = keeping_features(speech, frames)
        flat = flat_model(speech, features, units, list(read.lexicons))
        skipped = read.skipped + originals(unreadable + find_unaligned(speech, flat))
        speech, options = plan.borrowed.applied(speech, flat, replace(plan.options, groups=_groups(languages)))
        model = stages.run("monophones", train_monophones, speech, flat, frames, options)
        speech, model = _train_trees(stages, speech, model, encoder, plan.tree_passes, options, resources.feature_cache)
        detail = record_detail(speech, model) if len(languages) > 1 else None
        model = tempered(replace(model, spelling=plan.spelling))
        rank_scores = rank_scores_of(speech, model, utterances)
        if plan.network:
            # A source's network must know noises and channels, which a target's few minutes cannot teach it.
            if len(languages) > 1 and not (plan.augment or options.fixed_labels) and features.rate:
                speech, _ = resources.load(augmented(items, 1), units, model.front_end)
            trainer = NetworkTrainer(
                stages, speech, model, encoder_of(model.front_end), resources, fixed_labels=options.fixed_labels
            )
            model = replace(model, network=trainer.train(trainer.untrained(None), Phase("network", NETWORK_SHARE)))
    lexicons = {name: each.to_json() for name, each in read.lexicons.items()}
    writings = {name: each.writing for name, each in read.lexicons.items()}
    saved = SavedModel(model, lexicons, detail, writings=writings, rank_scores=rank_scores)
    return Learnt(saved, stages, skipped, read.missing)


def _train_trees(
    stages: Stages,
    speech: Sharded,
    model: AcousticModel,
    encoder: FrontEnd | None,
    passes: int,
    options: TrainOptions,
    cache: Path,
) -> tuple[Sharded, AcousticModel]:
    if encoder is not None:
        model = stages.run("tree of MFCCs", train_first_tree, speech, model, options)
        speech = align(speech, model)
        reduced = learn_reduction(speech, model, encoder, cache)
        speech = with_front_end(speech, reduced, cache)
        model = stages.run("first tree", train_on_front_end, speech, model, reduced, passes == 1, options)
    elif passes == 1:
        model = stages.run("tree", train_only_tree, speech, model, options)
    else:
        model = stages.run("first tree", train_first_tree, speech, model, options)
    for number in range(2, passes + 1):
        name = "second tree" if number == 2 else f"tree {number}"
        model = stages.run(
            name, train_second_tree, speech, model, options if number == passes else options.provisional()
        )
    return speech, model


def _groups(languages: Sequence[Language]) -> dict[str, tuple[int, ...]]:
    names = dict.fromkeys(name for language in languages for name in language.groups)
    return {name: tuple(i for i, language in enumerate(languages) if name in language.groups) for name in names}
