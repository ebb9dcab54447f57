"""One utterance of an alignment: its words and phones in seconds, and its states and leaves in frames."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._corpus import Utterance
from pyasr._library.alignment.cutting import Mismatch
from pyasr._library.alignment.timing import Timing
from pyasr._library.timed import Phone, Word
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import STATES
from pyasr._output import Interval
from pyasr._phones import SILENCE
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.speech import Item


class AlignedFrames(NamedTuple):
    features: np.ndarray
    states: np.ndarray  # none if there is no path
    leaves: np.ndarray


def aligned_frames(shard: Shard, model: AcousticModel) -> list[AlignedFrames]:
    found = shard.aligned
    states = (STATES * found.phones[:, None] + np.arange(STATES, dtype=np.int32)).ravel()
    cuts = starts_of(found.durations.sum(axis=1))[found.starts[1:-1]]
    columns = (
        np.split(each.repeat(found.durations.ravel()), cuts) for each in (states, shard.distributions(model.tree))
    )
    return list(map(AlignedFrames, np.split(shard.features(model.projection), shard.block.starts[1:-1]), *columns))


@dataclass(frozen=True, eq=False, repr=False)
class AlignedUtterance:
    """The arrays have a row for each aligned frame. In a long recording, some stretches may have none."""

    _utterance: Utterance
    _model: AcousticModel
    _timing: Callable[[], Timing]  # these two are worked out for all utterances, when first needed
    _pieces: Callable[[], list[tuple[Item, AlignedFrames]]]
    _all_mismatches: Sequence[Mismatch]

    @property
    def id(self) -> str:
        """The utterance's."""
        return self._utterance.id

    @property
    def words(self) -> list[Word]:
        """Each with `start`, `end`, `label`, `confidence` and `speaker`."""
        own = self._timing()
        return [
            Word(*word, sure, self._utterance.speaker) for word, sure in zip(own.words, own.confidences, strict=True)
        ]

    @property
    def phones(self) -> list[Phone]:
        """Each with `start`, `end`, `label` and `confidence`. Pauses are the gaps between them."""
        own = self._timing()
        spoken = (phone for phone in own.phones if phone.label != SILENCE)
        return [Phone(*phone, sure) for phone, sure in zip(spoken, own.phone_confidences, strict=False)]

    @property
    def mismatches(self) -> list[Interval]:
        """Where a long recording and its transcript disagree. The label says how."""
        own = (each for each in self._all_mismatches if each.utterance == self._utterance)
        return [Interval(each.start, each.end, each.problem) for each in own]

    @property
    def features(self) -> np.ndarray:
        """[frame, dim]: what the Gaussians scored, after the speaker's transform."""
        nothing = np.zeros((0, self._model.mixtures.dim), np.float32)
        return np.concatenate([nothing, *(own.features for _, own in self._pieces())])

    @property
    def states(self) -> np.ndarray:
        """[frame]: its place in `Model.states`."""
        return np.concatenate([np.zeros(0, np.int32), *(own.states for _, own in self._pieces())])

    @property
    def leaves(self) -> np.ndarray:
        """[frame]: its place among the leaves of the model that aligned it."""
        return np.concatenate([np.zeros(0, np.int32), *(own.leaves for _, own in self._pieces())])

    @property
    def times(self) -> np.ndarray:
        """[frame]: the second of the recording at which it starts."""
        shift = self._model.front_end.frame_shift
        starts = (item.utterance.start + shift * np.arange(len(own.states)) for item, own in self._pieces())
        return np.concatenate([np.zeros(0), *starts])

    def __repr__(self) -> str:
        return (
            f"<aligned utterance {self.id!r}: {self._utterance.duration:.2f} s, {(self._utterance.text or '')[:60]!r}>"
        )
