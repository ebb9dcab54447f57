"""Accumulators, and the order in which they add."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T", bound="Sums")
Term = TypeVar("Term")

GROUP = 16  # sums added at a time, in one order on threads and on a cluster, so that both round alike


@dataclass
class Sums:
    """A dataclass of arrays and numbers that add field by field."""

    def __iadd__(self: T, other: T) -> T:
        for field in fields(self):
            value = getattr(self, field.name)
            value += getattr(other, field.name)
            setattr(self, field.name, value)
        return self

    def __add__(self: T, other: T) -> T:
        return type(self)(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))


def add_as_tree(terms: Iterator[Term], count: int, add: Callable[[Iterator[Term]], Term]) -> Term:
    """Add groups of consecutive terms, then groups of their sums, and so on, holding one group open at each level.

    The shape depends on the count alone, so the rounding is the same wherever `add` does its work.
    """
    while count > GROUP:
        terms, count = map(add, _groups(terms)), math.ceil(count / GROUP)
    return add(terms)


def _groups(terms: Iterator[Term]) -> Iterator[Iterator[Term]]:
    for first in terms:
        yield chain([first], islice(terms, GROUP - 1))
