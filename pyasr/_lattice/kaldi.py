"""Kaldi's text form of a compact lattice."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pyasr._lattice.lattice import FROM, NO_WORD, TO, Lattice
from pyasr._lm import BoundLm

_TIE = 0.001  # added to each arc off the best path, so that Kaldi breaks ties as the search did
BYTES_A_SECOND = 12_000  # a WAV file has 32,000
_LINE_BYTES = 32  # of an arc, without its frames


class Part(NamedTuple):
    """Of an utterance."""

    lattice: Lattice
    first_frame: int
    numbers: Mapping[int, int]  # Kaldi's for each word
    lm: BoundLm | None  # with none, the whole cost is the graph's


def within_size(lattice: Lattice, seconds: float) -> Lattice:
    """Pruned as far as it must be, since the text form spells out each frame of each arc."""
    costs, frames = lattice.best_costs(), lattice.frames[lattice.arcs[:, TO]] - lattice.frames[lattice.arcs[:, FROM]]
    order = np.argsort(costs)
    beyond = costs[order][np.cumsum(_LINE_BYTES + 2 * frames[order]) > BYTES_A_SECOND * seconds]
    return lattice.pruned(max(beyond[0] - _TIE, 0)) if len(beyond) else lattice


def lattice_lines(key: str, parts: Sequence[Part]) -> Iterator[str]:
    """The parts one after the other. A frame's transition id is always 1: it serves for times alone."""
    yield key
    state = frame = 0
    for lattice, first_frame, numbers, lm in parts:
        if first_frame > frame:
            yield f"{state} {state + 1} 0 0,0,{_frames(first_frame - frame)}"
            state, frame = state + 1, first_frame
        costs = lattice.costs + _TIE * (np.diff(lattice.arcs[:, TO], prepend=0) == 0)
        graph, times = costs if lm is None else _lm_costs(lattice, lm), lattice.frames.tolist()
        rows = zip(lattice.arcs.tolist(), graph.round(4).tolist(), costs.round(4).tolist(), strict=True)
        for (start, end, word), own, cost in sorted(rows):
            label, weight = 0 if word == NO_WORD else numbers[word], f"{own:.4f},{cost - own:.4f}"
            yield f"{state + start} {state + end} {label} {weight},{_frames(times[end] - times[start])}"
        state, frame = state + len(times) - 1, frame + times[-1]
    yield f"{state} 0,0,"
    yield ""


def _lm_costs(lattice: Lattice, lm: BoundLm) -> np.ndarray:
    """Paths meet only where the LM has forgotten how they differ, so a node has one state."""
    states, costs, last = {0: lm.ngram.start}, [], len(lattice.frames) - 1
    for start, end, word in lattice.arcs.tolist():
        score, state = (0.0, states[start]) if word == NO_WORD else lm.ngram.step(states[start], int(lm.ids[word]))
        states.setdefault(end, state)
        costs.append(-score - (lm.ngram.finish(state) if end == last else 0))
    return np.array(costs)


def _frames(count: int) -> str:
    return ("1_" * count)[:-1]
