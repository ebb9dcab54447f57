"""Training a specialized tree's leaves anew, on the source languages' speech and on the target's.

After Stüker, Modified polyphone decision tree specialization.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.train.clustering import by_kmeans, either
from pyasr._steps.train.estimation import FRAMES_A_GAUSSIAN, reestimate
from pyasr._steps.train.growing import start_afresh
from pyasr._steps.train.polyphones import collect_polyphones
from pyasr._steps.train.statistics import along_alignment

LABEL_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class SourceSpeech:
    """Aligned, with its speakers' transforms."""

    shards: Sharded
    model: AcousticModel  # the source over this speech's units
    stand_ins: Mapping[str, str]  # the source's unit for each of the target's
    nearest: Mapping[str, str]  # the target's unit for each of this speech's, to answer questions about neighbours


def retrained(model: AcousticModel, source: SourceSpeech, target: Sharded | None, worth: float = 1) -> AcousticModel:
    """`model` has a codebook for each leaf, and a leaf that no speech reaches keeps it.

    Given the `target` speech, a leaf that has more of that than of the source's is trained on that instead. `worth` is
    that of a frame of it, which is less among perturbed copies.
    """
    mixtures = replace(model.mixtures, frames=np.zeros(len(model.transitions)))
    numbers = {unit: number for number, unit in enumerate(model.units)}
    borrowers = defaultdict(list)
    for unit, stand_in in source.stand_ins.items():
        borrowers[stand_in].append(unit)
    # A source phone takes one root at a time, so one that stands in for several is heard once for each.
    for heard_as in zip_longest(*(borrowers[unit] for unit in source.model.units)):
        roots = [numbers[own or source.nearest[unit]] for unit, own in zip(source.model.units, heard_as, strict=True)]
        speech = source.shards.apply(_trusting, np.array([own is not None for own in heard_as]))
        heard = replace(source.model, tree=model.tree.for_units(source.model.units, roots))
        mixtures = _with_larger(mixtures, _trained(speech, heard, model.mixtures.sizes, LABEL_ROUNDS))
    if target is not None:
        own = _trained(target, model, model.mixtures.sizes, 0)
        mixtures = _with_larger(mixtures, replace(own, frames=own.frames * worth))
    return replace(model, mixtures=mixtures)


def _trusting(shard: Shard, units: np.ndarray) -> Shard:
    return replace(shard, alignment=replace(shard.aligned, trusted=units[shard.aligned.phones]))


def _trained(speech: Sharded, model: AcousticModel, most: np.ndarray, rounds: int) -> Mixtures:
    """By k-means and then label training. The leaves keep their numbers."""
    polyphones = collect_polyphones(speech, model.projection, max(model.tree.context, 1))
    if not polyphones.counts.any():
        ones = np.ones((len(most), model.mixtures.dim))
        return Mixtures.single(ones, ones, np.zeros(len(most)))  # with no frames, no leaf takes them
    model = start_afresh(model, model.tree, polyphones, model.projection)
    model = by_kmeans(speech, model, np.clip(model.mixtures.frames // FRAMES_A_GAUSSIAN, 1, most).astype(np.int32))
    for _ in range(rounds):
        model = reestimate(model, speech.total(along_alignment, model))
    return model.mixtures


def _with_larger(old: Mixtures, new: Mixtures) -> Mixtures:
    return either(new.frames > old.frames, new, old)
