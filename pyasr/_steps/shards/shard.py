"""A shard: utterances with their features, and what the passes so far have found out about them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pyasr import _core
from pyasr._corpus import Utterance
from pyasr._execution.shards import Shards
from pyasr._execution.spill import file_backed
from pyasr._features import FeatureBlock
from pyasr._model.acoustic import LOOP, NEXT, SKIP, Projection
from pyasr._model.questions import NOISE_ID, STATES
from pyasr._model.tokens import Token
from pyasr._model.tree import Tree
from pyasr._model.vocabulary import Vocabulary

LONGEST_VISIT = _core.timing.LONGEST_VISIT  # frames
MOST_KEPT_FRAMES = 2_000_000  # 320 MB of features


class Posteriors(NamedTuple):
    """Frame frames[i] belongs to class classes[i] with weight weights[i]."""

    frames: np.ndarray
    classes: np.ndarray
    weights: np.ndarray

    def where(self, chosen: np.ndarray | slice) -> "Posteriors":
        return Posteriors(*(np.ascontiguousarray(column[chosen]) for column in self))


@dataclass(frozen=True, eq=False)
class Transcripts:
    vocabulary: Vocabulary
    words: np.ndarray
    starts: np.ndarray  # each utterance's first word


@dataclass(frozen=True, eq=False)
class Paths:
    """The phones said and the frames spent in each state. It holds for any tree over the same phones."""

    tokens: np.ndarray  # a row is a Token
    starts: np.ndarray  # each utterance's first token; one that could not be aligned has none
    trusted: np.ndarray  # the tokens to learn from

    @property
    def phones(self) -> np.ndarray:
        return np.ascontiguousarray(self.tokens[:, Token.PHONE])

    @property
    def durations(self) -> np.ndarray:
        return self.tokens[:, Token.DURATIONS]


@dataclass(frozen=True, eq=False)
class Streams:
    """What a network hears beside the features. Each block keeps all the shard's utterances, even in a subset."""

    states: FeatureBlock | None  # an encoder's
    state_shift: float  # seconds from one to the next
    pitch: FeatureBlock | None


class LastFeatures:
    """The features that a shard's last pass made, for the next passes with the same projection and transforms."""

    def __init__(self) -> None:
        self.made: tuple[FeatureBlock, np.ndarray, np.ndarray] | None = None  # from this block, by these matrices

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return LastFeatures, ()  # they are quicker to make than to send


@dataclass(frozen=True, eq=False)
class Shard:
    utterances: tuple[Utterance, ...]
    block: FeatureBlock
    speakers: np.ndarray  # the corpus's numbers of those who speak here, ascending
    speaker_rows: np.ndarray  # each utterance's place in `speakers`
    spanning: frozenset[int]  # the speakers who speak in another shard too
    languages: np.ndarray  # each utterance's
    transcripts: Transcripts
    shifts: tuple[np.ndarray, ...] = ()  # each speaker's mean, subtracted from the front end's frames
    transforms: tuple[np.ndarray | None, ...] = ()  # each speaker's fMLLR
    alignment: Paths | None = None
    streams: Streams | None = None
    stream_sums: tuple[np.ndarray, ...] = ()  # each speaker's, to take their means out
    checked: Transcripts | None = None  # of those utterances in speech to decode whose words are known
    scored: np.ndarray | None = None  # what the scorer takes, where several searches share it
    last_features: LastFeatures | None = None  # where training can afford the memory

    def held(self, arrays: Sequence[np.ndarray]) -> list[np.ndarray]:
        """To keep between passes: in a file, unless the audio itself is in memory."""
        return list(arrays) if self.block.is_in_memory else file_backed(arrays)

    def features(self, projection: Projection) -> np.ndarray:
        """Normalized, spliced, projected and adapted, in one product."""
        matrices, last = self._matrices(projection), self.last_features
        if last and (made := last.made) and made[0] is self.block and np.array_equal(made[1], matrices):
            return made[2]
        features = _core.gmm.project(
            self.block.frames, self.block.starts, projection.context, matrices, self.speaker_rows
        )
        if last:
            features.flags.writeable = False
            last.made = self.block, matrices, features
        return features

    def features_once(self, projection: Projection) -> np.ndarray:
        """Those that no later pass needs, so they do not displace the last ones."""
        return replace(self, last_features=None).features(projection)

    def _matrices(self, projection: Projection) -> np.ndarray:
        """Each speaker's."""
        matrices = np.repeat(projection.matrix[None], len(self.speakers), axis=0)
        summed = projection.matrix[:, :-1].reshape(len(projection.matrix), -1, len(self.shifts[0])).sum(axis=1)
        matrices[:, :, -1] -= np.stack(self.shifts) @ summed.T
        for matrix, transform in zip(matrices, self.transforms, strict=False):
            if transform is not None:
                matrix[:] = transform[:, :-1] @ matrix
                matrix[:, -1] += transform[:, -1]
        return matrices

    @property
    def speaker_starts(self) -> np.ndarray:
        """Each speaker's first frame."""
        return self.block.starts[np.searchsorted(self.speaker_rows, np.arange(len(self.speakers) + 1))]

    @property
    def aligned(self) -> Paths:
        assert self.alignment is not None
        return self.alignment

    def tokens_by_utterance(self) -> list[np.ndarray]:
        """With each variant numbered within its word."""
        said, found = self.transcripts, self.aligned
        utterances = np.split(found.tokens.copy(), found.starts[1:-1])
        for tokens, first_word in zip(utterances, said.starts, strict=False):
            spoken = tokens[:, Token.WORD] >= 0
            words = said.words[first_word + tokens[spoken, Token.WORD]]
            tokens[spoken, Token.VARIANT] -= said.vocabulary.word_starts[words]
        return utterances

    def events(self, context: int) -> np.ndarray:
        """One for each state of each token."""
        found = self.aligned
        positions = np.ascontiguousarray(found.tokens[:, Token.POSITION])
        return _core.tree.state_events(found.phones, positions, found.starts, self.languages, context)

    def distributions(self, tree: Tree) -> np.ndarray:
        return tree.distributions(self.events(tree.context))

    def spread(self, classes: np.ndarray) -> Posteriors:
        """From a class for each state of each token to one for each frame that can be trusted.

        A phone's state that is held for long repeats itself, so its frames share the weight of LONGEST_VISIT.
        """
        found = self.aligned
        durations = found.durations.ravel()
        has_path = np.repeat(np.diff(found.starts) > 0, np.diff(self.block.starts))
        frames = np.flatnonzero(has_path).astype(np.int32)
        is_pause = found.phones.repeat(STATES) <= NOISE_ID
        weights = np.where(is_pause, 1, LONGEST_VISIT / np.maximum(durations, LONGEST_VISIT)).astype(np.float32)
        posteriors = Posteriors(frames, classes.repeat(durations), weights.repeat(durations))
        return (
            posteriors if found.trusted.all() else posteriors.where(np.repeat(found.trusted.repeat(STATES), durations))
        )

    def spread_speech(self, classes: np.ndarray) -> Posteriors:
        """As `spread`, without the pauses."""
        posteriors = self.spread(np.where(self.aligned.phones.repeat(STATES) > NOISE_ID, classes, -1))
        return posteriors.where(posteriors.classes >= 0)

    def moves(self, distributions: np.ndarray, count: int) -> np.ndarray:
        """How often each distribution was left by each move."""
        durations = self.aligned.durations
        visited = (durations > 0) & self.aligned.trusted[:, None]
        skipped = np.zeros_like(visited)
        skipped[:, :-1] = durations[:, 1:] == 0
        moves = np.empty((count, 3))
        for move, times in ((LOOP, durations - 1), (NEXT, ~skipped), (SKIP, skipped)):
            moves[:, move] = np.bincount(distributions, (times * visited).ravel(), count)
        return moves


Sharded = Shards[Shard]


def keeping_features(speech: Sharded, frames: float) -> Sharded:
    """For many passes over so many frames: projecting them anew would be a third of each pass's work."""
    return speech.apply(_with_last_features) if frames <= MOST_KEPT_FRAMES else speech


def _with_last_features(shard: Shard) -> Shard:
    return replace(shard, last_features=LastFeatures())
