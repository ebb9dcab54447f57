"""How alike the shifts of two leaves are expected to be, and the smoothing that follows from it.

A target language moves the source's means: a whole phone at once, like phones alike, and each by its neighbours.
As a Gaussian process over the leaves, these shifts let a leaf with little speech, or none, learn from similar ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyasr._base.threads import one_blas_thread, side_by_side
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import sum_rows
from pyasr._model.questions import CENTRE, KEYS, LANGUAGE, POSITION, STATE, STATES, UNKNOWN
from pyasr._phones import CLASS_NAMES, classes_of
from pyasr._steps.train.polyphones import Polyphones

MOST_LEAVES = 5000  # the work grows with the cube of this, and so many leaves have had hours of speech
IMAGINED_EVENTS = 150_000
BLOCK = 32  # rows, which stay in the cache
# The variances below are in units of the variance within a class, and were chosen on held-out speech.
FRAME_VARIANCE = 2.5  # above 1, as successive frames are not independent
BANDS = ((slice(0, 12), 1.2), (slice(12, None), 0.6))  # the first dimensions of an LDA shift the most
NEARNESS = (1.0, 0.8, 0.5)  # of each state to the phone before
# Of a shift that leaves share for each reason:
PHONE = 0.006  # one phone or like ones; as much again for one state, and for one place in the word
NEIGHBOUR = 0.015
PHONE_AND_NEIGHBOUR = 0.035
PARENT = 0.02  # one leaf of the source
OWN = 0.015
# The likeness of two phones is the sum of these shares:
IDENTITY, CLASSES, SOUND = 0.3, 0.2, 0.5
SOUND_WIDTH = 0.4  # the squared distance at which it has fallen to 1/e, against the mean one
MODEL_FRAMES = 20  # with which a phone's sound leans on the model


@dataclass(frozen=True, eq=False)
class LeafCovariance:
    matrix: np.ndarray  # [leaf, leaf]

    @staticmethod
    def of(model: AcousticModel, parents: np.ndarray, seen: Polyphones, threads: int = 1) -> "LeafCovariance":
        """The model has one distribution a leaf, and `parents` names the source's leaf above each."""
        tree, units, sounds = model.tree, model.units, _sounds(model, seen)
        events, weights = _seen_and_imagined(seen, len(units))
        leaves, count = tree.distributions(events).astype(np.int64), len(tree.leaves)

        def shares_of(key: int, values: int) -> np.ndarray:
            cells = leaves * values + np.maximum(events[:, key], 0)
            table = np.bincount(cells, weights, count * values).reshape(count, -1)
            return (table / np.maximum(table.sum(axis=1, keepdims=True), 1e-30)).astype(np.float32)

        near = np.outer(NEARNESS, NEARNESS)
        similarities = [
            (CENTRE, np.eye(len(units))),
            (CENTRE, _likeness(units, "whole", sounds) ** 2),
            (STATE, np.eye(STATES)),
            (POSITION, np.eye(4)),
            (CENTRE - 1, _likeness(units, "last", sounds[:, 1:])),
            (STATE, near),
            (CENTRE + 1, _likeness(units, "first", sounds[:, :-1])),
            (STATE, near[::-1, ::-1]),
        ]
        factors = [(shares_of(key, len(each)), each.astype(np.float32)) for key, each in similarities]
        covariance = np.empty((count, count), np.float32)

        def fill(first: int) -> None:
            """From the mean similarities of two leaves' events."""
            rows = slice(first, first + BLOCK)
            phone, alike, state, position, before, near_before, after, near_after = (
                shares[rows] @ similarity @ shares.T for shares, similarity in factors
            )
            own, context = (phone + alike) * (1 + state), before * near_before + after * near_after
            covariance[rows] = PHONE * (own + phone * position) + context * (NEIGHBOUR + PHONE_AND_NEIGHBOUR * own / 2)

        side_by_side(fill, range(0, count, BLOCK), threads)
        covariance[parents[:, None] == parents] += PARENT
        covariance[np.diag_indices(count)] += OWN
        return LeafCovariance(covariance)

    def shifts(self, counts: np.ndarray, errors: np.ndarray, threads: int = 1) -> np.ndarray:
        """Each leaf's likeliest shift, given its frames and the sum of their distances from its means."""
        from scipy.linalg import cho_factor, cho_solve  # slow to import, and only porting needs it

        seen = np.flatnonzero(counts > 0.5)
        rows = self.matrix[seen]  # which are its columns too
        among_seen = rows.take(seen, axis=1)

        def in_band(band: tuple[slice, float]) -> np.ndarray:
            dimensions, scale = band
            system = among_seen.copy()
            system[np.diag_indices(len(seen))] += FRAME_VARIANCE / scale / counts[seen]
            factor = cho_factor(system.T, overwrite_a=True, check_finite=False)
            return cho_solve(factor, errors[seen, dimensions] / counts[seen, None], check_finite=False)

        with one_blas_thread():  # SciPy brings its own BLAS, which the workers' limit came too early for
            weights = np.hstack(side_by_side(in_band, BANDS, threads))
        return (rows.T @ weights).astype(errors.dtype, copy=False)


def _sounds(model: AcousticModel, seen: Polyphones) -> np.ndarray:
    """[unit, state, dimension]: the mean of the speech, or where there is little, of the model."""
    states, dim = len(model.units) * STATES, model.mixtures.dim
    heard = sum_rows(seen.moments[:, : 1 + dim], seen.events[:, CENTRE] * STATES + seen.events[:, STATE], states)
    weights = model.mixtures.frames[:, None] + 1
    known = sum_rows(np.hstack([weights, weights * model.mixtures.centres()]), model.tree.leaf_roots(), states)
    known = known[model.tree.roots.ravel()]
    both = heard + MODEL_FRAMES * known / known[:, :1]
    return (both[:, 1:] / both[:, :1]).reshape(-1, STATES, dim)


def _likeness(units: Sequence[str], side: str, sounds: np.ndarray) -> np.ndarray:
    """[unit, unit], from the phonetic classes that two units share and from how near they sound."""
    classes = [classes_of(unit, side) for unit in units]
    member = np.array([[name in own for name in CLASS_NAMES] for own in classes], np.float32)
    member /= np.maximum(np.linalg.norm(member, axis=1, keepdims=True), 1)
    distances = ((sounds[:, None] - sounds) ** 2).sum(axis=(2, 3))
    nearness = np.exp(-distances / (SOUND_WIDTH * max(distances.mean(), 1e-6)))
    return IDENTITY * np.eye(len(units)) + CLASSES * member @ member.T + SOUND * nearness


def _seen_and_imagined(seen: Polyphones, units: int) -> tuple[np.ndarray, np.ndarray]:
    """The events seen, and random ones of little weight, which describe the leaves that no speech has reached."""
    random = np.random.default_rng(0)
    shares = np.bincount(seen.events[:, CENTRE], seen.counts, units) / seen.counts.sum() + 1e-3
    events = random.choice(units, (IMAGINED_EVENTS, KEYS), p=shares / shares.sum()).astype(np.int32)
    events[:, CENTRE] = random.integers(units, size=IMAGINED_EVENTS)
    events[:, STATE] = random.integers(STATES, size=IMAGINED_EVENTS)
    events[:, POSITION] = random.choice(4, IMAGINED_EVENTS, p=(0.5, 0.2, 0.2, 0.1))
    events[:, LANGUAGE] = UNKNOWN
    weights = np.full(IMAGINED_EVENTS, 10 * units * STATES / IMAGINED_EVENTS)  # ten frames a state
    return np.concatenate([seen.events, events]), np.concatenate([seen.counts, weights])
