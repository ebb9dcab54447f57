"""`pyasr.Alignment`: transcribed speech, with a state for each frame and a transform for each speaker."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, TypeVar, overload

import numpy as np

from pyasr._base.arrays import read_only
from pyasr._base.errors import InputError
from pyasr._base.progress import as_one_step
from pyasr._corpus import Skipped, Utterance
from pyasr._features import same_front_end
from pyasr._library.alignment.cutting import Cutting, cut_transcribed
from pyasr._library.alignment.timing import Timing, timings
from pyasr._library.alignment.utterance import AlignedFrames, AlignedUtterance, aligned_frames
from pyasr._library.inputs import Resources
from pyasr._model.acoustic import AcousticModel
from pyasr._model.calibration import USUAL_CALIBRATION, Calibration
from pyasr._steps.align.alignment import NO_PATH, align, find_unaligned
from pyasr._steps.decode.recognition import adapt_to_transcripts
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speech import Item, by_item
from pyasr._steps.transforms.fmllr import unadapted

T = TypeVar("T")


@dataclass(frozen=True)
class Transcribed:
    """What stays the same from one alignment of the speech to the next."""

    utterances: Sequence[Utterance]
    cutting: Cutting
    resources: Resources
    skipped: Sequence[Skipped] = ()
    missing: Counter[str] = field(default_factory=Counter)  # words that the lexicon lacks

    def only(self, utterances: Sequence[Utterance]) -> "Transcribed":
        """Before it is cut."""
        ids = {each.id for each in utterances}
        items = [item for item in self.cutting.items if item.utterance.id in ids]
        return Transcribed(utterances, Cutting.none(items), self.resources)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Alignment(Sequence[AlignedUtterance]):
    """From `Model.align`: a sequence with an item for each utterance of the speech.

    Any model with the same phones and front end can learn from it, whatever its tree.
    """

    _speech: Transcribed
    _shards: Sharded | None  # of the cutting's items, if it left any
    _model: AcousticModel  # that aligned them, and to whose projection the speakers' transforms belong
    _calibration: Calibration = USUAL_CALIBRATION
    _kept: dict[str, Any] = field(default_factory=dict, init=False)  # a cached_property would lock out other threads

    @property
    def transforms(self) -> dict[str, np.ndarray]:
        """Each speaker's fMLLR, [dim, dim + 1] with the offset last. It is the identity for one who says too little."""
        identity = np.eye(self._model.mixtures.dim, self._model.mixtures.dim + 1, dtype=np.float32)
        found = self._measured(_transforms, "transforms")
        return {item.utterance.speaker: read_only(identity if own is None else own) for item, own in found}

    @property
    def skipped(self) -> dict[str, str]:
        """What could not be aligned, and why. Its items have no words and no frames."""
        return {each.id: each.reason for each in self._skipped()}

    @property
    def missing_words(self) -> Counter[str]:
        """Those that the lexicon lacks, which were aligned as spoken noise."""
        return self._speech.missing.copy()

    def __len__(self) -> int:
        return len(self._speech.utterances)

    @overload
    def __getitem__(self, place: int) -> AlignedUtterance: ...
    @overload
    def __getitem__(self, place: slice) -> list[AlignedUtterance]: ...
    def __getitem__(self, place: int | slice) -> AlignedUtterance | list[AlignedUtterance]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        whole = self._speech.utterances[place]
        return AlignedUtterance(
            whole,
            self._model,
            lambda: self._timings().get(whole, Timing()),
            lambda: self._frames().get(whole, []),
            self._speech.cutting.mismatches,
        )

    def __repr__(self) -> str:
        minutes = sum(each.duration for each in self._speech.utterances) / 60
        return f"<Alignment: {len(self):,} utterances, {minutes:,.1f} minutes, {len(self.skipped):,} skipped>"

    @staticmethod
    def _of(speech: Transcribed, model: AcousticModel) -> "Alignment":
        """With its frames, and no paths yet. The speech is not yet cut, and its words are in the model's units."""
        cutting = cut_transcribed(speech.cutting.items, model, speech.resources)
        shards, skipped = None, [*speech.skipped, *cutting.skipped]
        if cutting.items:
            shards, unreadable = speech.resources.load_for(model, cutting.items)
            skipped += unreadable + find_unaligned(shards, model)
        return Alignment(_speech=replace(speech, cutting=cutting, skipped=skipped), _shards=shards, _model=model)

    def _realigned(self, model: AcousticModel, resources: Resources, *, adapt: bool) -> "Alignment":
        """Speakers are adapted to by the Gaussians alone. The last pass has the network too, if the model has one."""
        if self._shards is None:
            return self
        with self._for(model) as shards:
            if adapt:
                shards = adapt_to_transcripts(shards, model.without_network())
                resources.note_adaptation(shards)
            return self._with(align(resources.for_network(shards, model), model.with_states_apart()), model, "aligning")

    def _with(self, shards: Sharded, model: AcousticModel, stage: str) -> "Alignment":
        """Threads that were started for one call end with it, and must finish first."""
        return replace(self, _shards=shards.awaited(stage) if self._is_resumed(shards) else shards, _model=model)

    def _awaited(self) -> "Alignment":
        return replace(self, _shards=self._shards and self._shards.awaited("aligning"))

    def _as_stage(self, shards: Sharded, stage: str) -> AbstractContextManager[None]:
        """Within a longer call, that call's stages are reported instead."""
        return as_one_step(stage) if self._is_resumed(shards) else nullcontext()

    def _is_resumed(self, shards: Sharded) -> bool:
        return self._shards is None or shards.workers is not self._shards.workers

    @contextmanager
    def _for(self, model: AcousticModel) -> Iterator[Sharded]:
        """The shards on running workers. The transforms stay only if they are for the model's projection."""
        if model.units != self._model.units or not same_front_end(model.front_end, self._model.front_end):
            raise InputError(
                "this alignment is of another model, with other phones or another front end. "
                "Align the speech with this one."
            )
        if self._shards is None:
            raise InputError("no part of the speech matches its transcript: see the items' `mismatches`.")
        with self._shards.resumed() as shards:
            is_same = np.array_equal(model.projection.matrix, self._model.projection.matrix)
            yield shards if is_same else shards.apply(unadapted)

    def _measured(self, step: Callable[[Shard, AcousticModel], Sequence[T]], stage: str) -> Iterator[tuple[Item, T]]:
        """Each short utterance or piece, with what `step` finds for it in its shard."""
        if self._shards is not None:
            with self._shards.resumed() as shards:
                yield from by_item(self._speech.cutting.items, shards, step, self._model, stage)

    def _skipped(self) -> list[Skipped]:
        known, lost = self._speech.skipped, []
        if self._shards is not None:
            with self._shards.resumed() as shards:
                lost = list(chain.from_iterable(shards.gather(_without_path)))
        explained = {each.id for each in known}
        return [*known, *(Skipped(name, NO_PATH) for name in lost if name not in explained)]

    def _timings(self) -> dict[Utterance, Timing]:
        if "timings" not in self._kept:
            with nullcontext() if self._shards is None else self._shards.resumed() as shards:
                model = self._model.with_states_apart()
                self._kept["timings"] = timings(shards, model, self._speech.cutting, self._calibration)
        return self._kept["timings"]

    def _frames(self) -> dict[Utterance, list[tuple[Item, AlignedFrames]]]:
        if "frames" not in self._kept:
            found: dict[Utterance, list[tuple[Item, AlignedFrames]]] = {}
            for item, own in sorted(self._measured(aligned_frames, "features"), key=lambda row: row[0].utterance.start):
                if len(own.states):
                    found.setdefault(self._speech.cutting.wholes[item.utterance], []).append((item, own))
            self._kept["frames"] = found
        return self._kept["frames"]


def _transforms(shard: Shard, _: AcousticModel) -> list[np.ndarray | None]:
    return [shard.transforms[row] if shard.transforms else None for row in shard.speaker_rows]


def _without_path(shard: Shard) -> list[str]:
    return [shard.utterances[place].id for place in np.flatnonzero(np.diff(shard.aligned.starts) == 0)]
