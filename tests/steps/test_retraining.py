"""Stüker's retraining, on frames whose true states are known."""

from dataclasses import replace

import numpy as np
import pytest

from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import CENTRE, Question
from pyasr._model.tree import Tree
from pyasr._steps.port.retraining import SourceSpeech, retrained


def flat(model, units, tree):
    count = len(tree.leaves)
    mixtures = Mixtures.single(np.full((count, 4), 9.0), np.ones((count, 4)), np.ones(count))
    moves = np.tile(model.transitions[0], (count, 1))
    return replace(model, units=units, unit_frames=np.ones(len(units)), tree=tree, mixtures=mixtures, transitions=moves)


def test_a_new_leaf_gets_the_sources_frames_of_its_own_context(draw):
    """The target's phones are in another order: two for the source's a, none for its u, and one of its own."""
    drawn = draw([60])
    pauses = drawn.model.units[:2]
    units = (*pauses, "s", "ɑ", "a", "i", "m", "n", "x")
    stand_ins = {**dict(zip(pauses, pauses, strict=True)), **{unit: unit for unit in "saimn"}, "ɑ": "a", "x": "x"}
    tree = Tree.monophones(len(units))
    after_s = Question(CENTRE - 1, "is s", frozenset({units.index("s")}))
    tree = tree.split(np.array([[tree.roots[units.index("ɑ"), 0], 0]]), [after_s]).untied()[0]
    nearest = {unit: unit if unit in units else "i" for unit in drawn.model.units}
    source = SourceSpeech(drawn.speech, drawn.model, stand_ins, nearest)
    mixtures = retrained(flat(drawn.model, units, tree), source, None).mixtures

    frames, states = drawn.features(drawn.model.projection), drawn.states
    starts = np.flatnonzero(np.diff(states, prepend=-1))
    before = np.repeat(states[starts - 1] // 3, np.diff([*starts, len(states)]))
    first_of_a, follows_s = states == 3 * drawn.model.units.index("a"), before == drawn.model.units.index("s")

    def leaf(unit):
        return tree.nodes[tree.roots[units.index(unit), 0], 1]

    expected = {leaf("a"): first_of_a, -2: first_of_a & follows_s, -1: first_of_a & ~follows_s}
    expected[leaf("i")] = states == 3 * drawn.model.units.index("i")  # and not u, which only answers as i
    for number, own in expected.items():
        assert mixtures.frames[number] == pytest.approx(own.sum())
        np.testing.assert_allclose(mixtures.means[number], frames[own].mean(axis=0), atol=1e-3)
    assert (mixtures.means[leaf("x")] == 9).all()


@pytest.mark.parametrize(("worth", "moved"), [(1.1, True), (0.9, False)])
def test_the_target_takes_the_leaves_of_which_it_has_more(draw, worth, moved):
    drawn = draw([30])
    model, same = drawn.model, {unit: unit for unit in drawn.model.units}
    shifted = drawn.speech.apply(lambda shard: replace(shard, shifts=tuple(each - 5 for each in shard.shifts)))
    start = flat(model, model.units, model.tree)
    means = retrained(start, SourceSpeech(drawn.speech, model, same, same), shifted, worth).mixtures.means
    frames = drawn.features(model.projection)
    np.testing.assert_allclose(means[6], frames[drawn.states == 6].mean(axis=0) + 5 * moved, atol=1e-3)
