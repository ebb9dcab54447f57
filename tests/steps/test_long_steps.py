"""Pauses, anchors and stretches, on input whose answer is known."""

from itertools import pairwise

import numpy as np
import pytest

from pyasr._core.decoder import LONGEST_PIECE, SHORTEST_PIECE, quietest_cuts
from pyasr._steps.segment.anchors import Heard, anchored_places
from pyasr._steps.segment.stretches import DIFFERENT, NOT_SPOKEN, NOT_WRITTEN, stretches


@pytest.mark.parametrize("seed", range(3))
def test_cuts_fall_in_pauses_and_not_in_closures(seed):
    rng = np.random.default_rng(seed)
    levels, is_pause = rng.normal(-20, 3, 30_000), np.zeros(30_000, bool)
    for start in rng.integers(0, 30_000, 300):
        levels[start : start + 6] = -70
    for start in np.cumsum(rng.integers(200, 900, 150)):
        is_pause[start : start + 40] = True
    levels[is_pause] = -55
    cuts = quietest_cuts(levels)
    assert (cuts[0], cuts[-1]) == (0, len(levels))
    assert is_pause[cuts[1:-1]].mean() > 0.9  # of all steps, 7% are
    assert all(SHORTEST_PIECE <= (end - start) / 100 <= LONGEST_PIECE for start, end in pairwise(cuts))


def test_only_runs_of_words_are_anchors():
    text, said = list(range(12)), [0, 1, 2, 11, 5, 9, 6, 7, 8, 3, 10, 11]
    assert anchored_places(said, text, np.full(12, 4)).tolist() == [0, 1, 2, -1, -1, -1, 6, 7, 8, -1, -1, -1]


@pytest.mark.parametrize("seed", range(20))
def test_anchors_are_in_order_and_name_their_own_words(seed):
    rng = np.random.default_rng(seed)
    text, said = rng.integers(0, 3, (2, 60))
    places = anchored_places(said.tolist(), text.tolist(), np.full(3, 4))
    assert (places >= 0).any()
    assert (np.diff(places[places >= 0]) > 0).all()
    assert (text[places[places >= 0]] == said[places >= 0]).all()


def steady(places):
    """Words of five phones, one every half second."""
    starts = 0.5 * np.arange(len(places))
    return Heard(np.column_stack([starts, starts + 0.4]), np.array(places))


@pytest.mark.parametrize(
    ("heard", "written", "problem"), [(8, 0, NOT_WRITTEN), (0, 8, NOT_SPOKEN), (8, 8, DIFFERENT), (2, 2, None)]
)
def test_a_gap_between_anchors_is_named_by_what_it_lacks(heard, written, problem):
    places = [*range(10), *[-1] * heard, *range(10 + written, 20 + written)]
    found = stretches(steady(places), [5] * (20 + written), 0, len(places) / 2)
    expected = [(pytest.approx(4.95, abs=0.03), pytest.approx(4.95 + heard / 2, abs=0.03), 10, 10 + written, problem)]
    assert [each for each in found if each.problem] == (expected if problem else [])


@pytest.mark.parametrize("seed", range(20))
def test_stretches_hold_each_word_once_and_never_overlap(seed):
    rng = np.random.default_rng(seed)
    places = np.cumsum(rng.choice([1, 2, 9], 200, p=[0.9, 0.07, 0.03]))
    words = places[-1] + rng.integers(1, 9)
    places[np.repeat(rng.random(40) < seed / 19, 5)] = -1
    found = stretches(steady(places), [5] * words, 0, 100)
    assert [word for each in found for word in range(each.first, each.last)] == list(range(words))
    edges = [0, *(time for each in found for time in each[:2]), 100]
    assert edges == sorted(edges)
