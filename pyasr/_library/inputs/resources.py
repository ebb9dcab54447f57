"""From utterances to their features, on the workers that will make passes over them."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, cache_folder
from pyasr._corpus import Skipped
from pyasr._execution.workers import ClusterLike, Workers, start_workers
from pyasr._features import FrontEnd, trim_cache, with_weights
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.speech import Item, load_speech
from pyasr._steps.shards.streams import with_streams
from pyasr._steps.transforms.fmllr import count_transforms

_log = logging.getLogger(__name__)


class NoAudioError(InputError):
    def __init__(self, skipped: Sequence[Skipped]) -> None:
        super().__init__(f'none of the audio can be used. In "{skipped[0].id}", {skipped[0].reason}.')
        self.skipped = skipped

    def __reduce__(self) -> tuple[type, tuple[Sequence[Skipped]]]:
        return NoAudioError, (self.skipped,)


@dataclass(frozen=True)
class Resources:
    """Where the work is done, and with what. None of it changes a result."""

    weights: PathLike | None = None
    jobs: int | None = None
    cluster: ClusterLike | None = None
    feature_cache: Path = field(default_factory=lambda: cache_folder() / "features")
    workers: Workers | None = None  # while they are started
    weakly_adapted: Counter[str] | None = None  # where speakers are counted, if one warning is to cover several calls

    @contextmanager
    def started(self, uses_cache: bool = True) -> Iterator["Resources"]:
        """Calls that are made with the result share its workers."""
        if self.workers is not None:
            yield self
            return
        try:
            with start_workers(self.jobs, self.cluster) as workers:
                yield replace(self, workers=workers)
        finally:
            if uses_cache:
                trim_cache(self.feature_cache)

    def with_weights(self, folder: PathLike | None) -> "Resources":
        return self if folder is None else replace(self, weights=folder)

    def for_gaussians(self, front_end: FrontEnd, encoder: FrontEnd | None) -> "Resources":
        """If the network has another `encoder`, the weights are that one's, unless a subfolder says otherwise."""
        if self.weights is None or encoder is None or encoder.name == front_end.name:
            return self
        return self if Path(self.weights, front_end.name).is_dir() else replace(self, weights=None)

    def load(
        self, items: Sequence[Item], units: Sequence[str], front_end: FrontEnd, need_some: bool = True
    ) -> tuple[Sharded, list[Skipped]]:
        """The speech on the workers, and the utterances whose audio is of no use."""
        assert self.workers is not None
        front_end = with_weights(front_end, self.weights)
        speech, skipped = load_speech(self.workers, items, units, front_end, self.feature_cache)
        if need_some and len(skipped) == len(items):
            raise NoAudioError(skipped)
        return speech, skipped

    def load_for(
        self, model: AcousticModel, items: Sequence[Item], need_some: bool = True
    ) -> tuple[Sharded, list[Skipped]]:
        """As the model's Gaussians hear it."""
        own = self.for_gaussians(model.front_end, model.network_encoder)
        return own.load(items, model.units, model.front_end, need_some)

    def for_network(self, speech: Sharded, model: AcousticModel) -> Sharded:
        """With what the model's network hears, if it has one."""
        if (network := model.network) is None:
            return speech
        encoder = network.encoder and with_weights(network.encoder, self.weights)
        return with_streams(speech, model.front_end, encoder, network.hears_pitch, self.feature_cache)

    def note_adaptation(self, speech: Sharded) -> None:
        kinds = Counter({s: kind for part in speech.gather(count_transforms) for s, kind in part.items()}.values())
        (warn_of_weak_adaptation if self.weakly_adapted is None else self.weakly_adapted.update)(kinds)


@contextmanager
def open_speech(
    items: Sequence[Item], units: Sequence[str], front_end: FrontEnd, resources: Resources
) -> Iterator[tuple[Sharded, list[Skipped]]]:
    with resources.started() as started:
        yield started.load(items, units, front_end)


def by_voice(items: Iterable[Item]) -> list[Item]:
    """As `Resources.load` takes them. Speakers keep their order, and so do the items of each."""
    groups: dict[tuple[int, str], list[Item]] = {}
    for item in items:
        groups.setdefault((item.language, item.utterance.speaker), []).append(item)
    return [item for group in groups.values() for item in group]


def warn_of_weak_adaptation(kinds: Counter[str]) -> None:
    if kinds["diagonal"] or kinds["none"]:
        _log.warning(
            "of %d speakers, %d have speech enough only for a diagonal transform and %d for none. "
            "Where several recordings are of one speaker, put them in one subfolder, or say so in utt2spk.",
            *(kinds.total(), kinds["diagonal"], kinds["none"]),
        )
