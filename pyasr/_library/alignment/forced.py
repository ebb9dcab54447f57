"""Forced alignment, as `align`, `export` and the report all make it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeVar

import numpy as np

from pyasr._base.files import PathLike
from pyasr._corpus import Skipped
from pyasr._lexicon import Lexicon
from pyasr._library.alignment.cutting import Cutting, cut_transcribed
from pyasr._library.inputs import (
    Resources,
    for_network,
    inventory,
    map_phones,
    open_speech_for,
    warn_of_weak_adaptation,
)
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.align.alignment import NO_PATH, align, find_unaligned
from pyasr._steps.align.timing import SILENCE_BONUS
from pyasr._steps.decode.recognition import adapt_to_transcripts
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speech import Item, by_item

T = TypeVar("T")


@dataclass(frozen=True)
class ForcedAlignment:
    cutting: Cutting
    model: AcousticModel
    speech: Sharded | None  # of the cutting's items, if it left any
    skipped: list[Skipped]

    def measured(self, step: Callable[[Shard, AcousticModel], Sequence[T]], label: str) -> Iterator[tuple[Item, T]]:
        """Each item, with what `step` finds for it in its shard."""
        if self.speech is not None:
            yield from by_item(self.cutting.items, self.speech, step, self.model, label)


def timing_model(
    source: AcousticModel, lexicon: Lexicon, phone_map: PathLike | None, encoding: str | None
) -> tuple[AcousticModel, dict[str, str]]:
    """The model over the lexicon's phones, set for exact times. Also gives each phone's stand-in."""
    units = inventory([lexicon])
    stand_ins = map_phones(source, units, phone_map, encoding)
    return replace(source.for_units(units, stand_ins), silence_bonus=SILENCE_BONUS), stand_ins


@contextmanager
def force_align(
    items: Sequence[Item], model: AcousticModel, resources: Resources, *, adapt: bool = True, joint: bool = False
) -> Iterator[ForcedAlignment]:
    """Cut what is long, adapt to the speakers, and align. The model must be over the units of the items' words.

    The last alignment is by the Gaussians alone, unless it is to be `joint` with the network.
    """
    cutting = cut_transcribed(items, model, resources)
    if not cutting.items:
        yield ForcedAlignment(cutting, model, None, cutting.skipped)
        return
    with open_speech_for(model, cutting.items, resources) as (speech, unreadable):
        skipped = unreadable + find_unaligned(speech, model)
        if adapt:
            speech = adapt_to_transcripts(speech, model)
            warn_of_weak_adaptation(speech)
        if joint:
            speech, model = for_network(speech, model, resources), model.joint()
        speech, explained = align(speech, model), {each.id for each in skipped}
        lost = (name for name in chain.from_iterable(speech.gather(_without_path)) if name not in explained)
        yield ForcedAlignment(
            cutting, model, speech, [*cutting.skipped, *skipped, *(Skipped(name, NO_PATH) for name in lost)]
        )


def _without_path(shard: Shard) -> list[str]:
    return [shard.utterances[place].id for place in np.flatnonzero(np.diff(shard.aligned.starts) == 0)]
