"""A `Recognizer` and its `Result`, against `decode` and against the lattice's own paths."""

import shutil
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from synthetic import RATE, TARGET, read_ctm, speak

import pyasr
from pyasr._library.model import model_of
from pyasr._library.recognizer import Recognizer


@pytest.fixture(scope="module")
def said(target_test):
    return target_test.utterances["test0-01"]


def cheapest_texts(lattice, count):
    """Node by node, which is not how `nbest` finds them."""
    reaching = defaultdict(dict, {0: {(): 0.0}})
    for source, target, label, cost in sorted(lattice.arcs, key=lambda arc: arc.target):
        for words, before in sorted(reaching[source].items(), key=lambda pair: pair[1])[:count]:
            words += (label,) * bool(label)
            reaching[target][words] = min(reaching[target].get(words, np.inf), before + cost)
    return {" ".join(words): cost for words, cost in reaching[len(lattice.times) - 1].items()}


@pytest.mark.parametrize("vocabulary", ["open", "closed"])
def test_a_corpus_gets_what_decode_writes(vocabulary, ported_model, target_test, tmp_path):
    texts = pyasr.decode(target_test.folder, tmp_path, model=ported_model, vocabulary=vocabulary)
    results = pyasr.Recognizer(ported_model, vocabulary=vocabulary).recognize_all(pyasr.Speech.read(target_test.folder))
    assert {each.id: each.text for each in results} == texts
    written = read_ctm(tmp_path / "words.ctm")
    for each in results:
        np.testing.assert_allclose(
            [word[:2] for word in each.words], [span[:2] for span in written[each.id]], atol=0.01
        )
        assert {word.speaker for word in each.words} == {target_test.utterances[each.id].speaker}


def test_words_and_phones_are_where_they_were_said(recognizer, said):
    result = recognizer.recognize(said.samples, RATE)
    for found, truth in ((result.words, said.words), (result.phones, said.phones)):
        assert [each.label for each in found] == [each.label for each in truth]
        np.testing.assert_allclose([each[:2] for each in found], [each[:2] for each in truth], atol=0.06)
        assert all(0 < each.confidence < 1 for each in found)
    assert {turn.label for turn in result.speakers} == {word.speaker for word in result.words}
    assert said.words[0].label in repr(result) and "12 words" in repr(recognizer)


@pytest.mark.parametrize("times", [1, 3])
def test_the_nbest_list_has_the_lattices_cheapest_texts(times, ported_model, target_test):
    samples = np.concatenate(
        [each.samples for each in list(target_test.utterances.values())[: 1 + 7 * (times > 1)]] * times
    )
    samples = samples + np.random.default_rng(0).normal(0, 0.03, len(samples))  # or there would be no doubt
    result = pyasr.Recognizer(ported_model, vocabulary="open", lm_weight=30).recognize(samples, RATE)
    best, expected = result.nbest(6), cheapest_texts(result.lattice, 6)
    assert best[0] == (result.text, 0) and len({each.text for each in best}) == len(best) > 1
    assert [each.cost for each in best] == pytest.approx(sorted(expected.values())[: len(best)], abs=1e-3)
    assert all(arc.source < arc.target for arc in result.lattice.arcs)
    assert result.lattice.times[-1] == pytest.approx(len(samples) / RATE, abs=0.5) and (len(samples) > 30 * RATE) == (
        times > 1
    )


@pytest.mark.parametrize("samples", [[], np.zeros(RATE), [0.1, -0.1]])
def test_no_sound_has_an_empty_result(samples, recognizer):
    result = recognizer.recognize(samples, RATE)
    assert (result.text, result.words, result.phones, result.nbest(3)) == ("", [], [], [("", 0)])


def test_it_reads_its_files_once(ported_model, target_train, said, tmp_path):
    lexicon = shutil.copy(target_train.lexicon, tmp_path / "lexicon.txt")
    recognizer = pyasr.Recognizer(shutil.copy(ported_model, tmp_path / "m"), lexicon=lexicon)
    shutil.rmtree(tmp_path)
    assert recognizer.with_words({"Mosila": "m o s i l a"}).recognize(said.samples, RATE).text == said.text


@pytest.mark.parametrize("vocabulary", ["open", "closed"])
def test_an_added_word_is_heard_and_the_old_recognizer_stays(vocabulary, ported_model):
    said = speak({"Quixote": tuple("lasomino")} | dict(list(TARGET.items())[:2]), "new", speakers=1, each=1)["new0-00"]
    old = pyasr.Recognizer(ported_model, vocabulary=vocabulary)
    new = old.with_words({"Quixote": "l a s o m i n o"})
    assert "Quixote" in said.text and new.recognize(said.samples, RATE).text == said.text
    assert "Quixote" not in old.recognize(said.samples, RATE).text


def test_a_model_that_spells_needs_no_phones_for_a_word(source_model, target_train, tmp_path):
    model = pyasr.port(target_train.folder, tmp_path / "m", model=source_model, augment=0, estimate=False)
    said = speak({"lasomino": tuple("lasomino")}, "new", speakers=1, each=1)["new0-00"]
    recognizer = pyasr.Recognizer(model, vocabulary="closed").with_words(["lasomino"])
    assert recognizer.recognize(said.samples, RATE).text == said.text


def test_the_models_own_coefficients_count(ported_model, said):
    saved = pyasr.Model.load(ported_model)._saved
    own = saved.calibration
    own = own._replace(
        open_words=own.open_words._replace(bias=-99),
        aligned_words=own.aligned_words._replace(bias=-99),
        spaces_without_network=own.spaces_without_network._replace(bias=-99),
    )
    model = model_of(replace(saved, calibration=own))
    (word,) = pyasr.Recognizer(model, vocabulary="open").recognize(said.samples, RATE).words
    assert word.label == said.text.replace(" ", "").lower() and word.confidence < 0.01
    assert model.align(pyasr.Speech.from_arrays([(said.samples, RATE, said.text)]))[0].words[0].confidence < 0.01


def test_the_estimate_of_port_counts_the_recognizers_words(source_model, target_train, tmp_path, monkeypatch):
    last_pass = Recognizer._last_pass
    monkeypatch.setattr(Recognizer, "_last_pass", lambda *given: [replace(it, _pieces=[]) for it in last_pass(*given)])
    model = pyasr.port(target_train.folder, tmp_path / "m", lexicon=target_train.lexicon, model=source_model, augment=0)
    assert model.expected_error.wer == 100


def test_errors_name_arguments_and_not_flags(recognizer, ported_model, said):
    for call, complaint in [
        (lambda: pyasr.Recognizer(ported_model, lm_weight=0), "^`lm_weight` cannot be 0"),
        (lambda: pyasr.Recognizer(ported_model, phones=True, lm="lm.arpa"), "^`phones` cannot go with `lm`"),
        (lambda: recognizer.recognize(said.samples, RATE, speakers=0), "^`speakers`"),
        (lambda: recognizer.recognize_all("test"), "pyasr.Speech"),
        (lambda: recognizer.recognize(said.samples, RATE).nbest(0), "`count`"),
        (lambda: recognizer.with_words(["lasomino"]), 'cannot pronounce "lasomino"'),
        (lambda: recognizer.with_words({"two words": "a"}), "give one word"),
    ]:
        with pytest.raises(pyasr.InputError, match=complaint):
            call()
