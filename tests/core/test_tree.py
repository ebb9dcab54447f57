"""Events, and the tree grower against a plain greedy one that looks at frames instead of sums."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import xlogy

from pyasr import _core

VALUES, KEYS = 5, 8
ADDED_VARIANCE = 0.05


def ints(values):
    return np.array(values, np.int32)


def test_context_reaches_one_phone_into_the_next_word_and_never_into_the_next_utterance():
    phones, positions = ints([1, 2, 3, 4, 0, 5, 6, 7]), ints([1, 0, 2, 3, 3, 3, 1, 2])
    events = _core.tree.state_events(phones, positions, np.array([0, 6, 6, 8]), ints([4, 5, -1]), 2)
    polyphones = [
        ([-1, 0, 1, 2, 3], 1, 4),
        ([0, 1, 2, 3, 4], 0, 4),
        ([1, 2, 3, 4, -1], 2, 4),
        ([-1, 3, 4, 0, -1], 3, 4),
        ([-1, -1, 0, -1, -1], 3, 4),  # silence takes no context
        ([-1, 0, 5, 0, -1], 3, 4),
        ([-1, 0, 6, 7, 0], 1, -1),
        ([0, 6, 7, 0, -1], 2, -1),
    ]
    assert events.tolist() == [[*window, state, *tags] for window, *tags in polyphones for state in range(3)]
    for context, hidden in ((1, [0, 4]), (0, [0, 1, 3, 4])):
        events[:, hidden] = -1
        narrower = _core.tree.state_events(phones, positions, np.array([0, 6, 6, 8]), ints([4, 5, -1]), context)
        np.testing.assert_array_equal(narrower, events)


@pytest.mark.parametrize("count", [0, 1, 9000])
def test_distinct_numbers_events_as_they_first_appear(count):
    events = np.random.default_rng(count).integers(-1, 2, (count, KEYS), np.int32)
    numbers = {}
    expected = [numbers.setdefault(tuple(event), len(numbers)) for event in events.tolist()]
    distinct, rows = _core.tree.distinct(events)
    assert rows.tolist() == expected
    assert list(map(tuple, distinct.tolist())) == list(numbers)


def test_add_rows():
    sums = np.ones((3, 2), np.float32)
    _core.tree.add_rows(np.array([[1, 2], [3, 4], [5, 6]], np.float32), ints([2, 0, 2]), sums)
    assert sums.tolist() == [[4, 5], [1, 1], [7, 9]]


class Problem:
    """Frames whose values depend on their event: vectors for the likelihood, Gaussian numbers for the entropy."""

    def __init__(self, seed, criterion, events=60, start_count=3):
        rng = np.random.default_rng(seed)
        self.events = rng.integers(-1, VALUES + 2, (events, KEYS), np.int32)
        self.start_count, self.starts = start_count, rng.integers(-1, start_count, events, np.int32)
        self.keys, self.members = rng.integers(0, KEYS, 24, np.int32), rng.integers(0, 2, (24, VALUES + 2), np.uint8)
        # Values past the table share its last column but one; -1 has the last.
        self.answers = np.take_along_axis(self.members, np.minimum(self.events[:, self.keys].T, VALUES), 1) == 1
        self.owners = np.repeat(np.arange(events), rng.integers(1, 12, events))
        if criterion == "likelihood":
            self.criterion, self.value = _core.tree.Likelihood(ADDED_VARIANCE), self._log_likelihood
            self.frames = (0.1 * self.events @ rng.normal(size=(KEYS, 18)))[self.owners]
            self.frames += rng.normal(size=self.frames.shape)
            rows = np.column_stack([np.ones(len(self.frames)), self.frames, self.frames**2])
        else:
            self.criterion, self.value = _core.tree.Entropy(), self._negative_entropy
            self.frames = rows = np.eye(5)[(self.events[self.owners, 1] + rng.integers(0, 3, len(self.owners))) % 5]
        self.stats = np.add.reduceat(rows, np.searchsorted(self.owners, np.arange(events))).astype(np.float32)

    def _log_likelihood(self, chosen):
        return -0.5 * chosen.sum() * np.log(self.frames[chosen].var(axis=0) + ADDED_VARIANCE).sum()

    def _negative_entropy(self, chosen):
        counts = self.frames[chosen].sum(axis=0)
        return xlogy(counts, counts / counts.sum()).sum()

    def grow(self, max_splits, min_count, min_gain=0.0, threads=1, **faults):
        arguments = {name: getattr(self, name) for name in ("events", "stats", "starts", "start_count", "criterion")}
        limits = {"max_splits": max_splits, "min_count": min_count, "min_gain": min_gain, "threads": threads}
        return _core.tree.grow(questions=_core.tree.Questions(self.keys, self.members), **limits, **arguments | faults)

    def gains(self, node, min_count):
        """Of each question that leaves enough frames on both sides."""
        halves = ((node & yes, node & ~yes) for yes in self.answers[:, self.owners])
        return {
            question: self.value(yes) + self.value(no) - self.value(node)
            for question, (yes, no) in enumerate(halves)
            if min(yes.sum(), no.sum()) >= min_count
        }


@pytest.mark.parametrize("criterion", ["likelihood", "entropy"])
@settings(derandomize=True, deadline=None, max_examples=8)
@given(seed=st.integers(0, 1000), limits=st.sampled_from([(6, 1, 0.0), (99, 25, 0.0), (99, 10, 9.0)]))
def test_every_split_is_the_best_that_any_leaf_has(criterion, seed, limits):
    max_splits, min_count, min_gain = limits
    problem = Problem(seed, criterion)
    splits, gains = problem.grow(*limits)
    nodes = [problem.starts[problem.owners] == start for start in range(problem.start_count)]
    offers = {number: problem.gains(node, min_count) for number, node in enumerate(nodes)}

    def best_offer():
        return max((gain for offer in offers.values() for gain in offer.values()), default=-np.inf)

    for (node, question), gain in zip(splits.tolist(), gains, strict=True):
        assert gain == pytest.approx(best_offer(), abs=1e-2) and gain > min_gain
        assert gain == pytest.approx(offers.pop(node)[question], abs=1e-2)
        yes = problem.answers[question, problem.owners]
        for half in (nodes[node] & yes, nodes[node] & ~yes):
            offers[len(nodes)] = problem.gains(half, min_count)
            nodes.append(half)
    assert len(splits) == max_splits or (len(splits) < max_splits and best_offer() <= min_gain + 1e-2)


@pytest.mark.parametrize("criterion", ["likelihood", "entropy"])
def test_threads_change_nothing(criterion):
    problem = Problem(0, criterion, events=3000, start_count=20)
    splits, gains = problem.grow(600, 5)
    assert len(splits) == 600
    for threads in (2, 7):
        other_splits, other_gains = problem.grow(600, 5, threads=threads)
        assert (other_splits.tolist(), other_gains.tolist()) == (splits.tolist(), gains.tolist())


def test_of_questions_that_cut_alike_the_first_wins():
    problem = Problem(0, "likelihood")
    expected, _ = problem.grow(10, 1)
    problem.keys, problem.members = np.tile(problem.keys, 2), np.vstack([problem.members, 1 - problem.members])
    assert problem.grow(10, 1)[0].tolist() == expected.tolist()


@pytest.mark.parametrize(
    "fault",
    [
        {"events": np.zeros((60, 7), np.int32)},
        {"stats": np.ones((59, 3), np.float32)},
        {"stats": np.ones((60, 4), np.float32)},
        {"starts": np.full(60, 3, np.int32)},
        {"starts": np.full(60, -2, np.int32)},
        {"threads": 0},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_bad_arguments_to_grow_raise(fault):
    with pytest.raises(ValueError):
        Problem(0, "likelihood").grow(5, 1, **fault)


def test_bad_trees_and_events_raise():
    questions = _core.tree.Questions(ints([1]), np.ones((1, 3), np.uint8))
    roots, leaf = ints([[0, 0, 0]]), [-1, 0, -1]
    for nodes in ([[0, 0, 1], leaf], [[0, 1, 2], leaf], [[1, 1, 1], leaf], [[-1, -1, -1]]):
        with pytest.raises(ValueError):
            _core.tree.Tree(roots, ints(nodes), questions)
    with pytest.raises(ValueError, match="out of range"):
        _core.tree.Tree(roots, ints([leaf]), questions).leaves(np.ones((1, KEYS), np.int32))
    with pytest.raises(ValueError, match="key"):
        _core.tree.Questions(ints([KEYS]), np.ones((1, 3), np.uint8))
    with pytest.raises(ValueError, match="starts"):
        _core.tree.state_events(ints([1]), ints([3]), np.array([0, 2]), ints([0]), 1)
    with pytest.raises(ValueError, match="context"):
        _core.tree.state_events(ints([1]), ints([3]), np.array([0, 1]), ints([0]), 3)
    with pytest.raises(ValueError, match="out of range"):
        _core.tree.add_rows(np.ones((1, 2), np.float32), ints([3]), np.ones((3, 2), np.float32))
