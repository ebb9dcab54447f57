"""Where the leaves of a ported tree start, after Stüker, Modified polyphone decision tree specialization."""

from dataclasses import replace

import numpy as np

from pyasr._model.acoustic import AcousticModel
from pyasr._model.detail import Detail
from pyasr._model.mixtures import sum_rows
from pyasr._model.questions import CENTRE, LANGUAGE, NOISE_ID, context_questions
from pyasr._steps.align.alignment import align
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.growing import Growth, grow
from pyasr._steps.train.polyphones import Polyphones, collect_polyphones
from pyasr._steps.transforms.fmllr import adapt_speakers

LEAF_STARTS = ("parent", "source", "larger")
FINER = 5  # further splits for each leaf
MOST_SPLITS = 30_000  # which keeps the detail within 8 MB
LEAST_FRAMES = 30
PARENT_FRAMES = 60.0  # with which a fine leaf leans on the model's own


def record_detail(speech: Sharded, model: AcousticModel) -> Detail | None:
    """None for a tree that asks about languages: porting settles those questions in the model's tree alone."""
    if model.tree.asks_about(LANGUAGE) or not model.tree.context:
        return None
    speech = align(speech, model)
    if model.speaker_adaptive:
        speech = adapt_speakers(speech, model)
    polyphones = collect_polyphones(speech, model.projection, model.tree.context)
    growth = Growth(min(FINER * len(model.tree.leaves), MOST_SPLITS), LEAST_FRAMES, threads=speech.workers.jobs)
    tree, parents = grow(model.tree, polyphones, context_questions(model.units, model.tree.context), growth).untied()
    frames, sums = _counts_and_sums(polyphones, tree.distributions(polyphones.events), len(parents))
    means = (sums + PARENT_FRAMES * model.mixtures.centres()[parents]) / (frames + PARENT_FRAMES)
    return Detail(tree, frames[:, 0], means)


def start_leaves(model: AcousticModel, detail: Detail | None, seen: Polyphones, how: str) -> AcousticModel:
    """Move each leaf's Gaussians together: to the source's mean for the leaf's polyphones, or to the target's.

    `model` has a codebook for each leaf, copied from the source. With no detail, the source's mean is that copy's.
    """
    if how == "parent":
        return model
    centres, leaves = model.mixtures.centres(), model.tree.distributions(seen.events)
    frames, sums = _counts_and_sums(seen, leaves, len(centres))
    starts, source_frames = centres, model.mixtures.frames
    if detail is not None:
        fine = detail.tree.distributions(seen.events)
        is_speech = seen.events[:, CENTRE] > NOISE_ID
        moves = (detail.means[fine] - centres[leaves]) * (seen.counts * is_speech)[:, None]
        starts = centres + sum_rows(moves, leaves, len(centres)) / np.maximum(frames, 1)
        # The leaves that cut a fine leaf share its source frames as they share its target frames.
        shares = seen.counts / np.maximum(np.bincount(fine, seen.counts)[fine], 1)
        source_frames = np.bincount(leaves, shares * detail.frames[fine], len(centres))
    if how == "larger":
        starts = np.where(frames > source_frames[:, None], sums / np.maximum(frames, 1), starts)
    means = model.mixtures.means + (starts - centres)[model.mixtures.gaussian_codebooks]
    return replace(model, mixtures=replace(model.mixtures, means=means))


def _counts_and_sums(polyphones: Polyphones, leaves: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    moments = sum_rows(polyphones.moments, leaves, count)
    return moments[:, :1], moments[:, 1 : 1 + moments.shape[1] // 2]
