"""How likely each word is to be right, from its alternatives, how its phones fit, and the language model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyasr._base.arrays import owners, sigmoid, starts_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.calibration import ConfidenceWeights
from pyasr._model.questions import SILENCE_ID
from pyasr._steps.align.alignment import align_frames
from pyasr._steps.decode.recognition import (
    DecodingGraph,
    Hypothesis,
    Search,
    frames_to_score,
    search_features,
    with_words,
)
from pyasr._steps.shards.scores import scores_in_blocks
from pyasr._steps.shards.shard import Shard

TEMPERATURE = 0.2  # of the LM's weight: what log-likelihoods are divided by
LEAST_LOG_POSTERIOR = -12.0


class Evidence(NamedTuple):
    """For each phone of an utterance, from its middle frame alone: scoring all leaves in every frame would be slow."""

    frames: np.ndarray
    log_posteriors: np.ndarray
    phones: np.ndarray = np.zeros((0, 3), int)  # a row is the unit, its first frame and its end


def draft(shard: Shard, graph: DecodingGraph, search: Search) -> tuple[Shard, list[Hypothesis], list[Evidence]]:
    """The shard aligned to its best words, those words, and how their phones fit."""
    model = graph.model
    scored = frames_to_score(shard, model)
    found = search_features(scored, shard.block.starts, graph, search)
    said = align_frames(with_words(shard, graph, found), model, scored)
    return said, found, weigh(said, model, scored)


def weigh(shard: Shard, model: AcousticModel, scored: np.ndarray) -> list[Evidence]:
    """From a shard that is aligned, and the frames that the model's scorer takes."""
    found = shard.aligned
    spoken = found.phones != SILENCE_ID
    firsts, lengths = _first_frames(shard)[spoken], found.durations.sum(axis=1)[spoken]
    phones, utterances = found.phones[spoken], owners(found.starts)[spoken]
    posteriors = phone_log_posteriors(model, scored[firsts + lengths // 2], phones)
    edges = np.searchsorted(utterances, np.arange(1, len(shard.utterances)))
    firsts = firsts - shard.block.starts[utterances]
    rows = np.column_stack([phones, firsts, firsts + lengths])
    columns = (np.split(column, edges) for column in (firsts + lengths // 2, posteriors, rows))
    return [Evidence(*own) for own in zip(*columns, strict=True)]


def _first_frames(shard: Shard) -> np.ndarray:
    found = shard.aligned
    edges, utterances = starts_of(found.durations.sum(axis=1)), owners(found.starts)
    return edges[:-1] - edges[found.starts[utterances]] + shard.block.starts[utterances]


def phone_log_posteriors(model: AcousticModel, features: np.ndarray, phones: np.ndarray) -> np.ndarray:
    """The share that the leaves of phones[i] have in the tempered likelihood of row i."""
    tree, scale = model.tree, TEMPERATURE * Search.lm_weight * model.scorer.scale
    owned = np.zeros((len(tree.roots), len(model.transitions)), bool)
    above = tree.leaf_roots()
    for row, roots in zip(owned, tree.roots, strict=True):
        row[tree.nodes[tree.leaves[np.isin(above, roots)], 1]] = True
    shares = np.zeros(len(features))
    for rows, scores in scores_in_blocks(model.scorer, features):
        likelihoods = np.exp(np.maximum((scores - scores.max(axis=1, keepdims=True)) / scale, -50))
        shares[rows] = (likelihoods * owned[phones[rows]]).sum(axis=1) / likelihoods.sum(axis=1)
    return np.log(np.maximum(shares, np.exp(LEAST_LOG_POSTERIOR)))


def word_features(evidence: Evidence, spans: Sequence[tuple[float, float]], **others: ArrayLike) -> np.ndarray:
    """[word, weight of ConfidenceWeights]. A span is a first and end frame; `others` are named as the weights are."""
    firsts, ends = np.searchsorted(evidence.frames, np.reshape(spans, (-1, 2))).T
    counts = np.maximum(ends - firsts, 1)
    fits = np.append(0, np.cumsum(evidence.log_posteriors))
    fit = np.where(ends > firsts, (fits[ends] - fits[firsts]) / counts, LEAST_LOG_POSTERIOR)
    beside = (np.append(fit[:1], fit[:-1]) + np.append(fit[1:], fit[-1:])) / 2
    features = np.zeros((len(fit), len(ConfidenceWeights._fields)))
    for name, column in {"bias": 1, "fit": fit, "fit_beside": beside, "log_phones": np.log(counts), **others}.items():
        features[:, ConfidenceWeights._fields.index(name)] = column
    return features


def phone_features(evidence: Evidence) -> np.ndarray:
    return word_features(evidence, [(frame, frame + 1) for frame in evidence.frames.tolist()])


def confidences(features: ArrayLike, weights: ConfidenceWeights) -> list[float]:
    return sigmoid(np.reshape(features, (-1, len(weights))) @ weights).tolist()
