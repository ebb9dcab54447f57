"""Times finer than frames, against sums over all paths and sounds with known edges."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import softmax
from scipy.stats import norm

from pyasr._core import timing as core
from pyasr._core.timing import RATE
from pyasr._phones import units as spellings
from pyasr._phones.chart import CONSONANTS, VOWELS
from pyasr._phones.classes import classes_of
from pyasr._steps.align import soft_edges, timing
from pyasr._steps.align.alignment import align_shard
from pyasr._steps.shards.shard import Paths

LETTERS = [*CONSONANTS, *VOWELS, *map(chr, spellings._EQUIVALENTS), *spellings._AMERICANIST, *spellings._RAISED_LETTERS]


def phone_edges(shard, model):
    return timing.phone_edges(shard, model, shard.features(model.projection))


def first_shard(drawn):
    return next(iter(drawn.speech.gather(lambda shard: shard)))


def sounds(edges, kinds, seed=0):
    """Noise that is faint, dull or sharp between each two edges."""
    rng = np.random.default_rng(seed)
    filters = {"sil": ([1e-4], [1]), "a": ([0.05], [1, -0.9]), "s": ([0.05, -0.05], [1]), "t": ([0.1], [1])}
    counts = np.diff(np.rint(np.multiply(edges, RATE)).astype(int))
    parts = [lfilter(*filters[kind], rng.normal(size=count)) for kind, count in zip(kinds, counts, strict=True)]
    return np.concatenate(parts).astype(np.float32)


def test_mean_edges_are_the_mean_over_every_path(draw, monkeypatch):
    """Two words in 12 frames, with pauses made too dear to be on any path."""
    drawn = draw([1])
    shard, model = first_shard(drawn), replace(drawn.model, silence_bonus=-1e4)
    frames = np.random.default_rng(1).normal(size=(12, model.mixtures.dim)).astype(np.float32)
    block = type("Block", (), {"frames": frames, "starts": np.array([0, 12]), "is_in_memory": True})
    words = shard.transcripts.words
    said = replace(shard.transcripts, words=np.unique(words)[:2], starts=np.array([0, 2]))
    shard = align_shard(replace(shard, block=block, transcripts=said), model)
    monkeypatch.setattr(soft_edges, "SCALE", 0.05)

    states, mixtures = shard.distributions(model.tree), model.mixtures
    features = shard.features(model.projection)[:, None]
    scores = norm.logpdf(features, mixtures.means[states], mixtures.variances[states] ** 0.5).sum(axis=2)
    paths = list(combinations(range(1, 12), 5))  # all have the same transitions
    totals = [sum(scores[a:b, state].sum() for state, (a, b) in enumerate(pairwise((0, *p, 12)))) for p in paths]
    edge = softmax(0.05 * np.array(totals)) @ [path[2] for path in paths]
    assert abs(edge - shard.aligned.durations[0].sum()) > 0.1
    (edges,) = soft_edges.mean_edges(shard, model, shard.features(model.projection))
    assert edges * 100 == pytest.approx([0, edge, 12], abs=0.03)


def test_features_alone_give_times_near_the_true_ones(draw):
    drawn = draw([3])
    shard = first_shard(drawn)
    all_edges = phone_edges(shard, drawn.model)
    for edges, (first, end) in zip(all_edges, pairwise(shard.aligned.starts), strict=True):
        assert edges[1:] == pytest.approx(shard.aligned.durations[first:end].sum(axis=1).cumsum() / 100, abs=0.02)


def test_a_shard_without_a_path_has_no_times(draw):
    drawn = draw([2])
    shard = first_shard(drawn)
    found = shard.aligned
    shard = replace(shard, alignment=Paths(found.tokens[:0], found.starts * 0, found.trusted[:0]))
    assert [edges.tolist() for edges in phone_edges(shard, drawn.model)] == [[0]] * len(shard.utterances)


def test_an_utterance_without_a_path_leaves_the_others_their_times(draw):
    drawn = draw([3])
    shard = first_shard(drawn)
    found, expected = shard.aligned, phone_edges(shard, drawn.model)
    lost = found.starts[1]
    alignment = Paths(found.tokens[lost:], np.maximum(found.starts - lost, 0), found.trusted[lost:])
    first, *others = phone_edges(replace(shard, alignment=alignment), drawn.model)
    assert first.tolist() == [0]
    np.testing.assert_array_equal(np.concatenate(others), np.concatenate(expected[1:]))


@pytest.mark.parametrize("seed", range(5))
def test_edges_move_to_where_the_sound_changes(seed):
    rng = np.random.default_rng(seed)
    units = ["sil", *"asasa", "sil", *"sas", "sil"]
    true = np.append(0, rng.uniform(0.07, 0.15, len(units)).cumsum())
    rough = true + np.pad(rng.choice([-0.02, 0.02], len(units) - 1), 1)
    errors = abs(timing.refined(rough, units, sounds(true, units, seed)) - true)
    assert errors.mean() < 0.005
    assert errors.max() < 0.012


def test_only_a_stop_after_a_pause_gets_a_closure():
    edges = np.array([0, 0.2, 0.3, 0.4, 0.5])
    samples = sounds(edges, ["sil", "t", "a", "t"])
    stops, fricatives = (timing.refined(edges, ["sil", unit, "a", unit], samples) for unit in "ts")
    assert fricatives - stops == pytest.approx([0, 0.015, 0, 0, 0])


def test_the_stops_are_those_of_the_phonetic_classes():
    """Python hands the core its units; a C++ program may hand it a letter as a lexicon spells it."""
    edges, samples = np.array([0, 0.1, 0.2]), np.zeros(3200, np.float32)
    change = core.spectral_change(samples)
    onset = core.refined_edges(edges, ["sil", "a"], change)[1]
    for unit in [*LETTERS, "ẗ", "tʃʰ", "ᵐb", "k#2", "tЖ", "spn"]:
        is_stop = "plosive-or-affricate" in classes_of(unit, "first")
        assert (timing.refined(edges, ["sil", unit], samples)[1] < onset) == is_stop, unit
        if unit in LETTERS:
            assert (core.refined_edges(edges, ["sil", unit], change)[1] < onset) == is_stop, unit


def test_change_does_not_depend_on_loudness():
    samples = sounds([0, 0.2, 0.4], "as")
    change = core.spectral_change(samples)
    assert change.argmax() * 0.0025 == pytest.approx(0.2, abs=0.005)
    assert core.spectral_change(samples / 100) == pytest.approx(change, abs=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_any_edges_stay_in_order_and_apart(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.choice([0, 0.001, 0.03, 0.3], rng.integers(2, 12))
    lengths[rng.integers(len(lengths))] += 0.01
    edges = np.append(0, lengths.cumsum())
    samples = rng.normal(size=rng.integers(1, edges[-1] * RATE)).astype(np.float32) * (seed % 3 > 0)
    moved = core.spaced_edges(timing.refined(edges, rng.choice(["sil", "t", "a"], len(lengths)).tolist(), samples))
    assert moved[[0, -1]] == pytest.approx(edges[[0, -1]])
    assert np.diff(moved).min() > min(0.005, edges[-1] / len(lengths)) - 1e-9
