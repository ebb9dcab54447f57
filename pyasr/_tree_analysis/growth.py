"""How a tree grew: gain by kind of question, language information, and the commonest questions."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyasr._tree_analysis.splits import Splits

_USUAL_SHARES = (1 / 6, 1 / 2, 1)  # of the splits, as Schultz and Waibel's (1998) 500, 1500 and 3000
_CURVE_POINTS = 200


def describe_growth(splits: Splits, sizes: Sequence[int] | None) -> dict[str, Any]:
    """`sizes` are numbers of leaves; one that the tree never had stands for the nearest that it had."""
    count = len(splits.questions)
    wanted = [round(share * count) for share in _USUAL_SHARES]
    if sizes is not None:
        wanted = [size - splits.first_leaves for size in sizes]
    stops = sorted({min(max(stop, 0), count) for stop in wanted})
    points = np.unique(np.linspace(0, count, _CURVE_POINTS + 1).round().astype(int))
    gains, language_gains = _summed(splits, splits.gains, points), _summed(splits, splits.language_gains, points)
    return {
        "leaves": splits.first_leaves + count,
        "splits": count,
        "language_entropy": splits.language_entropy,
        "kinds": [
            {
                "kind": kind,
                "splits": times,
                "gain": gains[kind][-1] if gains else None,
                "language_gain": language_gains[kind][-1] if language_gains else None,
            }
            for kind, times in Counter(splits.kinds).most_common()
        ],
        "sizes": [
            {
                "leaves": splits.first_leaves + stop,
                "language_information": _information_rate(splits, stop),
                "questions": [
                    {"question": name, "splits": times}
                    for name, times in Counter(map(str, splits.questions[:stop])).most_common()
                ],
            }
            for stop in stops
        ],
        "curves": {
            "leaves": (splits.first_leaves + points).tolist(),
            "splits": _summed(splits, np.ones(count, int), points),
            "gain": gains,
            "language_gain": language_gains,
            "language_information": [_information_rate(splits, stop) for stop in points] if language_gains else None,
        },
    }


def _summed(splits: Splits, values: np.ndarray | None, points: np.ndarray) -> dict[str, list[float]] | None:
    """For each kind of question, the sum of its values after so many splits."""
    if values is None:
        return None
    kinds = np.array(splits.kinds)
    return {
        kind: np.cumsum(np.append(0, values * (kinds == kind)))[points].tolist() for kind in sorted(set(splits.kinds))
    }


def _information_rate(splits: Splits, stop: int) -> float | None:
    """The share of the languages' entropy that the first splits remove: 1 if each leaf is of one language."""
    if splits.language_gains is None:
        return None
    return float(splits.language_gains[:stop].sum() / splits.language_entropy) if splits.language_entropy else 1.0
