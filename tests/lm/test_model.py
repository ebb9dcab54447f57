import math
import pickle

import numpy as np
import pytest

from pyasr._base.errors import InputError
from pyasr._lm import estimate, read_arpa, uniform, write_arpa


def trained(tmp_path, *sentences):
    write_arpa(estimate([sentence.split() for sentence in sentences], 3), tmp_path / "lm.arpa")
    return read_arpa(tmp_path / "lm.arpa")


def test_words_are_matched_by_key(tmp_path, caplog):
    model = trained(tmp_path, "CAFE\u0301 L’eau s")
    bound = model.for_words(["s", "l'eau", "café", "s"])
    assert [model.words[index] for index in bound.ids] == ["s", "L’eau", "CAFE\u0301", "s"]
    assert bound.ids.dtype == np.int32
    assert not bound.missing
    assert not caplog.records


def test_the_likeliest_spelling_stands_for_a_key(tmp_path, caplog):
    model = trained(tmp_path, "The a the", "b the")
    assert model.words[model.for_words(["the"]).ids[0]] == "the"
    assert "1 words of the language model are not used" in caplog.text


def test_missing_words_get_a_small_unigram_and_change_no_other_score(tmp_path, caplog):
    model = trained(tmp_path, "a b c", "a b a", "c c")
    bound = pickle.loads(pickle.dumps(model.for_words(["a", "x", "b", "c", "y"])))
    a, x, b, c, y = bound.ids.tolist()
    assert bound.missing == ("x", "y")
    assert len(caplog.records) == 1
    assert "2 of the lexicon's 5 words" in caplog.text
    assert (x, y) == (model.ngram.words, model.ngram.words + 1)
    score, state = bound.ngram.step(bound.ngram.start, x)
    assert state == 0
    assert -10 < score < min(bound.ngram.step(bound.ngram.start, word)[0] for word in (a, b, c))
    sentence = np.array([a, b, c, c, b], np.int32)
    assert bound.ngram.scores(sentence).tolist() == model.ngram.scores(sentence).tolist()


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("дом кот", ["dom", "kot"], "Latin script and the model in Cyrillic"),
        ("été forêt", ["ete", "foret"], "accents"),
        ("d o g", ["dog", "god"], "of characters"),
        ("hund katze", ["dog", "cat"], "different languages"),
        ("", ["dog"], "only sentence marks"),
    ],
)
def test_little_overlap_is_refused_with_its_cause(tmp_path, text, keys, cause):
    with pytest.raises(InputError, match=rf"lm\.arpa: only 0 .*{cause}"):
        trained(tmp_path, text).for_words(keys)


def test_a_small_model_serves_a_large_lexicon(tmp_path):
    assert len(trained(tmp_path, "w1 w2").for_words([f"w{i}" for i in range(500)]).missing) == 498


def test_uniform():
    model = uniform(["a", "b", "c", "a"])
    bound = model.for_words(["c", "a"])
    assert bound.ngram.scores(bound.ids) == pytest.approx([-math.log(4)] * 3)
    result = model.perplexity([["a", "z"], ["b"]])
    assert (result.value, result.words, result.unknown) == (pytest.approx(4), 3, 1)
