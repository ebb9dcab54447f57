"""Checks of flags, made before any long work."""

from collections.abc import Collection, Sequence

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
