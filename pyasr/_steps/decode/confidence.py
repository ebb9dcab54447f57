"""How likely each word is to be right, from how its phones fit, the language model, and an earlier pass."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import owners, starts_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import SILENCE_ID
from pyasr._steps.align.alignment import align_frames
from pyasr._steps.decode.recognition import Hypothesis, Recognizer, Search, search_features, with_words
from pyasr._steps.shards.scores import scores_in_blocks
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.streams import scored_frames

TEMPERATURE = 0.2  # of the LM's weight: what log-likelihoods are divided by
LEAST_LOG_POSTERIOR = -12.0


class Weights(NamedTuple):
    """A logistic regression, fitted as docs/methods.md says."""

    bias: float
    fit: float  # the mean log posterior of the word's phones
    fit_beside: float = 0.0  # that of its two neighbours
    log_phones: float = 0.0
    lm: float = 0.0  # its log probability
    agreed: float = 0.0  # whether the earlier pass had all its phones


TWO_PASSES = Weights(2.28, 1.26, 0.77, 1.78, 0.36, 0.96)
ONE_PASS = Weights(3.57, 1.45, 0.95, 1.81, 0.37)
TRANSCRIBED = Weights(6.0, 1.35)


class Evidence(NamedTuple):
    """For each phone of an utterance, from its middle frame alone: scoring all leaves in every frame would be slow."""

    frames: np.ndarray
    log_posteriors: np.ndarray
    agreed: np.ndarray  # whether the earlier pass had the same phone there


def search_and_weigh(shard: Shard, recognizer: Recognizer, search: Search) -> list[tuple[Hypothesis, Evidence]]:
    _, found, evidence = draft(shard, recognizer, search)
    return list(zip(found, evidence, strict=True))


def draft(shard: Shard, recognizer: Recognizer, search: Search) -> tuple[Shard, list[Hypothesis], list[Evidence]]:
    """The shard aligned to its best words, those words, and how their phones fit."""
    model = recognizer.model
    scored = scored_frames(shard, model)
    found = search_features(scored, shard.block.starts, recognizer, search)
    said = align_frames(with_words(shard, recognizer, found), model, scored)
    return said, found, weigh(said, model, scored, shard if shard.alignment else None)


def weigh(shard: Shard, model: AcousticModel, scored: np.ndarray, earlier: Shard | None = None) -> list[Evidence]:
    """From a shard that is aligned, and the frames that the model's scorer takes."""
    found = shard.aligned
    spoken = found.phones != SILENCE_ID
    frames = (_first_frames(shard) + found.durations.sum(axis=1) // 2)[spoken]
    phones, utterances = found.phones[spoken], owners(found.starts)[spoken]
    posteriors = phone_log_posteriors(model, scored[frames], phones)
    agreed = np.zeros(len(frames), bool)
    if earlier is not None:
        agreed = (
            np.append(-1, earlier.aligned.phones)[np.searchsorted(_first_frames(earlier), frames, "right")] == phones
        )
    edges = np.searchsorted(utterances, np.arange(1, len(shard.utterances)))
    columns = (np.split(column, edges) for column in (frames - shard.block.starts[utterances], posteriors, agreed))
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


def confidences(
    evidence: Evidence, spans: Sequence[tuple[int, int]], weights: Weights, lm_scores: Sequence[float] | None = None
) -> list[float]:
    """For the words of one utterance, each given by its first and end frame."""
    firsts, ends = np.searchsorted(evidence.frames, np.reshape(spans, (-1, 2))).T
    counts = np.maximum(ends - firsts, 1)
    fits, agreements = (np.append(0, np.cumsum(each)) for each in (evidence.log_posteriors, evidence.agreed))
    fit = np.where(ends > firsts, (fits[ends] - fits[firsts]) / counts, LEAST_LOG_POSTERIOR)
    beside = (np.append(fit[:1], fit[:-1]) + np.append(fit[1:], fit[-1:])) / 2
    log_odds = (
        weights.bias
        + weights.fit * fit
        + weights.fit_beside * beside
        + weights.log_phones * np.log(counts)
        + weights.lm * np.array(lm_scores or 0)
        + weights.agreed * (agreements[ends] - agreements[firsts] == counts)
    )
    return (0.5 + 0.5 * np.tanh(log_odds / 2)).tolist()
