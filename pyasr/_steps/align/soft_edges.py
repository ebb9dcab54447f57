"""Phone boundaries as means over all paths, between frames, where Viterbi gives those of the best path."""

from collections.abc import Iterator

import numpy as np

from pyasr import _core
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import STATES
from pyasr._steps.align.alignment import search_arguments
from pyasr._steps.shards.shard import Posteriors, Shard

SCALE = _core.timing.POSTERIOR_SCALE


def mean_edges(shard: Shard, model: AcousticModel, scored: np.ndarray) -> Iterator[np.ndarray]:
    """For each utterance, the seconds at which the tokens of the shard's alignment start, then the last one's end."""
    found = shard.aligned
    arguments = search_arguments(shard, model, scored)
    posteriors = Posteriors(*_core.hmm.forward_backward(*arguments, SCALE / model.scorer.scale)[:3])
    starts = np.searchsorted(posteriors.frames, shard.block.starts)  # they come utterance by utterance
    stays, distributions = found.durations.ravel(), shard.distributions(model.tree)
    shift = model.front_end.frame_shift
    for u, utterance in enumerate(shard.utterances):
        states = slice(STATES * found.starts[u], STATES * found.starts[u + 1])
        has_path = states.start < states.stop
        frames, classes, weights = posteriors.where(slice(starts[u], starts[u + 1]) if has_path else slice(0))
        frames = frames - int(shard.block.starts[u])
        yield _core.timing.mean_edges(
            stays[states], distributions[states], frames, classes, weights, shift, utterance.duration
        )
