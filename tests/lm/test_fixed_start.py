"""A fixed start against every sequence of a few pieces."""

from itertools import product

import numpy as np
import pytest

from pyasr._lm import estimate, read_arpa, write_arpa
from pyasr._lm.fixed_start import LEAVING, WRONG_EDGE, with_fixed_start
from pyasr._writing.marks import decomposed

PIECES = ["á+", "b+", "áb+", "á", "b", "bá"]  # with a plus, the word goes on


@pytest.mark.parametrize(("typed", "is_open"), [("á", True), ("á", False), ("áb b", True), ("bá á", False)])
def test_only_her_letters_get_through_and_then_the_model_goes_on(typed, is_open, tmp_path):
    write_arpa(estimate(np.random.default_rng(0).choice(PIECES, (60, 5)).tolist(), 2), tmp_path / "lm.arpa")
    lm = read_arpa(tmp_path / "lm.arpa").for_words(PIECES)
    pieces = [(each.rstrip("+"), "+" not in each) for each in PIECES]
    fixed, right, wrong = with_fixed_start(lm, pieces, decomposed(typed).split(), is_open), [], []
    for numbers in product(range(len(PIECES)), repeat=4):
        text = "".join(PIECES[each] + " " for each in numbers).replace("+ ", "")
        before, after = (each.ngram.scores(lm.ids[list(numbers)]) for each in (lm, fixed))
        has_letters = text.replace(" ", "").startswith(typed.replace(" ", ""))
        assert has_letters or after.min() < LEAVING / 2
        if text.startswith(typed + " " * (not is_open)):
            assert after[-2:] == pytest.approx(before[-2:])
            right.append(after.sum() - before.sum())
        elif has_letters:  # with other spaces
            wrong.append(after.sum() - before.sum())
    assert max(wrong, default=-np.inf) < min(right) + WRONG_EDGE / 2
