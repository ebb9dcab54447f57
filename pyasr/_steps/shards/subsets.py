"""Speech in which only some utterances are heard. The others stay in place with no frames, as unreadable ones do."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._corpus import Utterance
from pyasr._features import FeatureBlock
from pyasr._steps.shards.shard import Shard, Sharded


class _Part(FeatureBlock):
    def __init__(self, whole: FeatureBlock, kept: np.ndarray) -> None:
        self.whole, self._kept = whole, kept
        self.key, self.skipped, self.is_in_memory = whole.key, whole.skipped, whole.is_in_memory
        self.starts = starts_of(np.diff(whole.starts) * kept)

    @property
    def frames(self) -> np.ndarray:
        return self.whole.frames[self._kept.repeat(np.diff(self.whole.starts))]


def as_if_by_chance(name: str) -> bytes:
    """A key to sort by, which is the same in every run."""
    return hashlib.sha256(ascii(name).encode()).digest()


def drawn(utterances: Sequence[Utterance], seconds: float) -> frozenset[str]:
    """The ids of utterances that together last no longer: as if by chance, yet the same in every run."""
    ids = []
    for utterance in sorted(utterances, key=lambda each: as_if_by_chance(each.id)):
        if utterance.duration <= seconds:
            ids.append(utterance.id)
            seconds -= utterance.duration
    return frozenset(ids)


def only(speech: Sharded, ids: Set[str]) -> Sharded:
    return speech.apply(only_in_shard, ids)


def only_in_shard(shard: Shard, ids: Set[str]) -> Shard:
    kept = np.array([utterance.id in ids for utterance in shard.utterances])
    return shard if kept.all() else replace(shard, block=_Part(shard.block, kept), alignment=None)


def whole_again(part: Sharded) -> Sharded:
    """Undoes `only`. What was learnt of the speakers stays, and the words and their alignment are void."""
    return part.apply(_whole_again)


def _whole_again(shard: Shard) -> Shard:
    return replace(shard, block=shard.block.whole, alignment=None) if isinstance(shard.block, _Part) else shard


def sample_of_speakers(speech: Sharded, seconds: float) -> frozenset[str]:
    """The ids of utterances, as if by chance, until each speaker has said so much or has no more. Those
    with checked words come first."""
    said = [each for part in speech.gather(_speakers_utterances) for each in part]
    ids, heard = [], defaultdict[int, float](float)
    for name, speaker, duration, _ in sorted(said, key=lambda each: (not each[3], as_if_by_chance(each[0]))):
        if heard[speaker] < seconds:
            ids.append(name)
            heard[speaker] += duration
    return frozenset(ids)


def _speakers_utterances(shard: Shard) -> list[tuple[str, int, float, bool]]:
    known = np.zeros(len(shard.utterances)) if shard.checked is None else np.diff(shard.checked.starts)
    rows = zip(
        shard.utterances, shard.speakers[shard.speaker_rows].tolist(), np.diff(shard.block.starts), known, strict=True
    )
    return [(each.id, speaker, each.duration, bool(words)) for each, speaker, frames, words in rows if frames]
