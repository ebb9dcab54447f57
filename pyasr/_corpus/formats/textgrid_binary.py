"""The binary form of Praat's TextGrids."""

import io
import struct
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._corpus.tiers.tier import Span

MAGIC = b"ooBinaryFile"
LARGEST_TIME = 1e12

RawTier = tuple[str, list[Span] | None]  # its name, and its intervals unless it holds points


def binary_tiers(content: bytes, path: Path) -> list[RawTier]:
    fields = _Fields(content[len(MAGIC) :])
    try:
        if fields.text("B") != "TextGrid":
            raise InputError('this is not a TextGrid. In Praat, select one and choose "Save as text file".', path)
        fields.time(), fields.time()
        return [_tier(fields) for _ in range(fields.number("I") if fields.number("B") else 0)]
    except (struct.error, ValueError):
        raise InputError("the binary TextGrid is damaged or cut short: copy it again.", path) from None


class _Fields:
    def __init__(self, content: bytes) -> None:
        self._stream = io.BytesIO(content)

    def _take(self, size: int) -> bytes:
        if len(found := self._stream.read(size)) < size:
            raise ValueError
        return found

    def number(self, code: str) -> int:
        return struct.unpack(f">{code}", self._take(struct.calcsize(f">{code}")))[0]

    def time(self) -> float:
        if not abs(seconds := struct.unpack(">d", self._take(8))[0]) <= LARGEST_TIME:
            raise ValueError
        return seconds

    def text(self, code: str = "H") -> str:
        """The largest length announces UTF-16, and the true length follows, in characters."""
        if (length := self.number(code)) < 256 ** struct.calcsize(code) - 1:
            return self._take(length).decode("latin-1")
        units = []
        for _ in range(self.number(code)):
            units.append(self._take(2))
            if 0xD8 <= units[-1][0] <= 0xDB:  # half of a pair
                units.append(self._take(2))
        return b"".join(units).decode("utf-16-be")


def _tier(fields: _Fields) -> RawTier:
    kind, name = fields.text("B"), fields.text()
    fields.time(), fields.time()
    count = fields.number("I")
    if kind == "IntervalTier":
        return name, [Span(fields.time(), fields.time(), fields.text()) for _ in range(count)]
    if kind != "TextTier":
        raise ValueError
    for _ in range(count):
        fields.time(), fields.text()
    return name, None
