"""The papers' steps on a `Model`, against NumPy and against `port`."""

import pickle
from functools import reduce

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm
from synthetic import RATE

import pyasr


def test_likelihoods_are_those_of_its_gaussians(mapped, speech):
    frames, (means, variances, weights, leaves) = mapped.features(speech[:1])[0][:20], mapped.gaussians
    terms = norm.logpdf(frames[:, None], means, np.sqrt(variances)).sum(axis=2) + np.log(weights)
    expected = np.column_stack([logsumexp(terms[:, leaves == leaf], axis=1) for leaf in range(len(mapped.tree.leaves))])
    np.testing.assert_allclose(mapped.log_likelihoods(frames), expected, rtol=1e-3, atol=0.02)


def test_an_items_features_are_the_models_after_its_speakers_transform(mapped, speech, aligned):
    plain, transform = mapped.features(speech)[12], aligned.transforms[speech[12].speaker]
    assert not np.allclose(transform[:, :-1], np.eye(len(transform)), atol=0.01)
    np.testing.assert_allclose(aligned[12].features, plain @ transform[:, :-1].T + transform[:, -1], atol=2e-3)


def test_words_phones_states_and_leaves_agree(mapped, aligned, target_train):
    for own in aligned[::7]:
        said = target_train.utterances[own.id]
        assert [word.label for word in own.words] == [word.label for word in said.words]
        np.testing.assert_allclose([phone[:2] for phone in own.phones], [phone[:2] for phone in said.phones], atol=0.06)
        for phone in own.phones:
            middle = own.times.searchsorted((phone.start + phone.end) / 2)
            assert mapped.states[own.states[middle]][0] == phone.label.replace("g", "ɡ")
        pairs = set(zip(own.states.tolist(), own.leaves.tolist(), strict=True))
        assert all(mapped.tree.leaves[leaf].states == (mapped.states[state],) for state, leaf in pairs)


def test_times_are_those_of_the_command(ported_model, target_test, tmp_path):
    by_command = pyasr.align(target_test.folder, tmp_path, model=ported_model)
    for own in pyasr.Model.load(ported_model).align(pyasr.Speech.read(target_test.folder)):
        rounded = [(round(1000 * start) / 1000, round(1000 * end) / 1000, label) for start, end, label, _ in own.phones]
        assert rounded == [each for each in by_command[own.id] if each.label != "sil"]


def test_a_long_recording_is_one_item(ported_model, target_train):
    said = [each for each in target_train.utterances.values() if each.speaker == "train0"] * 2
    samples, text = np.concatenate([each.samples for each in said]), " ".join(each.text for each in said)
    assert len(samples) > 30 * RATE
    model = pyasr.Model.load(ported_model)
    (own,) = model.align(pyasr.Speech.from_arrays([(samples, RATE, text)]))
    assert [word.label for word in own.words] == text.split() and own.mismatches == []
    assert (np.diff(own.times) > 0).all() and len(own.times) == len(own.features) == len(model.posteriors(own))


def test_posteriors_add_up_and_follow_the_best_path(mapped, aligned):
    sharp, soft = (mapped.posteriors(aligned[3], scale=scale) for scale in (1, 0.05))
    np.testing.assert_allclose(sharp.sum(axis=1), 1, atol=0.03)
    assert np.mean(sharp.argmax(axis=1) == aligned[3].leaves) > 0.95
    assert soft.max(axis=1).mean() < sharp.max(axis=1).mean() - 0.1


@pytest.mark.parametrize("training", ["viterbi", "forward-backward"])
def test_statistics_of_parts_add_up_after_pickling(training, mapped, speech):
    def collect(part):
        return pickle.loads(pickle.dumps(mapped.accumulate(mapped.align(part), training=training)))

    whole, parts = collect(speech), sum(collect(speech[first : first + 10]) for first in (0, 10, 20))
    for name in ("counts", "sums", "squares"):
        np.testing.assert_allclose(getattr(parts, name), getattr(whole, name), rtol=0.02, atol=0.5)
    np.testing.assert_allclose((2 * whole).sums, (whole + whole).sums)
    assert mapped.adapted(parts).gaussians.means == pytest.approx(mapped.adapted(whole).gaussians.means, abs=0.05)


def test_the_sums_of_pauses_are_those_of_their_frames(mapped, aligned):
    statistics, leaf = mapped.accumulate(aligned), aligned[0].leaves[0]
    frames, own = np.concatenate([it.features[it.leaves == leaf] for it in aligned]), mapped.gaussians.leaves == leaf
    assert statistics.counts[own].sum() == pytest.approx(len(frames), rel=1e-3)
    np.testing.assert_allclose(statistics.squares[own].sum(axis=0), np.square(frames).sum(axis=0), rtol=2e-3)


@pytest.mark.parametrize("update", ["mllr", "map", "mllr+map", "ml"])
def test_each_update_fits_the_speech_better(update, mapped, aligned):
    before, means = mapped.accumulate(aligned), mapped.gaussians.means.copy()
    assert mapped.adapted(before, update=update).accumulate(aligned).log_likelihood > before.log_likelihood
    np.testing.assert_array_equal(mapped.gaussians.means, means)


def test_changed_gaussians_are_saved(mapped, tmp_path):
    means, variances, weights, leaves = mapped.gaussians
    moved = means + 1
    changed = mapped.with_gaussians(means=moved, variances=2 * variances, weights=np.ones(len(weights)))
    moved += 1
    changed.save(tmp_path / "mine.model")
    again = pyasr.Model.load(tmp_path / "mine.model").gaussians
    np.testing.assert_array_equal(again.means, means + 1)
    np.testing.assert_array_equal(again.variances, 2 * variances)
    np.testing.assert_allclose(again.weights, 1 / np.bincount(leaves)[leaves], rtol=1e-6)
    with pytest.raises(ValueError, match="read-only"):
        means[0] = 0


def test_shared_codebooks_come_apart(target_train, speech, tmp_path):
    model = pyasr.train(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, codebooks="shared")
    frames = model.features(speech[:1])[0]
    same = model.with_gaussians(means=model.gaussians.means)
    np.testing.assert_allclose(same.log_likelihoods(frames), model.log_likelihoods(frames), rtol=1e-4)
    assert len(model.adapted(model.accumulate(model.align(speech))).tree.leaves) == len(model.tree.leaves)


def test_a_common_transform_does_most_of_the_speakers_work(mapped, speech, aligned):
    def fit(model):
        return model.accumulate(model.align(speech, adapt=False)).log_likelihood

    assert fit(mapped.with_common_fmllr(aligned)) > fit(mapped)
    plain = mapped.align(speech, adapt=False)
    assert mapped.accumulate(mapped.fmllr(plain)).log_likelihood > mapped.accumulate(plain).log_likelihood


def test_the_number_of_jobs_changes_no_byte(mapped, target_train, tmp_path):
    for jobs in (1, 3):
        aligned = mapped.align(pyasr.Speech.read(target_train.folder, jobs=jobs))
        model = mapped.with_tree(mapped.tree.grown(mapped.tree_statistics(aligned), splits=20))
        reduce(lambda it, _: model.adapted(it.accumulate(aligned)), range(2), model).save(tmp_path / f"{jobs}.model")
    assert (tmp_path / "1.model").read_bytes() == (tmp_path / "3.model").read_bytes()


def test_what_is_of_another_model_is_refused(mapped, aligned, source_model, speech):
    statistics, seen = mapped.accumulate(aligned), mapped.tree_statistics(aligned)
    grown, source = mapped.with_tree(mapped.tree.grown(seen, splits=5)), pyasr.Model.load(source_model)
    moved = mapped.with_common_fmllr(aligned)
    for call, complaint in [
        (lambda: grown.adapted(statistics), "statistics are of another model"),
        (lambda: moved.adapted(statistics), "statistics are of another model"),
        (lambda: statistics + grown.accumulate(aligned), "cannot be added"),
        (lambda: seen + moved.tree_statistics(aligned), "cannot be added"),
        (lambda: source.tree.grown(seen), "statistics are of another model"),
        (lambda: source.with_tree(mapped.tree), "tree is of another model"),
        (lambda: mapped.with_tree(grown.tree), "tree is of another model"),
        (lambda: source.accumulate(aligned), "alignment is of another model"),
        (lambda: moved.posteriors(aligned[0]), "alignment is of another model"),
        (lambda: mapped.accumulate(speech), "result of `Model.align`, and was given Speech"),
        (lambda: mapped.adapted(seen), "was given TreeStatistics"),
        (lambda: mapped.align("train"), "Speech.read"),
        (lambda: source.align(speech), "give `language`"),
        (lambda: source.align(speech, language="west"), '`language` cannot be "west"'),
        (lambda: mapped.adapted(statistics, update="em"), "choose from"),
        (lambda: mapped.log_likelihoods(np.zeros((5, 3))), r"shape \[frame, dim=40\]"),
        (lambda: mapped.with_gaussians(means=np.zeros((5, 40))), "means must be numbers of shape"),
        (lambda: mapped.with_gaussians(variances=0 * mapped.gaussians.variances), "variances must lie"),
        (lambda: mapped.with_gaussians(weights=0 * mapped.gaussians.weights), "all 0"),
    ]:
        with pytest.raises(pyasr.InputError, match=complaint):
            call()


def test_each_object_tells_its_sizes(mapped, aligned):
    leaves = f"{len(mapped.tree.leaves)} leaves"
    assert leaves in repr(mapped) and leaves in repr(mapped.tree) and "30 utterances" in repr(aligned)
    assert f"{len(mapped.gaussians.means):,} Gaussians" in repr(mapped.accumulate(aligned))
    assert "polyphone states" in repr(mapped.tree_statistics(aligned)) and aligned[0].id in repr(aligned[0])
