"""Choosing units from the audio, for `phones --units selected`."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from pyasr._base.errors import InputError
from pyasr._corpus import Language
from pyasr._features import choose_front_end
from pyasr._lexicon import Lexicon
from pyasr._library.inputs import Reader, Resources, inventory, open_speech, transcribed
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.align.alignment import find_unaligned
from pyasr._steps.shards.speech import Item
from pyasr._steps.train.flat_start import flat_model
from pyasr._steps.train.training import TrainOptions, train_monophones
from pyasr._steps.units.selection_summary import summarize
from pyasr._steps.units.tagged_monophones import FEWEST_TOKENS, Tagged, TaggedMonophones, train_tagged
from pyasr._steps.units.unit_selection import select_units, usual_size

_log = logging.getLogger(__name__)

Mappings = Mapping[str, Mapping[str, Sequence[str]]]  # for each language, the new units of each phone


def phones_of(lexicon: Lexicon) -> list[str]:
    return [unit for unit in lexicon.units() if unit not in (SILENCE, NOISE)]


def tagged_monophones(
    sources: Sequence[Language], lexicons: Mapping[str, Lexicon], reader: Reader, resources: Resources
) -> TaggedMonophones:
    items: list[Item] = []
    skipped = []
    for number, source in enumerate(sources):
        corpus = reader.training_corpus(source.corpus)
        items += transcribed(corpus.utterances, lexicons[source.name], source.lexicon, number)[0]
        skipped += corpus.skipped
    names = [source.name for source in sources]
    units = inventory(lexicons[name] for name in names)
    front_end = choose_front_end("mfcc", [item.utterance for item in items])
    frames = sum(item.utterance.duration for item in items) / front_end.frame_shift
    with open_speech(items, units, front_end, resources) as (speech, unreadable):
        flat = flat_model(speech, front_end, units, names)
        if skipped := skipped + unreadable + find_unaligned(speech, flat):
            _log.warning('utterances left out: %d, such as "%s": %s.', len(skipped), skipped[0].id, skipped[0].reason)
        shared = train_monophones(speech, flat, frames, TrainOptions())
        return train_tagged(speech, shared, [Tagged(name, p) for name in names for p in phones_of(lexicons[name])])


def selected(monophones: TaggedMonophones, size: int | None) -> tuple[Mappings, dict[str, Any]]:
    """The new units, and a summary of how they came about."""
    heard = len(monophones.candidates.phones)
    if not heard:
        raise InputError(f"no phone is said {FEWEST_TOKENS} times: selecting units needs more speech.")
    if size is not None and size > heard:
        raise InputError(
            f"--size cannot be {size}: only {heard} of the languages' phones are said {FEWEST_TOKENS} times or more. "
            f"Give at most {heard}."
        )
    selection = select_units(monophones, size or usual_size(monophones))
    mappings: dict[str, dict[str, tuple[str]]] = {}
    for (language, phone), unit in selection.units.items():
        mappings.setdefault(language, {})[phone] = (unit,)
    return mappings, summarize(monophones, selection)
