"""Choosing a model's unit for a phone, and the file in which users edit those choices."""

import logging
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._base.text import read_lines
from pyasr._base.workbook import choose_sheets, is_workbook, read_sheets
from pyasr._phones.similarity import distance
from pyasr._phones.units import NOISE, SILENCE, unit

TRAINED_FRAMES = _core.timing.TRAINED_FRAMES  # with as many, a unit always stands for itself
_RARITY_WEIGHT = 0.35
_RARE_FRAMES = 600
_HEADING = "# A phone of the lexicon, and the model's phone that stands for it. Edit the second; use with --phone-map."


def ranked(unit: str, counts: Mapping[str, float], n: int) -> list[str]:
    """The n best stand-ins for a unit, best first, among a model's units with these counts of training frames."""
    pauses = [name for name in (SILENCE, NOISE) if name in counts]
    speech = [name for name in counts if name not in pauses]
    if unit in (SILENCE, NOISE) and pauses:
        return sorted(pauses, key=lambda name: name != unit)[:n]

    def cost(name: str) -> tuple[bool, float, str]:
        frames = counts[name]
        if name == unit and frames >= TRAINED_FRAMES:
            return False, -1.0, name
        rarity = _RARITY_WEIGHT * math.log1p(_RARE_FRAMES / max(frames, 1))
        return frames <= 0, distance(unit, name) + rarity, name

    return sorted(speech or pauses, key=cost)[:n]


def nearest(unit: str, counts: Mapping[str, float]) -> str:
    """The unit itself if it is well trained, or else the best trade of likeness against amount of training."""
    if not counts:
        raise ValueError("there are no units to choose from")
    return ranked(unit, counts, 1)[0]


def read_phone_map(path: Path, encoding: str | None = None) -> dict[str, str]:
    """Lines of `phone model-phone`, both in IPA, as units. Comments start with #."""
    mapping: dict[str, str] = {}
    first_lines: dict[str, int] = {}
    for number, line in _sheet_lines(path) if is_workbook(path) else read_lines(path, encoding):
        fields = line.split()
        fields = fields[: next((i for i, field in enumerate(fields) if field == "#"), len(fields))]
        if not fields or (line.startswith("#") and len(fields) != 2):
            continue
        units = [unit(field) for field in fields]
        if len(units) != 2 or not all(units):
            raise InputError(f'expected two phones with a space between, as in "ʏ y", not "{line}".', path, number)
        source, target = units
        if mapping.setdefault(source, target) != target:
            raise InputError(
                f'"{fields[0]}" is already mapped to "{mapping[source]}" on line {first_lines[source]}: keep one.',
                path,
                number,
            )
        first_lines.setdefault(source, number)
    return mapping


def _sheet_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The first two columns, without their headings."""
    for sheet in choose_sheets(path, read_sheets(path), lambda _: False, "map|phone"):
        if any(any(cells[2:]) and not cells[2].startswith("#") for _, cells in sheet.rows):
            logging.getLogger(__name__).warning("%s: only the first two columns are read.", path)
        for index, (number, cells) in enumerate(sheet.rows):
            if any(cells[:2]) and (index or not re.search(r"(?i)[a-z]{4}|\bipa\b", " ".join(cells[:2]))):
                yield number, " ".join(cells[:2]).strip()


def write_phone_map(path: Path, mapping: Mapping[str, str], spellings: Mapping[str, str]) -> None:
    """`spellings` has the user's symbol for a unit. One that would not read back, such as ARPAbet, is a comment."""
    lines = [_HEADING]
    for source, target in sorted(mapping.items()):
        spelling = spellings.get(source, source)
        lines.append(f"{spelling}\t{target}" if unit(spelling) == source else f"{source}\t{target}\t# {spelling}")
    write_text(path, "\n".join(lines) + "\n")
