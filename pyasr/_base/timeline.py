"""Finding what lies at some time, among many things with a start and an end."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Generic, Protocol, TypeVar

SAME_TIME = 0.02  # seconds


class Timed(Protocol):
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...


T = TypeVar("T", bound=Timed)


def shared_seconds(one: Timed, other: Timed) -> float:
    return max(min(one.end, other.end) - max(one.start, other.start), 0)


def mostly_overlap(one: Timed, other: Timed) -> bool:
    """In over half of the shorter."""
    return 2 * shared_seconds(one, other) > min(one.end - one.start, other.end - other.start)


def has_times_of(one: Timed, other: Timed) -> bool:
    return max(abs(one.start - other.start), abs(one.end - other.end)) <= SAME_TIME


class Timeline(Generic[T]):
    def __init__(self, items: Iterable[T]) -> None:
        self.items = sorted(items, key=lambda each: (each.start, each.end))
        self._starts = [each.start for each in self.items]
        self._reached = list(accumulate((each.end for each in self.items), max))

    def between(self, start: float, end: float) -> list[T]:
        near = self.items[bisect_right(self._reached, start) : bisect_left(self._starts, end)]
        return [each for each in near if each.end > start]

    def overlapping(self, span: Timed) -> list[T]:
        return self.between(span.start, span.end)

    def inside(self, span: Timed) -> list[T]:
        """By their middles."""
        return [each for each in self.overlapping(span) if span.start <= (each.start + each.end) / 2 < span.end]

    def around(self, span: Timed) -> list[T]:
        """Those in which its middle lies."""
        middle = (span.start + span.end) / 2
        return [each for each in self.between(middle, middle + 1e-9) if each.start <= middle]
