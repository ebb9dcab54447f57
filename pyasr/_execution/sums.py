"""Accumulators."""

from dataclasses import dataclass, fields
from typing import TypeVar

T = TypeVar("T", bound="Sums")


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
