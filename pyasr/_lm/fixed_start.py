"""A model of pieces that must begin with given letters, and then goes on as it would after them."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyasr._core.lm import Ngram
from pyasr._lm.model import BoundLm

LEAVING, WRONG_EDGE = -1000.0, -12.0  # in log probability: leaving the letters, and a piece with a word's end elsewhere


def with_fixed_start(lm: BoundLm, pieces: Sequence[tuple[str, bool]], words: Sequence[str], is_open: bool) -> BoundLm:
    """A piece has its letters, and whether it ends a word. If the last word `is_open`, it may go on.

    Each place in the letters becomes a state. Its history is that of the likeliest pieces that lead to it.
    """
    letters, ends = "".join(words), set(np.cumsum(list(map(len, words))).tolist())
    by_first: dict[str, dict[int, tuple[str, bool]]] = {}
    for word, (spelling, ends_word) in zip(lm.ids.tolist(), pieces, strict=True):
        own = unicodedata.normalize("NFD", spelling)
        by_first.setdefault(own[:1], {})[word] = own, ends_word
    ngram, arcs = lm.ngram, list[list[tuple[int, float, int]]]()
    best = {0: (0.0, ngram.start)}  # by place: the score so far, and the state of the model
    for place in range(len(letters)):
        arcs.append([])
        for word, (own, ends_word) in sorted(by_first.get(letters[place], {}).items()) if place in best else ():
            end, said = place + len(own), letters[place : place + len(own)]
            if not own.startswith(said) or (end > len(letters) and not is_open):
                continue
            score, state = ngram.step(best[place][1], word)
            may_end = end > len(letters) or (end == len(letters) and is_open)
            has_space_inside = any(place < each < min(end, len(letters)) for each in ends)
            score += WRONG_EDGE * (has_space_inside or not (may_end or ends_word == (end in ends)))
            if end < len(letters) and (end not in best or best[place][0] + score > best[end][0]):
                best[end] = best[place][0] + score, state
            arcs[-1].append((word, best[place][0] + score, state if end >= len(letters) else ngram.states + end))
    if not (last := [score for own in arcs for _, score, state in own if state < ngram.states]):
        return lm
    # The best way through costs nothing, or the search would rather stay in a pause than pay for an unlikely word.
    reached = {ngram.states + place: score for place, (score, _) in best.items()}
    arcs = [[(word, score - reached.get(state, max(last)), state) for word, score, state in own] for own in arcs]
    return replace(lm, ngram=_with_states(ngram, arcs))


def _with_states(ngram: Ngram, arcs: Sequence[Sequence[tuple[int, float, int]]]) -> Ngram:
    """The first of the new states is the start."""
    *tables, order, _, end_word = ngram.__getstate__()
    columns = [[arc[column] for own in arcs for arc in own] for column in range(3)]
    firsts = tables[0][-1] + np.cumsum(list(map(len, arcs)))
    more = firsts, [LEAVING] * len(arcs), [0] * len(arcs), *columns
    longer = (np.append(table, own).astype(table.dtype) for table, own in zip(tables, more, strict=True))
    made = Ngram.__new__(Ngram)
    made.__setstate__((*longer, order, ngram.states, end_word))
    return made
