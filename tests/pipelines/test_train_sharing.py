"""The papers' ways of training, judged by the models' structure and by what they recognize."""

from functools import cache

import numpy as np
import pytest
from synthetic import RICH_SOURCES, SOURCES, TARGET, speak, write_corpus

import pyasr
from pyasr._model.file import read_container, write_container
from pyasr._model.model import SavedModel
from pyasr._model.questions import KEYS, LANGUAGE, STATE, UNKNOWN, tagged
from pyasr._steps.train import schedule, training

GOOD = 5
PAUSES = 6  # the distributions of silence and noise


@pytest.fixture(scope="module")
def multilingual(languages_toml, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sharing")
    return cache(lambda **flags: pyasr.train(languages_toml, folder / "model", tree_passes=1, jobs=1, **flags))


@pytest.fixture(scope="module")
def north(tmp_path_factory):
    lexicon = SOURCES["north"]
    return write_corpus(tmp_path_factory.mktemp("north"), lexicon, speak(lexicon, "new", speakers=1, each=8)).folder


@pytest.fixture
def train_target(target_train, tmp_path):
    def run(**flags):
        lexicon = None if "graphemes" in flags else target_train.lexicon
        return pyasr.train(target_train.folder, tmp_path / "model", lexicon=lexicon, jobs=1, **flags)

    return run


def events_of(model, language):
    events = np.random.default_rng(0).integers(len(model.units), size=(500, KEYS)).astype(np.int32)
    events[:, STATE:] %= 3
    events[:, LANGUAGE] = language
    return events


@pytest.mark.parametrize(
    "flags",
    [
        {"sharing": "sep"},
        {"sharing": "tag"},
        {"sharing": "tag", "codebooks": "shared"},
        {"global_tree": True},
        {"gaussians_by_language": True},
    ],
    ids=str,
)
def test_each_kind_recognizes_a_language_seen_and_one_never_seen(
    flags, rich_languages_toml, target_test, error_rate, tmp_path
):
    model, words = pyasr.train(rich_languages_toml, tmp_path / "model", tree_passes=1, **flags), RICH_SOURCES["north"]
    north = write_corpus(tmp_path / "north", words, speak(words, "new", speakers=1, each=8)).folder
    assert error_rate(model, north, language="north") < GOOD
    # No source has the vowel of a third of the target's words. Guessing gets over 90.
    # Tones that no source has fit so badly that the usual beam would add errors of its own.
    assert error_rate(model, lexicon=target_test.lexicon, beam=40) < 60
    acoustic = model._saved.acoustic
    np.testing.assert_allclose(acoustic.unit_language_frames.sum(axis=1), acoustic.unit_frames)
    counted, weighted = acoustic.language_frames.sum(axis=1), acoustic.mixtures.frames  # long states weigh less
    np.testing.assert_allclose(counted[:3], weighted[:3], atol=0.5)
    assert (weighted <= counted + 0.5).all() and (weighted >= counted / 4).all()
    assert acoustic.unit_language_frames[acoustic.units.index("u")].astype(bool).tolist() == [True, False]


def test_separate_languages_share_only_pauses(multilingual, source_model):
    speakers = (multilingual(sharing="sep")._saved.acoustic.language_frames > 0).sum(axis=1)
    assert speakers[:3].tolist() == [2, 2, 2] and speakers[PAUSES:].max() == 1
    mixed = pyasr.Model.load(source_model)._saved.acoustic
    assert (mixed.language_frames[PAUSES:] > 0).all(axis=1).any() and not mixed.tree.asks_about(LANGUAGE)


def test_units_of_two_languages_get_their_own_languages_gaussians(multilingual):
    model = multilingual(sharing="sep")._saved.acoustic
    units = [tagged(unit, name) for name in model.languages for unit in model.units]
    both = model.for_units(units, {unit: unit for unit in model.units}, np.repeat([0, 1], len(model.units)))
    assert not both.tree.asks_about(LANGUAGE)
    for language in range(2):
        events = events_of(model, language)
        expected = model.mixtures.copies(model.tree.distributions(events))
        events[:, :STATE] += language * len(model.units)
        events[:, LANGUAGE] = UNKNOWN
        np.testing.assert_array_equal(both.mixtures.copies(both.tree.distributions(events)).means, expected.means)


def test_languages_are_matched_by_name(multilingual):
    model = multilingual(sharing="sep")._saved.acoustic
    turned = model.for_languages(["south", "east", "north"])
    unknown = model.for_units(model.units, {unit: unit for unit in model.units})
    for new, old in enumerate((1, UNKNOWN, 0)):
        expected = unknown.tree.distributions(events_of(model, old))
        np.testing.assert_array_equal(turned.tree.distributions(events_of(model, new)), expected)


def test_shared_codebooks_have_weights_apart(multilingual):
    mixtures = multilingual(sharing="tag", codebooks="shared")._saved.acoustic.mixtures
    weights = {tuple(each) for each in np.split(mixtures.weights, mixtures.weight_starts[1:-1]) if len(each) > 1}
    assert len(weights) > (mixtures.sizes > 1).sum()


def test_groups_of_the_file_are_asked_about(languages_toml, tmp_path):
    folder = languages_toml.parent.as_posix()
    # Two copies of each language: a group then cuts as no single language does.
    tables = (
        f'[{name}{copy}]\ncorpus = "{folder}/{name}"\nlexicon = "{folder}/{name}/lexicon.txt"\ngroups = ["{name}ern"]\n'
        for name in SOURCES
        for copy in (1, 2)
    )
    (tmp_path / "languages.toml").write_text("".join(tables), encoding="utf-8")
    model = pyasr.train(tmp_path / "languages.toml", tmp_path / "model", sharing="tag", context=0, tree_passes=1)
    assert {
        (each.name, each.values) for each in model._saved.acoustic.tree.questions if each.name.startswith("group")
    } == {("group northern", frozenset([0, 1]))}


def test_a_global_tree_has_one_root_and_ports(multilingual, target_train, error_rate, tmp_path):
    model = multilingual(global_tree=True)
    assert len(np.unique(model._saved.acoustic.tree.roots)) == PAUSES + 1
    assert pyasr.info(model)["splits"]["centre phone"] and pyasr.info(model)["splits"]["state"]
    assert error_rate(pyasr.port(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, model=model)) < GOOD


def test_separate_languages_port_once_their_questions_are_resolved(multilingual, target_train, error_rate, tmp_path):
    model = multilingual(sharing="sep")._saved.acoustic
    resolved = model.for_units(model.units, {unit: unit for unit in model.units}, [UNKNOWN] * len(model.units))
    source = SavedModel(resolved, {})
    assert (
        error_rate(pyasr.port(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, model=source)) < GOOD
    )


def test_a_subset_keeps_its_own_gaussians_and_borrows_where_it_has_none(multilingual, north, error_rate, source_model):
    model = multilingual(gaussians_by_language=True)
    whole, own = model._saved.acoustic, model._saved.acoustic.of_languages(["north"])
    assert len(own.mixtures.means) < len(whole.mixtures.means)
    for leaf in range(len(whole.transitions)):
        here = whole.mixtures.gaussian_codebooks == leaf
        if (here & (whole.gaussian_languages == 0)).any():
            here &= whole.gaussian_languages == 0
        found = own.mixtures.copies(np.array([leaf]))
        np.testing.assert_array_equal(found.means, whole.mixtures.means[here])
        np.testing.assert_allclose(
            found.weights, whole.mixtures.weights[here] / whole.mixtures.weights[here].sum(), 1e-5
        )
    np.testing.assert_array_equal(whole.of_languages(["south", "north"]).mixtures.means, whole.mixtures.means)
    assert error_rate(SavedModel(own, model._saved.lexicons), north, language="north") < GOOD
    with pytest.raises(pyasr.InputError, match='no language "east"'):
        whole.of_languages(["east"])
    with pytest.raises(pyasr.InputError, match="--gaussians-by-language"):
        pyasr.Model.load(source_model)._saved.acoustic.of_languages(["north"])


@pytest.mark.parametrize("name", ["gains", "language_frames", "unit_language_frames", "gaussian_languages"])
def test_counts_that_do_not_fit_are_refused(name, multilingual, tmp_path):
    multilingual(gaussians_by_language=True).save(tmp_path / "model")
    settings, arrays = read_container(tmp_path / "model")
    write_container(tmp_path / "model", settings, arrays | {name: arrays[name][:-1]})
    with pytest.raises(pyasr.InputError, match="do not fit together"):
        pyasr.Model.load(tmp_path / "model")


def test_a_borrowed_lda_and_tree(multilingual, train_target, error_rate):
    source = multilingual(sharing="tag")
    model = train_target(lda_from=source, tree_from=source, tree_passes=1)
    lent, own = source._saved.acoustic, model._saved.acoustic
    rows = [each.projection.matrix[:, :-1].T.astype(float) for each in (lent, own)]
    np.testing.assert_allclose(rows[0] @ np.linalg.lstsq(*rows, rcond=None)[0], rows[1], atol=1e-3)
    assert set(own.tree.gains.tolist()) <= set(lent.tree.gains.tolist()) and own.tree.gains.any()
    assert error_rate(model) < GOOD


def test_label_training_never_realigns(trained_model, train_target, error_rate, monkeypatch):
    for module in (training, schedule):
        monkeypatch.setattr(module, "align", lambda *_: pytest.fail("the labels were dropped"))
    assert error_rate(train_target(labels_from=trained_model)) < GOOD


def test_one_pass_gives_a_full_model_and_three_another(trained_model, train_target, error_rate):
    usual = pyasr.Model.load(trained_model)._saved.acoustic.mixtures
    for passes in (1, 3):
        model = train_target(tree_passes=passes)
        assert len(model._saved.acoustic.mixtures.means) == pytest.approx(len(usual.means), rel=0.15)
        assert not np.array_equal(model._saved.acoustic.mixtures.means, usual.means)
        assert pyasr.info(model)["speaker_adaptive"] and error_rate(model) < GOOD


def test_graphemes_ask_singleton_questions(train_target, error_rate):
    model = train_target(graphemes=True, word_boundaries=False, mixture_sizes="bic", tree_passes=1)
    assert len(model.phones) == len(set("".join(TARGET).lower()))
    assert pyasr.info(model)["spelling"] == "romanized"
    assert {len(each.values) for each in model._saved.acoustic.tree.questions} == {1}
    assert error_rate(model) < GOOD


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"sharing": "all"}, "choose from mix, sep, tag"),
        ({"tree_passes": 0}, "from 1 to 10"),
        ({"romanize": False}, "--graphemes: add that"),
        ({"sharing": "sep", "codebooks": "shared"}, "--sharing sep cannot go with --codebooks shared"),
        ({"gaussians_by_language": True, "sharing": "tag"}, "cannot go with --sharing tag"),
        ({"tree_from": "model", "leaves": 9}, "cannot go with --leaves"),
        ({"graphemes": True, "lexicon": "words"}, "cannot go with --lexicon"),
        ({"global_tree": True, "criterion": "entropy"}, "cannot go with --criterion entropy"),
        ({"labels_from": "model", "training": "forward-backward"}, "cannot go with --training"),
        ({"mixture_sizes": "bic", "gaussians": 9}, "cannot go with --gaussians"),
    ],
)
def test_flags_are_refused_before_anything_is_read(flags, message, tmp_path):
    with pytest.raises(pyasr.InputError, match=message):
        pyasr.train(tmp_path / "absent", tmp_path / "model", **flags)


def test_a_borrowed_lda_brings_its_front_end(trained_model, train_target):
    with pytest.raises(pyasr.InputError, match="leave out --front-end"):
        train_target(lda_from=trained_model, front_end="mfcc-power-zcr")
