"""A first model and alignment from nothing but transcripts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyasr import _core
from pyasr._base.arrays import gather_ranges, starts_of
from pyasr._execution.spill import file_backed
from pyasr._features import FrontEnd, delta_matrix
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import SILENCE_ID, STATES, WORD_END, WORD_START
from pyasr._model.tokens import Token
from pyasr._model.tree import Tree
from pyasr._steps.shards.normalization import loud_frames
from pyasr._steps.shards.shard import Paths, Shard, Sharded
from pyasr._steps.train.estimation import USUAL_MOVES

SPLICE = 4  # frames on each side; more gain nothing
QUIET_PACE = 0.2  # phones go by this much more slowly in quiet stretches, which are mostly pauses


def flat_model(speech: Sharded, front_end: FrontEnd, units: Sequence[str], languages: Sequence[str]) -> AcousticModel:
    """Monophones that are all alike, over frames with their first and second derivatives."""
    deltas = np.pad(delta_matrix(front_end.dim, SPLICE), ((0, 0), (0, 1))).astype(np.float32)
    moments = speech.total(_moments, Projection(SPLICE, deltas))
    mean, square = moments[1:].reshape(2, -1) / moments[0]
    deltas[:, -1] -= mean
    projection = Projection(SPLICE, deltas).followed_by(np.diag(np.maximum(square - mean**2, 1e-10) ** -0.5))
    count = len(units) * STATES
    return AcousticModel(
        front_end,
        projection,
        tuple(units),
        np.zeros(len(units), np.float32),
        tuple(languages),
        Tree.monophones(len(units)),
        Mixtures.single(np.zeros((count, len(mean))), np.ones((count, len(mean))), np.zeros(count)),
        np.tile(USUAL_MOVES, (count, 1)).astype(np.float32),
    )


def _moments(shard: Shard, projection: Projection) -> np.ndarray:
    features = shard.features(projection)
    frames = np.arange(len(features), dtype=np.int32)
    return _core.gmm.class_moments(features, frames, 0 * frames, np.ones(len(frames), np.float32), 1)[0].astype(float)


def even_alignment(shard: Shard, energy_column: int | None) -> Shard:
    """Silence takes the quiet ends of each utterance, and the phones share what is loud evenly."""
    loud, said = loud_frames(shard, energy_column), shard.transcripts
    utterances = []
    for u in range(len(shard.utterances)):
        variants = said.vocabulary.word_starts[said.words[said.starts[u] : said.starts[u + 1]]]
        phones = said.vocabulary.phones[gather_ranges(said.vocabulary.variant_starts, variants)]
        utterances.append(_even_tokens(phones, loud[shard.block.starts[u] : shard.block.starts[u + 1]]))
    (tokens,) = file_backed([np.concatenate(utterances)])
    starts = starts_of([len(each) for each in utterances])
    return replace(shard, alignment=Paths(tokens, starts, np.ones(len(tokens), bool)))


def _even_tokens(phones: np.ndarray, loud: np.ndarray) -> np.ndarray:
    tokens = np.zeros((len(phones) + 2, Token.DURATIONS.start + STATES), np.int32)
    if len(loud) < STATES * len(tokens) or not len(phones):
        return tokens[:0]
    progress = np.cumsum(loud)
    # A click in the pause must not pass for the start of the speech.
    first, last = np.searchsorted(progress, [0.02 * progress[-1], 0.98 * progress[-1]])
    first = np.clip(first - STATES, STATES, len(loud) - STATES - 1)
    end = np.clip(last + 2 * STATES, first + 1, len(loud) - STATES)
    pace = np.cumsum(np.where(loud[first:end], 1, QUIET_PACE))
    inner = first + np.searchsorted(pace, np.linspace(0, pace[-1], STATES * len(phones) + 1)[1:-1])
    edges = np.concatenate([np.linspace(0, first, STATES + 1), inner, np.linspace(end, len(loud), STATES + 1)])
    tokens[:, Token.PHONE] = [SILENCE_ID, *phones, SILENCE_ID]
    tokens[:, Token.POSITION] = WORD_START | WORD_END
    tokens[:, Token.DURATIONS] = np.diff(edges.astype(np.int32)).reshape(-1, STATES)
    return tokens
