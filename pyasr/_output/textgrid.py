"""Praat TextGrids."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pyasr._base.files import write_text
from pyasr._output.interval import Interval

# Praat reads any number, but other readers stop at the exponent that Python writes below 0.0001.
_DECIMALS = 4


def write_textgrid(path: Path, seconds: float, tiers: Mapping[str, Sequence[Interval]]) -> None:
    """The long text form, with gaps filled. Intervals that overlap go on to further tiers: `words 2`, `words 3`."""
    from praatio.utilities.textgrid_io import getTextgridAsStr  # slow to import, and only alignment needs it

    end = max(round(float(seconds), _DECIMALS), 10**-_DECIMALS)
    grid = [
        {"class": "IntervalTier", "name": f"{name} {n}" if n > 1 else name, "xmin": 0, "xmax": end, "entries": layer}
        for name, intervals in tiers.items()
        for n, layer in enumerate(_layers(intervals, end), 1)
    ]
    write_text(path, getTextgridAsStr({"xmin": 0, "xmax": end, "tiers": grid}, "long_textgrid", True))


def _layers(intervals: Sequence[Interval], limit: float) -> list[list[Interval]]:
    """The intervals cut to 0..limit, each in the first layer where it overlaps no other."""
    layers: list[list[Interval]] = [[]]
    for interval in sorted(intervals):
        start = max(round(float(interval.start), _DECIMALS), 0)
        end = min(round(float(interval.end), _DECIMALS), limit)
        if end <= start:
            continue
        layer = next((layer for layer in layers if not layer or layer[-1].end <= start), None)
        if layer is None:
            layers.append(layer := [])
        layer.append(Interval(start, end, interval.label))
    return layers
