from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyasr._lm import compiled, estimate
from pyasr._lm.word_model import DISCOUNT, LONGEST_WORD, ORDER, WordModel

COUNTS = {"wasi": 5, "wasika": 2, "ka": 1, "kawsay": 3, "sika": 1, "yaku": 4}
MODEL = WordModel(COUNTS)
SPELLING = compiled(estimate(list(map(list, COUNTS)), ORDER))


def probability(word):
    ids = np.array([SPELLING.words.index(letter) for letter in word], np.int32)
    new = DISCOUNT * len(COUNTS) * np.exp(SPELLING.ngram.scores(ids).sum(dtype=float) + MODEL.length_bonuses[len(word)])
    return (max(COUNTS.get(word, 0) - DISCOUNT, 0) + new) / sum(COUNTS.values())


@given(st.lists(st.sampled_from(["wa", "si", "ka", "k", "u", "ya", "y"]), min_size=2, max_size=7))
def test_the_odds_of_a_gap_are_those_of_all_cuts(pieces):
    sums = np.zeros((2, len(pieces) - 1))
    for cuts in product((0, 1), repeat=len(pieces) - 1):
        edges = [0, *(1 + np.flatnonzero(cuts)), len(pieces)]
        sums[cuts, np.arange(len(cuts))] += np.prod([probability("".join(pieces[a:b])) for a, b in pairwise(edges)])
    np.testing.assert_allclose(MODEL.gap_odds(pieces), np.log(sums[1] / sums[0]), atol=1e-3)


def test_known_words_are_found_in_a_row_of_any_length():
    odds = MODEL.gap_odds(list("yakukawsay" * LONGEST_WORD))
    assert np.flatnonzero(odds > 0).tolist() == [place for place in range(len(odds)) if place % 10 in (3, 9)]


def test_new_words_are_cut_to_the_length_of_the_known_ones():
    words = np.random.default_rng(0).permutation(list(map("".join, product("kmst", "aiu", repeat=2)))).tolist()
    model = WordModel(dict.fromkeys(words[:60], 1))
    assert np.argmax(model.length_bonuses[:8]) == 4
    assert np.flatnonzero(model.gap_odds(list("".join(words[60:64]))) > 0).tolist() == [3, 7, 11]


def test_a_letter_that_no_word_has_and_a_piece_with_no_letter_are_no_trouble():
    assert np.isfinite(MODEL.gap_odds(["wa", "ß", "", "si"])).all()


@pytest.mark.parametrize(("piece", "may"), [("u", True), ("ːa", False), ("\u0301", False), ("'a", False), ("", False)])
def test_a_mark_starts_no_word(piece, may):
    assert MODEL.may_start(piece) == may


def test_a_sign_that_starts_a_known_word_may_start_others():
    assert WordModel({"'aku": 1}).may_start("'i")
