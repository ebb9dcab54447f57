"""A writing system as a file that users edit, and as a part of a model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.text import APOSTROPHES, read_lines
from pyasr._writing.conventions import BRACKETS, Conventions
from pyasr._writing.marks import composed, shown
from pyasr._writing.system import WritingSystem

_HEADING = (
    "# How the language is written. Edit a copy, and pass it as --writing-system. Spaces part the items of a line."
)
_MEANINGS = {
    "letters": "A sign, a digit or a capital that is listed here is a letter of its own.",
    "tones": "Marks of tone or stress: accents, digits and signs. They stay in the word, and are no sound.",
    "cased words": "Words that sound otherwise than they do in small letters.",
    "dotless i": "yes if I is the capital of ı, or else no.",
    "apostrophe": "What its look-alikes are written as.",
    "brackets": "What brackets hold: speech, remarks, or auto (speech where it is the language's words).",
    "remarks": "These are noise, even with no brackets.",
    "remark words": "Brackets that hold one of these are noise.",
}
_CHOICES = {"dotless i": ("yes", "no"), "apostrophe": tuple(APOSTROPHES), "brackets": BRACKETS}


def to_json(system: WritingSystem) -> dict[str, list[str]]:
    return {
        "letters": list(system.letters),
        "tones": list(system.tones),
        "cased words": list(system.cased_words),
        "dotless i": ["yes" if system.dotless_i else "no"],
        "apostrophe": [system.apostrophe],
        "brackets": [system.conventions.brackets],
        "remarks": list(system.conventions.remarks),
        "remark words": list(system.conventions.remark_words),
    }


def from_json(stored: Mapping[str, Any]) -> WritingSystem:
    """What is not there is as usual. Raises a ValueError for what makes no sense."""
    items = {name: tuple(values) for name, values in (to_json(WritingSystem()) | dict(stored)).items()}
    if any(_problem(name, values) for name, values in items.items()):
        raise ValueError("the writing system")
    conventions = Conventions(items["remarks"], items["remark words"], items["brackets"][0])
    dotless_i, (apostrophe,) = items["dotless i"] == ("yes",), items["apostrophe"]
    return WritingSystem(items["letters"], items["tones"], dotless_i, apostrophe, items["cased words"], conventions)


def as_text(system: WritingSystem) -> str:
    lines = (
        f"# {_MEANINGS[name]}\n{' '.join([f'{name}:', *map(shown, items)])}\n"
        for name, items in to_json(system).items()
    )
    return "\n".join([f"{_HEADING}\n", *lines])


def read_writing_system(path: Path, encoding: str | None) -> WritingSystem:
    """A name may have several lines."""
    items: dict[str, tuple[str, ...]] = {}
    for number, line in read_lines(path, encoding):
        if not line.startswith("#"):
            name, _, rest = line.partition(":")
            name = " ".join(name.lower().split())
            values = tuple(filter(None, (composed(each).removeprefix("◌") for each in rest.split())))
            items[name] = items.get(name, ()) + (tuple(map(str.lower, values)) if name in _CHOICES else values)
            if problem := _problem(name, items[name]):
                raise InputError(problem, path, number)
    if not items:
        raise InputError("there is no writing system in it: start from the MODEL.writing.txt that `port` wrote.", path)
    return from_json(items)


def _problem(name: str, values: tuple[str, ...]) -> str | None:
    if name not in _MEANINGS:
        return (
            f'a line cannot begin with "{name[:40]}": begin it with one of these and a colon: {", ".join(_MEANINGS)}.'
        )
    if name in _CHOICES and (len(values) != 1 or values[0] not in _CHOICES[name]):
        return f'"{name}" cannot be "{" ".join(values)}": choose one of {" ".join(_CHOICES[name])}.'
    if not all(value.split() == [value] for value in values):
        return f'"{name}" has an item that is empty or holds a space.'
    if name == "letters" and (listed := [value for value in values if len(value) > 1 and value[-1] in ",;"]):
        return f'"{listed[0]}" would make a letter of its "{listed[0][-1]}": put only spaces between the letters.'
    return None
