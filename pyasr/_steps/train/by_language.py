"""Parting leaves by language, and joining each language's Gaussians again on the common tree."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import NOISE_ID, UNKNOWN, language_questions
from pyasr._model.tree import Tree
from pyasr._steps.align.alignment import frames_by_language
from pyasr._steps.shards.shard import Sharded

PRIOR_FRAMES = 10  # of all languages' speech at the leaf, in each language's Gaussians


def split_by_language(speech: Sharded, tree: Tree, languages: Sequence[str]) -> Tree:
    """A leaf for each language that reaches a leaf now; any other goes with the commonest. Pauses stay whole."""
    frames = frames_by_language(speech, tree, len(languages))
    frames[_pauses(tree)] = 0
    splits: list[tuple[int, int]] = []
    for leaf in tree.leaves.tolist():
        own, node = frames[tree.nodes[leaf, 1]], leaf
        for language in np.argsort(own, kind="stable")[:-1].tolist():
            if own[language]:
                splits.append((node, language))
                node = len(tree.nodes) + 2 * len(splits) - 1
    return tree.split(np.array(splits, np.int32).reshape(-1, 2), language_questions(languages, {}))


def merge_languages(common: AcousticModel, apart: AcousticModel, parents: np.ndarray) -> AcousticModel:
    """Each leaf of `common` gets the Gaussians of those distributions of `apart` whose parent it is.

    Their weights are their shares of the leaf's frames, so any subset has only to be normalized again.
    """
    order = np.argsort(parents, kind="stable")
    own, pooled = apart.mixtures.copies(order), common.mixtures
    languages = apart.language_frames.argmax(axis=1).astype(np.int32)
    languages[np.isin(parents, _pauses(common.tree)) | ~apart.language_frames.any(axis=1)] = UNKNOWN
    leaves = parents[order][own.gaussian_codebooks]
    counts = own.weights * own.frames[own.gaussian_codebooks]

    centres = pooled.by_codebook(pooled.weights[:, None] * pooled.means)
    offsets = pooled.means - centres[pooled.gaussian_codebooks]
    spreads = pooled.by_codebook(pooled.weights[:, None] * (pooled.variances + offsets**2))
    trust = (counts / (counts + PRIOR_FRAMES))[:, None]
    merged = Mixtures(
        trust * own.means + (1 - trust) * centres[leaves],
        trust * own.variances + (1 - trust) * spreads[leaves],
        starts_of(np.bincount(leaves)),
        pooled.codebooks,
        counts + 1e-3,
        np.bincount(leaves, counts),
    )
    return replace(
        common,
        mixtures=replace(merged, weights=merged.normalized(merged.weights)),
        gaussian_languages=languages[order][own.gaussian_codebooks],
    )


def _pauses(tree: Tree) -> np.ndarray:
    """The distributions of silence and noise, whose roots are leaves."""
    return tree.nodes[tree.roots[: NOISE_ID + 1].ravel(), 1]
