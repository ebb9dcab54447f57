"""Which of a model's phones stands in for each phone of a lexicon."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._lexicon import Lexicon
from pyasr._lexicon.nearest_letter import nearest_letter
from pyasr._model.acoustic import AcousticModel
from pyasr._phones import nearest, read_phone_map, toneless, unnumbered

_log = logging.getLogger(__name__)


def stand_in_for(unit: str, counts: Mapping[str, float], spelling: str) -> str:
    return (nearest_letter if spelling == "letters" else nearest)(unit, counts)


def users_choices(phone_map: PathLike | None, encoding: str | None) -> dict[str, str]:
    return read_phone_map(Path(phone_map), encoding) if phone_map else {}


def map_phones(
    model: AcousticModel, units: Sequence[str], phone_map: PathLike | None, encoding: str | None
) -> dict[str, str]:
    """A unit of the model for each of `units`: the user's choice, or else the nearest."""
    chosen = users_choices(phone_map, encoding)
    counts = dict(zip(model.units, model.unit_frames.tolist(), strict=True))
    for unit, stand_in in chosen.items():
        if phone_map and stand_in not in counts:
            raise InputError(
                f'"{unit}" is mapped to "{stand_in}", which the model lacks. '
                f'Its nearest is "{nearest(stand_in, counts)}"; `pyasr info` lists them all.',
                Path(phone_map),
            )

    def choice(unit: str) -> str:
        plain = toneless(unit)
        if counts.get(unit) and (unit != unnumbered(plain) or plain in twinned) and chosen.get(plain, plain) == plain:
            return unit  # however rare, or two letters or tones would become one
        return chosen.get(plain) or stand_in_for(unit if unit in counts else plain, counts, model.spelling)

    twinned = {unnumbered(toneless(unit)) for unit in counts if unit != unnumbered(toneless(unit))}
    mapping = {unit: choice(unit) for unit in units}
    sounds = {
        unnumbered(toneless(unit)): unnumbered(toneless(own))
        for unit, own in mapping.items()
        if toneless(unit) not in chosen
    }
    if moved := [f"{unit} → {stand_in}" for unit, stand_in in sounds.items() if unit != stand_in]:
        _log.warning("the model lacks these phones or has hardly heard them, and uses: %s", ", ".join(moved))
    return mapping


def in_units_of(model: AcousticModel, lexicon: Lexicon) -> Lexicon:
    """With stand-ins for the phones that the model lacks, for where the model itself must stay as it is."""
    if not (lacking := [unit for unit in lexicon.units() if unit not in model.units]):
        return lexicon
    stand_ins = map_phones(model, lacking, None, None)
    return Lexicon.from_entries(
        (
            (word.spelling, replace(variant, units=tuple(stand_ins.get(unit, unit) for unit in variant.units)))
            for word in lexicon.words.values()
            for variant in word.variants
        ),
        lexicon.writing,
    )
