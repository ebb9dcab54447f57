"""Cutting shards, and adding their results on threads."""

import weakref

import numpy as np
import probes
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._execution.shards import LONGEST_SECONDS, Shards, cut
from pyasr._execution.workers import start_workers


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(0.01, 900), min_size=1, max_size=200))
def test_cuts_cover_everything_in_order_and_are_short(durations):
    parts = [durations[part] for part in cut(durations)]
    assert [each for part in parts for each in part] == durations
    assert all(0 < sum(part) <= LONGEST_SECONDS + max(durations) + 1e-6 for part in parts)


def by_levels(terms):
    while len(terms) > 1:
        terms = [sum(terms[first + 1 : first + 16], terms[first]) for first in range(0, len(terms), 16)]
    return terms[0]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("count", [1, 16, 17, 40, 256, 257, 600])
def test_total_is_a_tree_of_sixteens(count, jobs):
    with start_workers(jobs) as workers:
        total = Shards.place(workers, range(count)).total(probes.rough_terms)
    assert total.tobytes() == by_levels([probes.rough_terms(number) for number in range(count)]).tobytes()


def test_total_holds_few_results_at_once():
    alive, counts = weakref.WeakValueDictionary(), []

    def step(number):
        alive[number] = result = np.ones(1)
        counts.append(len(alive))
        return result

    with start_workers(2) as workers:
        assert Shards.place(workers, range(1000)).total(step) == 1000
    assert max(counts) <= 12
