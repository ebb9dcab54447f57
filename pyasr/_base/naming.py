"""Naming several things in one message."""

from collections.abc import Iterable

_LISTED = 8


def listed(items: Iterable[object]) -> str:
    names = list(map(str, items))
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
