"""Pruning and growing a `Tree`, with one's own questions and limits."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import pyasr
from pyasr import Question


@pytest.fixture(scope="module")
def seen(mapped, aligned):
    return mapped.tree_statistics(aligned)


def frames_by_leaf(model, aligned):
    return np.bincount(model.gaussians.leaves, model.accumulate(aligned).counts)


def polyphones(model, own):
    """Each frame's phone before, phone and phone after."""
    phones = np.array([model.states[state][0] for state in own.states])
    places = np.cumsum((np.diff(own.states, prepend=-1) != 0) & (own.states % 3 == 0)) - 1
    said = np.array(["sil", *phones[np.searchsorted(places, np.arange(places[-1] + 1))], "sil"])
    return said[places[:, None] + np.arange(3)]


@pytest.mark.parametrize("criterion", ["likelihood", "entropy"])
def test_it_stops_by_splits_count_or_gain(criterion, mapped, aligned, seen):
    start = mapped.tree.pruned(seen, min_count=5)

    def splits(**limits):
        return len(start.grown(seen, criterion=criterion, **limits).leaves) - len(start.leaves)

    assert splits(splits=0) == splits(min_gain=1e9) == 0 and splits(splits=7) == 7
    assert splits() > splits(min_gain=5 if criterion == "entropy" else 60) > 0
    tree = start.grown(seen, criterion=criterion, min_count=30)
    model, sources = mapped.with_tree(tree), [leaf.source for leaf in tree.leaves]
    is_new = np.bincount(sources)[sources] > 1
    assert len(model.tree.leaves) == len(tree.leaves) and frames_by_leaf(model, aligned)[is_new].min() >= 29.9


def test_pruning_leaves_no_rare_leaf_but_roots(mapped, aligned, seen):
    tree = mapped.tree.pruned(seen, min_count=40)
    frames = frames_by_leaf(mapped.with_tree(tree), aligned)
    assert len(tree.leaves) < len(mapped.tree.leaves)
    assert all(count >= 39.9 for leaf, count in zip(tree.leaves, frames, strict=True) if leaf.answers)


@pytest.mark.parametrize("name", ["mine", "nasal"])  # the second is also that of a class with other members
def test_ones_own_question_parts_the_frames_and_survives_saving(name, mapped, speech, seen, target_train, tmp_path):
    question, monophones = Question(name, -1, {"s", "a", "o"}), mapped.tree.pruned(seen, min_count=1e9)
    mapped.with_tree(monophones.grown(seen, questions=[question])).save(tmp_path / "mine.model")
    model = pyasr.Model.load(tmp_path / "mine.model").for_lexicon(target_train.lexicon)
    (asked,), answered = model.tree.questions, 0
    assert (asked.about, asked.values) == (-1, question.values)
    for own in model.align(speech[:5]):
        for leaf, (before, _, _) in zip(own.leaves, polyphones(model, own), strict=True):
            for _, answer in model.tree.leaves[leaf].answers:
                assert answer == (before in question.values)
                answered += 1
    assert answered > 100


def test_changed_questions_change_the_leaves(mapped, aligned):
    tree = mapped.tree
    assert tree.with_questions(tree.questions).leaves == tree.leaves
    never = mapped.with_tree(tree.with_questions([replace(each, values=()) for each in tree.questions]))
    reached = np.flatnonzero(frames_by_leaf(never, aligned))
    assert not any(answer for leaf in reached for _, answer in never.tree.leaves[leaf].answers)


def test_new_leaves_start_as_their_parents(mapped, speech, seen):
    tree, frames = mapped.tree.grown(seen, splits=10), mapped.features(speech[:1])[0]
    scores = mapped.with_tree(tree, leaf_start="parent").log_likelihoods(frames)
    np.testing.assert_allclose(scores, mapped.log_likelihoods(frames)[:, [leaf.source for leaf in tree.leaves]], 1e-5)


def test_statistics_of_parts_grow_the_same_tree(mapped, speech, seen):
    parts = sum(mapped.tree_statistics(mapped.align(speech[first : first + 10])) for first in (0, 10, 20))
    parts = pickle.loads(pickle.dumps(parts))
    assert parts.counts.sum() == pytest.approx(seen.counts.sum(), rel=1e-3)
    assert mapped.tree.grown(parts, splits=3).leaves == mapped.tree.grown(seen, splits=3).leaves


def test_bad_questions_and_limits_are_refused(mapped, seen):
    for call, complaint in [
        (lambda: Question("far", 3, {"a"}), "`about`"),
        (lambda: Question("one string", 1, "a i"), "a set of values"),
        (lambda: mapped.tree.grown(seen, questions=[Question("clicks", 1, {"ǃ"})]), "\"clicks\" has 'ǃ'"),
        (lambda: mapped.tree.grown(seen, questions=[Question("far", 2, {"a"})]), "context=2"),
        (lambda: mapped.tree.grown(seen, questions=[(1, {"a"})]), "pyasr.Question"),
        (lambda: mapped.tree.grown(seen, splits=-1), "`splits`"),
        (lambda: mapped.tree.grown(seen, criterion="gini"), "likelihood, entropy"),
        (lambda: mapped.tree.with_questions([]), "0 were given"),
    ]:
        with pytest.raises(pyasr.InputError, match=complaint):
            call()
