import pickle
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest
import word_oracle
from hypothesis import given
from hypothesis import strategies as st
from word_oracle import EDGE_FRAMES, LONGEST_WORD, SUREST

from pyasr._core.lattice import WordModel
from pyasr._model.calibration import SpaceWeights
from pyasr._steps.decode.spacing import space_features, space_odds

MODEL = WordModel({"wasi": 5, "wasika": 2, "ka": 1, "kawsay": 3, "sika": 1, "yaku": 4})


def features_of(model, pieces):
    return space_features(model, pieces, np.zeros(len(pieces)), np.zeros((len(pieces), 2)), None)


def gap_odds(model, pieces):
    return features_of(model, pieces)[:, SpaceWeights._fields.index("words")]


def may_start(model, piece):
    pieces = ["a", piece]
    return np.isfinite(space_odds(model, pieces, features_of(model, pieces), SpaceWeights(1, 1, 1, 1)))[0]


@pytest.mark.parametrize(("words", "longest"), [(1, 2), (4, 3), (30, 8), (300, 6), (5, 70)])
def test_scores_are_those_of_the_python_model(words, longest):
    rng = np.random.default_rng(words)

    def drawn(letters, count):
        return ["".join(rng.choice(list(letters), rng.integers(1, longest))) for _ in range(count)]

    counts = Counter(drawn("aaakkẹ한", words))
    model, oracle, asked = WordModel(counts), word_oracle.WordModel(counts), [*counts, *drawn("akeẹ하ß", 20)]
    np.testing.assert_allclose(list(map(model.score, asked)), list(map(oracle.score, asked)), atol=1e-3)
    assert list(map(model.knows, asked)) == [word in counts for word in asked]


def test_a_pickled_model_scores_the_same():
    assert pickle.loads(pickle.dumps(MODEL)).score("wasiyaku") == MODEL.score("wasiyaku")


@pytest.mark.parametrize("counts", [{}, {"ka": 0}])
def test_a_model_needs_words_that_were_seen(counts):
    with pytest.raises(ValueError, match="word"):
        WordModel(counts)


@given(st.lists(st.sampled_from(["wa", "si", "ka", "k", "u", "ya", "y"]), min_size=2, max_size=7))
def test_the_odds_of_a_gap_are_those_of_all_cuts(pieces):
    sums = np.zeros((2, len(pieces) - 1))
    for cuts in product((0, 1), repeat=len(pieces) - 1):
        edges = [0, *(1 + np.flatnonzero(cuts)), len(pieces)]
        sums[cuts, np.arange(len(cuts))] += np.exp(sum(MODEL.score("".join(pieces[a:b])) for a, b in pairwise(edges)))
    np.testing.assert_allclose(gap_odds(MODEL, pieces), np.log(sums[1] / sums[0]).clip(-SUREST, SUREST), atol=1e-3)


def test_known_words_are_found_in_a_row_of_any_length():
    odds = gap_odds(MODEL, list("yakukawsay" * LONGEST_WORD))
    assert np.flatnonzero(odds > 0).tolist() == [place for place in range(len(odds)) if place % 10 in (3, 9)]


def test_new_words_are_cut_to_the_length_of_the_known_ones():
    words = np.random.default_rng(0).permutation(list(map("".join, product("kmst", "aiu", repeat=2)))).tolist()
    model = WordModel(dict.fromkeys(words[:60], 1))
    assert np.flatnonzero(gap_odds(model, list("".join(words[60:64]))) > 0).tolist() == [3, 7, 11]


def test_a_letter_that_no_word_has_and_a_piece_with_no_letter_are_no_trouble():
    assert np.isfinite(gap_odds(MODEL, ["wa", "ß", "", "si"])).all()


@pytest.mark.parametrize(("piece", "may"), [("u", True), ("ːa", False), ("\u0301", False), ("'a", False), ("", False)])
def test_a_mark_starts_no_word(piece, may):
    assert may_start(MODEL, piece) == may


def test_a_sign_that_starts_a_known_word_may_start_others():
    assert may_start(WordModel({"'aku": 1}), "'i")


def test_the_networks_odds_are_the_means_on_each_side_of_a_gap():
    edges, spans = np.random.default_rng(0).normal(size=(30, 2)).astype(np.float32), [[2, 5], [9, 29], [29, 33]]
    expected = [
        [edges[2:5, 1].mean(), edges[9:, 0][:EDGE_FRAMES].mean()],
        [edges[:29, 1][-EDGE_FRAMES:].mean(), edges[29, 0]],
    ]
    features = space_features(MODEL, ["wa", "si", "ka"], np.zeros(3), np.array(spans), edges)
    np.testing.assert_allclose(features[:, -2:], expected, atol=1e-6)
