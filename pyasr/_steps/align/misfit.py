"""How badly aligned speech fits its transcript.

After Witt and Young, Phone-level pronunciation scoring and assessment for interactive language learning: a frame's
misfit is how far its state's log-likelihood falls short of the best state's, so noise that suits no state costs little.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import SILENCE_ID
from pyasr._model.tokens import Token
from pyasr._steps.shards.scores import scores_in_blocks
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.streams import scored_frames


@dataclass(frozen=True, eq=False)
class Misfit:
    """Of one utterance, with a value for each phone or pause. One that could not be aligned has none."""

    units: np.ndarray
    words: np.ndarray  # the place in the transcript; negative between words
    edges: np.ndarray  # seconds into the utterance; one more than the phones
    sums: np.ndarray
    frames: np.ndarray  # those that count: a pause that sounds like one says nothing about the transcript


def measure_misfit(shard: Shard, model: AcousticModel) -> list[Misfit]:
    found, features = shard.aligned, scored_frames(shard, model)
    rows, states, _ = shard.spread(shard.distributions(model.tree))
    silences = model.tree.nodes[model.tree.roots[SILENCE_ID], 1]
    gaps, counted = np.zeros(len(rows)), ~np.isin(states, silences)
    for block, scores in scores_in_blocks(model.scorer, features[rows]):
        best, each = scores.argmax(axis=1), np.arange(len(scores))
        gaps[block] = scores[each, best] - scores[each, states[block]]
        counted[block] |= ~np.isin(best, silences)
    edges = starts_of(found.durations.sum(axis=1))
    sums, frames = (np.diff(np.append(0, np.cumsum(values))[edges]) for values in (gaps * counted, counted))
    return [
        Misfit(
            found.tokens[first:end, Token.PHONE],
            found.tokens[first:end, Token.WORD],
            (edges[first : end + 1] - edges[first]) * model.front_end.frame_shift,
            sums[first:end],
            frames[first:end],
        )
        for first, end in pairwise(found.starts)
    ]
