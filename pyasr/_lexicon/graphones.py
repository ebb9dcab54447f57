"""Which letters of a word spell which of its phones, found by EM.

After Jiampojamarn et al., Applying many-to-many alignments and hidden Markov models to letter-to-phoneme conversion.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

Row = tuple[str, ...]
Graphone = tuple[str, Row]  # letters and their phones

SHAPES = ((1, 1), (2, 1), (3, 1), (4, 1), (1, 2), (1, 3), (1, 4))  # how many letters and phones go together
LONGEST_WORD = 80  # letters or phones
ITERATIONS = 5
_SIZES = np.array([max(shape) for shape in SHAPES])


@dataclass(frozen=True)
class _Batch:
    """Words with one number of letters."""

    places: list[int]
    phone_counts: np.ndarray
    pairs: np.ndarray  # [shape, first letter, word, first phone]: the graphone's number; 0 where there is none


def align_letters(words: Sequence[tuple[Row, Row]]) -> list[list[Graphone]]:
    """Cut each pair of letters and phones into graphones. A word that no cut fits, as an abbreviation, stays whole."""
    cuts = [[("".join(letters), phones)] for letters, phones in words]
    batches, sizes = _batches(words)
    weights = np.where(sizes > 0, 0.1**sizes, 0)
    for _ in range(ITERATIONS if batches else 0):
        counts = np.sum([_expected_counts(batch, weights) for batch in batches], axis=0)
        # Without the power, cuts into few long graphones would win by having fewer factors.
        weights = (counts / max(counts.sum(), 1)) ** ((1 + sizes) / 2) * (sizes > 0)
    for batch in batches:
        scores = weights[batch.pairs]
        best, shapes = _best_paths(scores)
        for row, place in enumerate(batch.places):
            letters, phones = words[place]
            i, j, cut = len(letters), len(phones), []
            if best[i, row, j] > 0:
                while i:
                    a, b = SHAPES[shapes[i, row, j]]
                    cut.append(("".join(letters[i - a : i]), phones[j - b : j]))
                    i, j = i - a, j - b
                cuts[place] = cut[::-1]
    return cuts


def _batches(words: Sequence[tuple[Row, Row]]) -> tuple[list[_Batch], np.ndarray]:
    """Also gives each graphone's size."""
    by_length = defaultdict(list)
    for place, (letters, phones) in enumerate(words):
        if max(len(letters), len(phones)) <= LONGEST_WORD:
            by_length[len(letters)].append(place)
    numbers: dict[Row, int] = {}

    def runs(rows: Sequence[Row]) -> dict[int, np.ndarray]:
        found = {size: np.zeros((len(rows), max(map(len, rows))), np.int64) for size in set(_SIZES.tolist())}
        for size, table in found.items():
            for line, row in zip(table, rows, strict=True):
                ids = [numbers.setdefault(row[i : i + size], len(numbers) + 1) for i in range(len(row) - size + 1)]
                line[: len(ids)] = ids
        return found

    local = []
    for places in by_length.values():
        letters_at, phones_at = (runs([words[place][side] for place in places]) for side in (0, 1))
        left = np.stack([letters_at[a].T[:, :, None] for a, _ in SHAPES])
        right = np.stack([phones_at[b][None] for _, b in SHAPES])
        codes = ((left << 32 | right << 4) + _SIZES[:, None, None, None]) * ((left > 0) & (right > 0))
        distinct, inverse = np.unique(codes, return_inverse=True)
        local.append((places, distinct, inverse.reshape(codes.shape).astype(np.int32)))
    every = np.unique(np.concatenate([[0], *(distinct for _, distinct, _ in local)]))
    return [
        _Batch(places, np.array([len(words[place][1]) for place in places]), np.searchsorted(every, distinct)[inverse])
        for places, distinct, inverse in local
    ], every & 15


def _expected_counts(batch: _Batch, weights: np.ndarray) -> np.ndarray:
    scores = weights[batch.pairs]
    _, letters, words, phones = scores.shape
    steps = [
        (i, s, a, b) for i in range(letters) for s, (a, b) in enumerate(SHAPES) if i + a <= letters and b <= phones
    ]
    forward, backward = np.zeros((2, letters + 1, words, phones + 1))
    forward[0, :, 0] = backward[letters, np.arange(words), batch.phone_counts] = 1
    for i, s, a, b in steps:
        forward[i + a, :, b:] += forward[i, :, :-b] * scores[s, i, :, : phones + 1 - b]
    shares = np.zeros_like(scores)
    for i, s, a, b in reversed(steps):
        onward = scores[s, i, :, : phones + 1 - b] * backward[i + a, :, b:]
        backward[i, :, :-b] += onward
        shares[s, i, :, : phones + 1 - b] = forward[i, :, :-b] * onward
    shares /= np.maximum(backward[0, :, :1], 1e-300)
    return np.bincount(batch.pairs.ravel(), shares.ravel(), len(weights))


def _best_paths(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By letters, word and phones so far: the best cut's weight, and its last shape."""
    _, letters, words, phones = scores.shape
    best, shapes = np.zeros((letters + 1, words, phones + 1)), np.zeros((letters + 1, words, phones + 1), np.int8)
    best[0, :, 0] = 1
    for i in range(letters):
        for s, (a, b) in enumerate(SHAPES):
            if i + a <= letters and b <= phones:
                offered = best[i, :, :-b] * scores[s, i, :, : phones + 1 - b]
                shapes[i + a, :, b:][offered > best[i + a, :, b:]] = s
                best[i + a, :, b:] = np.maximum(offered, best[i + a, :, b:])
    return best, shapes
