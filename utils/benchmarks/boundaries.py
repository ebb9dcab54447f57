"""How near phone times are to a reference's."""

from collections import defaultdict
from pathlib import Path

from pyasr._base.text import read_lines


def score_boundaries(reference: Path, ctm: Path) -> dict[str, float | None]:
    """A word's boundaries are the starts of its phones and the end of the last.

    A word that is absent, or has another number of phones, misses them all, and has no part in the mean.
    """
    found, wanted = _read_ctm(ctm), _read_reference(reference)
    matched = [name for name, times in wanted.items() if len(found.get(name, ())) == len(times)]
    # Rounded, so that an error of exactly 20 ms is within 20 ms.
    errors = [round(1000 * abs(a - b), 3) for name in matched for a, b in zip(found[name], wanted[name], strict=True)]
    total = sum(map(len, wanted.values()))
    return {
        "within_20ms": 100 * sum(error <= 20 for error in errors) / total,
        "within_50ms": 100 * sum(error <= 50 for error in errors) / total,
        "mean_ms": sum(errors) / len(errors) if errors else None,
        "missed_words": len(wanted) - len(matched),
    }


def _read_reference(path: Path) -> dict[str, list[float]]:
    header, *rows = (line.split("\t") for _, line in read_lines(path))
    name, times = header.index("id"), header.index("times")
    return {row[name]: [float(time) for time in row[times].split()] for row in rows}


def _read_ctm(path: Path) -> dict[str, list[float]]:
    phones = defaultdict(list)
    for _, line in read_lines(path):
        name, _channel, start, duration, phone = line.split()[:5]
        if phone != "sil":
            phones[name].append((float(start), float(duration)))
    return {name: [*sorted(start for start, _ in spans), sum(max(spans))] for name, spans in phones.items()}
