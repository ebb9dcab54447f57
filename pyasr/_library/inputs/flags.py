"""Checks of flags and arguments, made before any long work."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from pyasr._base.errors import InputError


def check_choice(flag: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise InputError(f'{flag} cannot be "{value}": choose from {", ".join(map(str, choices))}.')


def check_range(flag: str, value: float | None, lowest: float, highest: float) -> None:
    if value is not None and not lowest <= value <= highest:
        raise InputError(f"{flag} cannot be {value}: give a number from {lowest:g} to {highest:g}.")


def check_apart(flag: str, reason: str, **others: object) -> None:
    """Refuse those of the other flags that were given."""
    if given := ["--" + name.replace("_", "-") for name, value in others.items() if value]:
        raise InputError(f"{flag} cannot go with {' or '.join(given)}: {reason}. Leave one out.")


def choose_languages(flag: str, names: str, known: Sequence[str]) -> list[str]:
    """From "es,tr" or "all", in the model's order."""
    chosen = [name.strip() for name in names.split(",")]
    for name in chosen:
        check_choice(flag, name, [*known, "all"])
    everything = "all" in chosen and "all" not in known
    return [name for name in known if everything or name in chosen]


@contextmanager
def naming_arguments(names: Collection[str]) -> Iterator[None]:
    """An error that speaks of a command's flag speaks of the argument instead, where the call has one of that name."""

    def named(flag: re.Match[str]) -> str:
        return f"`{name}`" if (name := flag[1].replace("-", "_")) in names else flag[0]

    try:
        yield
    except InputError as error:
        error.args = (re.sub(r"(?<!\S)--([a-z-]+)", named, str(error)),)
        raise
