"""From speech aligned with MFCCs to the same speech in an encoder's features."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from pyasr._base.arrays import owners
from pyasr._base.errors import InputError
from pyasr._features import FrontEnd, Mfcc, Reduced, cached_features
from pyasr._model.acoustic import AcousticModel
from pyasr._model.tree import Tree
from pyasr._steps.shards.normalization import normalize_speakers
from pyasr._steps.shards.shard import Posteriors, Shard, Sharded
from pyasr._steps.transforms.lda import LdaSums, class_sums, solve_lda

DIMENSIONS = 80
SHRINKAGE = 0.05


def learn_reduction(speech: Sharded, model: AcousticModel, encoder: FrontEnd, cache: Path) -> Reduced:
    """An LDA of the encoder's states, whose classes are the model's distributions."""
    assert isinstance(model.front_end, Mfcc)
    sums = speech.total(_sums, model.tree, len(model.transitions), model.front_end.frame_shift, encoder, cache)
    linear = solve_lda(sums, DIMENSIONS, SHRINKAGE)[:, :-1]
    return Reduced(encoder, model.front_end, (linear / np.abs(linear).max()).T.astype(np.float16))


def _sums(shard: Shard, tree: Tree, classes: int, frame_shift: float, encoder: FrontEnd, cache: Path) -> LdaSums:
    block = cached_features(encoder, shard.utterances, cache, half=True)
    labels = shard.spread_speech(shard.distributions(tree))
    utterances = owners(shard.block.starts)[labels.frames]
    own = ((labels.frames - shard.block.starts[utterances] + 0.5) * (frame_shift / encoder.frame_shift)).astype(int)
    rows = block.starts[utterances] + own
    # One label for each state will do, and an utterance that the encoder failed on has none.
    chosen = (np.diff(rows, prepend=-1) != 0) & (rows < block.starts[utterances + 1])
    states, labels = block.frames[rows[chosen]].astype(np.float32), labels.where(chosen)
    for first, end in pairwise(np.searchsorted(labels.frames, shard.speaker_starts)):
        states[first:end] -= states[first:end].sum(axis=0) / max(end - first, 1)
    return class_sums(states, Posteriors(np.arange(len(states), dtype=np.int32), *labels[1:]), classes)


def with_front_end(speech: Sharded, front_end: Reduced, cache: Path) -> Sharded:
    """The frames keep their times, so the alignment holds."""
    return normalize_speakers(speech.apply(_with_block, front_end, cache), front_end.energy_column)


def _with_block(shard: Shard, front_end: Reduced, cache: Path) -> Shard:
    block = cached_features(front_end, shard.utterances, cache)
    for lost in block.skipped:
        if lost not in shard.block.skipped:
            raise InputError(f'the front end {front_end.name} failed on "{lost.id}": {lost.reason}.')
    return replace(shard, block=block, transforms=())
