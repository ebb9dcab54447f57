"""The times of an alignment's phones, finer than its frames."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from pyasr import _core
from pyasr._base.progress import check_cancelled
from pyasr._corpus import AudioSource, UnusableError, Utterance, read_samples
from pyasr._model.acoustic import AcousticModel
from pyasr._phones import SILENCE
from pyasr._phones.units import segments
from pyasr._steps.align.soft_edges import mean_edges
from pyasr._steps.shards.shard import Shard

SILENCE_BONUS = _core.timing.SILENCE_BONUS


def phone_edges(shard: Shard, model: AcousticModel, scored: np.ndarray) -> list[np.ndarray]:
    """For each utterance, the seconds into it at which its tokens start, then the last one's end."""
    found, all_edges = shard.aligned, []
    phones = found.phones.tolist()
    columns = zip(shard.utterances, pairwise(found.starts), mean_edges(shard, model, scored), strict=True)
    for utterance, (first, end), edges in columns:
        check_cancelled()
        units = [model.units[phone] for phone in phones[first:end]]
        all_edges.append(_core.timing.spaced_edges(_by_ear(utterance, edges, units)))
    return all_edges


def _by_ear(utterance: Utterance, edges: np.ndarray, units: Sequence[str]) -> np.ndarray:
    """The model's edges stand where there are only features, or the audio has gone since they were cached."""
    if len(units) < 2 or not isinstance(utterance.source, AudioSource):
        return edges
    try:
        samples = read_samples(utterance.source, utterance.start, utterance.end, _core.timing.RATE)
    except UnusableError:
        return edges
    return refined(edges, units, samples)


def refined(edges: np.ndarray, units: Sequence[str], samples: np.ndarray) -> np.ndarray:
    """The edges of `units`, moved to where `samples` change."""
    return _core.timing.refined_edges(edges, list(map(_letters, units)), _core.timing.spectral_change(samples))


@cache
def _letters(unit: str) -> str:
    """The core knows a stop by its first letter, so it gets bare IPA letters, and none for a unit that is not IPA."""
    return unit if unit == SILENCE else "".join(segment.letter for segment in segments(unit))
