"""Naming things and times in messages."""

from collections.abc import Iterable

_LISTED = 8


def listed(items: Iterable[object]) -> str:
    names = list(map(str, items))
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def clock(seconds: float) -> str:
    """As 2:05.3, or 1:02:05.3."""
    minutes, tenths = divmod(round(10 * seconds), 600)
    return (f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)) + f":{tenths / 10:04.1f}"
