"""The options of `train` and `port` that only the papers' recipes need."""

import numpy as np
import pytest
from scipy.stats import rankdata

import pyasr
from pyasr._features import delta_matrix
from pyasr._library import recognizer
from pyasr._library.learning import gaussians
from pyasr._model.file import read_container, write_container
from pyasr._steps.decode import ranks

GOOD = 5
PLAIN = {"network": False, "estimate": False, "augment": 0}


@pytest.fixture
def train(target_train, tmp_path):
    return lambda **flags: pyasr.train(
        target_train.folder, tmp_path / "trained", lexicon=target_train.lexicon, tree_passes=1, **flags
    )


@pytest.fixture
def port(source_model, target_train, tmp_path):
    return lambda **flags: pyasr.port(
        target_train.folder,
        tmp_path / "ported",
        lexicon=target_train.lexicon,
        **{"model": source_model} | PLAIN | flags,
    )


def gains(model):
    tree = model._acoustic.tree
    return np.delete(tree.gains, tree.leaves)


def test_the_least_gain_ends_the_tree_unless_the_leaves_do_first(train):
    every = gains(train(min_gain=0))
    least = float(np.median(every))
    some = gains(train(min_gain=least))
    assert some.min() >= least and 0 < len(some) <= (every >= least).sum()
    assert len(train(min_gain=0, leaves=50).tree.leaves) == 50


def test_the_lda_has_the_size_asked_for(train, error_rate):
    model = train(dimensions=12)
    assert model.gaussians.means.shape[1] == 12 and error_rate(model) < GOOD
    with pytest.raises(pyasr.InputError, match=r"at most \d+ dimensions, not 999"):
        train(dimensions=999)


@pytest.mark.parametrize("mllt", [False, True])
def test_without_lda_and_mllt_the_features_are_scaled_derivatives(mllt, train, error_rate):
    model = train(lda=False, mllt=mllt, speaker_adaptive=False)
    projection = model._acoustic.projection
    deltas, linear = delta_matrix(model._acoustic.front_end.dim, projection.context), projection.matrix[:, :-1]
    mixing = np.linalg.lstsq(deltas.T, linear.T, rcond=None)[0].T
    np.testing.assert_allclose(mixing @ deltas, linear, atol=1e-3)
    assert np.allclose(mixing, np.diag(np.diag(mixing)), atol=1e-4) != mllt
    assert error_rate(model) < GOOD


def test_a_variant_of_mfccs_may_be_named_beside_the_model_that_brings_it(train, tmp_path):
    first = train(front_end="mfcc-power-zcr")
    assert train(front_end="mfcc-power-zcr", labels_from=first)._acoustic.front_end == first._acoustic.front_end


def test_pdts_adds_the_leaves_asked_for_by_either_criterion(port, error_rate):
    kept = len(port(tree="keep").tree.leaves)
    by_likelihood, by_entropy = port(new_leaves=30), port(new_leaves=30, criterion="entropy")
    assert len(by_likelihood.tree.leaves) == len(by_entropy.tree.leaves) == kept + 30
    assert by_likelihood.tree.leaves != by_entropy.tree.leaves
    assert error_rate(by_entropy) < GOOD
    assert len(port(min_gain=1e9).tree.leaves) == kept
    assert len(port(tree="new", new_leaves=55).tree.leaves) == 55


def test_pdts_can_ask_further_than_the_source(port, source_model, error_rate):
    wider = port(context=2)
    assert [pyasr.info(each)["context"] for each in (source_model, wider)] == [1, 2]
    assert error_rate(wider) < GOOD
    with pytest.raises(pyasr.InputError, match="narrower than that of the source"):
        port(model=wider, context=1)


def test_one_round_is_one_update_along_the_sources_alignment(port, source_model, target_train, monkeypatch):
    monkeypatch.setattr("pyasr._library.learning.porting.tempered", lambda model: model)
    ported = port(tree="keep", update="ml", rounds=1, speaker_adaptive=False, leaf_start="parent")
    start = pyasr.Model.load(source_model).for_lexicon(target_train.lexicon)
    aligned = start.align(pyasr.Speech.read(target_train.folder), adapt=False, silence_bonus=2)
    by_hand = start.adapted(start.accumulate(aligned), update="ml")
    np.testing.assert_allclose(ported.gaussians.means, by_hand.gaussians.means, atol=1e-3)
    assert not pyasr.info(ported)["speaker_adaptive"]
    assert not np.allclose(port(tree="keep", update="ml", rounds=2).gaussians.means, ported.gaussians.means, atol=1e-3)


@pytest.mark.parametrize("leaf_start", ["source", "larger"])
def test_leaves_are_retrained_on_the_sources_speech(leaf_start, port, languages_toml, error_rate, monkeypatch):
    seen, retrained = [], gaussians.retrained
    monkeypatch.setattr(gaussians, "retrained", lambda *given: seen.append(retrained(*given)) or seen[-1])
    assert error_rate(port(source_speech=languages_toml, leaf_start=leaf_start)) < GOOD
    (model,) = seen
    roots, frames = model.tree.leaf_roots(), model.mixtures.frames
    i, its_twin = (frames[np.isin(roots, model.tree.roots[model.units.index(unit)])].sum() for unit in "iɪ")
    # Both have the source's i as their stand-in, and so all of its frames, unless the target has more.
    assert i > 100 and (i == pytest.approx(its_twin, rel=1e-3)) == (leaf_start == "source")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"tree": "keep", "new_leaves": 5}, "--tree keep cannot go with --new-leaves"),
        ({"tree": "keep", "criterion": "entropy"}, "--criterion"),
        ({"tree": "new", "rounds": 1}, "--tree new cannot go with --rounds"),
        ({"leaf_start": "parent", "source_speech": "languages.toml"}, "--source-speech"),
        ({"source_speech": "."}, "names a languages.toml"),
        ({"context": 3}, "--context"),
        ({"rounds": 0}, "--rounds"),
        ({"min_gain": float("nan")}, "--min-gain"),
    ],
    ids=str,
)
def test_port_refuses_flags_that_do_not_fit(flags, message, port):
    with pytest.raises(pyasr.InputError, match=message):
        port(**flags)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"lda": False, "dimensions": 9}, "--no-lda cannot go with --dimensions"),
        ({"lda_from": "m", "lda": False}, "--lda-from cannot go with --no-lda"),
        ({"tree_from": "m", "min_gain": 0}, "--min-gain"),
        ({"codebooks": "shared", "min_gain": 5}, "two criteria"),
        ({"dimensions": 0}, "--dimensions"),
    ],
    ids=str,
)
def test_train_refuses_flags_that_do_not_fit(flags, message, train):
    with pytest.raises(pyasr.InputError, match=message):
        train(**flags)


def test_the_table_of_ranks_is_that_of_the_training_alignment(train, target_train):
    model = train(speaker_adaptive=False)
    counts, deficits = np.zeros((2, len(model.tree.leaves)))
    for each in model.align(pyasr.Speech.read(target_train.folder), adapt=False, silence_bonus=2):
        spoken = each.states >= 6
        densities = model.log_likelihoods(each.features)[spoken]
        own = rankdata(-densities, "min", axis=1)[np.arange(len(densities)), each.leaves[spoken]]
        counts += np.bincount(own - 1, minlength=len(counts))
        deficits += (densities.max(axis=1, keepdims=True) + np.sort(-densities, axis=1)).sum(axis=0)
    logs, scores = ranks.smoothed_log_probabilities(counts), model._saved.rank_scores
    np.testing.assert_allclose(scores / scores[-1], logs / logs[-1], atol=1e-3)
    assert np.exp(logs) @ (scores[0] - scores) == pytest.approx(np.exp(logs) @ deficits / counts.sum(), rel=1e-2)


def test_only_a_model_without_its_table_counts_ranks_on_guesses(
    trained_model, ported_model, target_train, error_rate, monkeypatch, tmp_path
):
    counted, estimate = [], recognizer.estimate_rank_scores
    monkeypatch.setattr(recognizer, "estimate_rank_scores", lambda *given: counted.append(1) or estimate(*given))
    assert max(error_rate(each, scoring="rank") for each in (trained_model, ported_model)) < GOOD and not counted
    model = pyasr.Model.load(trained_model)
    adapted = model.adapted(model.accumulate(model.align(pyasr.Speech.read(target_train.folder))))
    assert error_rate(adapted, scoring="rank") < GOOD and len(counted) == 1

    settings, arrays = read_container(trained_model)
    write_container(tmp_path / "short", settings, arrays | {"rank_scores": arrays["rank_scores"][1:]})
    with pytest.raises(pyasr.InputError, match="the ranks"):
        pyasr.Model.load(tmp_path / "short")


def test_keeping_features_between_passes_changes_no_byte(train, monkeypatch, tmp_path):
    train()
    kept = (tmp_path / "trained").read_bytes()
    monkeypatch.setattr("pyasr._steps.shards.shard.MOST_KEPT_FRAMES", 0)
    train()
    assert (tmp_path / "trained").read_bytes() == kept
