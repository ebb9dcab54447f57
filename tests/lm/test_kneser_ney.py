import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._lm import estimate, read_arpa, write_arpa


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.text("abcde", max_size=7), min_size=1, max_size=40), st.integers(1, 5), st.text("efg"))
def test_every_context_sums_to_one(tmp_path_factory, sentences, order, vocabulary):
    path = tmp_path_factory.getbasetemp() / "sums.arpa.gz"
    write_arpa(estimate(sentences, order, vocabulary), path)
    model = read_arpa(path)
    assert set(model.words) == {"<s>", "</s>", "<unk>", *vocabulary, *"".join(sentences)}
    for state in range(model.ngram.states):
        scores = [model.ngram.step(state, index)[0] for index, word in enumerate(model.words) if word != "<s>"]
        assert np.exp(scores).sum() == pytest.approx(1, abs=1e-4)
        assert min(scores) > -30


def textbook_counts(sentences, length, order):
    def seen(n):
        marked = [("<s>", *sentence, "</s>") for sentence in sentences]
        return Counter(words[i : i + n] for words in marked for i in range(len(words) - n + 1))

    counts = seen(length)
    if length < order:
        before = Counter(ngram[1:] for ngram in seen(length + 1))
        counts = {ngram: count if ngram[0] == "<s>" else before[ngram] for ngram, count in counts.items()}
    return {ngram: count for ngram, count in counts.items() if ngram != ("<s>",)}


def test_probabilities_follow_chen_and_goodman():
    rng = random.Random(1)
    weights = [rank**-1.3 for rank in range(1, 401)]
    sentences = [rng.choices([f"w{i}" for i in range(400)], weights, k=rng.randint(1, 8)) for _ in range(900)]
    model = estimate(sentences, 3)
    expected = {(): 1 / (len(model.words) - 1)}
    for length, level in enumerate(model.levels, 1):
        counts = textbook_counts(sentences, length, 3)
        n = Counter(counts.values())
        y = n[1] / (n[1] + 2 * n[2])
        discounts = (1 - 2 * y * n[2] / n[1], 2 - 3 * y * n[3] / n[2], 3 - 4 * y * n[4] / n[3])
        assert level.discounts == pytest.approx(discounts)
        totals, freed = Counter(), Counter()
        for ngram, count in counts.items():
            totals[ngram[:-1]] += count
            freed[ngram[:-1]] += discounts[min(count, 3) - 1]
        found = {tuple(model.words[i] for i in row): p for row, p in zip(level.words, level.probabilities, strict=True)}
        for ngram, count in counts.items():
            own = count - discounts[min(count, 3) - 1]
            expected[ngram] = (own + freed[ngram[:-1]] * expected[ngram[1:]]) / totals[ngram[:-1]]
            assert found[ngram] == pytest.approx(expected[ngram])


def test_sparse_counts_still_give_discounts():
    assert estimate(["abc"], 1).levels[0].discounts == (0.5, 1, 1.5)
    assert estimate(["abcc"], 1).levels[0].discounts == pytest.approx([3 / 5] * 3)


def test_the_order_is_at_most_the_longest_sentence():
    assert len(estimate(["ab", "ac", "a"], 9).levels) == 4
