"""What is made of a lattice, against a list of all its paths."""

from dataclasses import replace

import numpy as np
import pytest
import word_oracle
from rapidfuzz.distance import Levenshtein
from word_oracle import BEAM, word_lattice

from pyasr._core.lattice import WordModel
from pyasr._lattice.alternatives import runners_up
from pyasr._lattice.confusion_network import NOTHING, ConfusionNetwork, Spellings
from pyasr._lattice.kaldi import Part, lattice_lines
from pyasr._lattice.lattice import NO_WORD, Lattice, n_best
from pyasr._lattice.words import WordLattice
from pyasr._lm import compiled, estimate
from pyasr._model.calibration import USUAL_CALIBRATION
from pyasr._steps.decode.open_words import open_words

LETTERS = "abcd"
WORDS = ["a", "ab", "abc", "b", "bd", "cd", "dab"]
SPELLINGS = Spellings.of(WORDS, LETTERS, np.ones(len(WORDS), bool))


def lattice_of(*arcs):
    """Each arc is from, to, word and cost."""
    rows = np.array([arc[:3] for arc in arcs], np.int32)
    return Lattice(10 * np.arange(rows[:, 1].max() + 1, dtype=np.int32), rows, np.float32([arc[3] for arc in arcs]))


def random_lattice(seed, nodes=6):
    rng, arcs = np.random.default_rng(seed), []
    for end in range(1, nodes):
        starts = [max(end - int(rng.integers(1, 3)), 0), end - 1, *rng.integers(max(end - 2, 0), end, rng.integers(2))]
        costs = [0, *rng.uniform(0.1, 2, len(starts) - 1)]
        arcs += [(start, end, rng.integers(-1, len(WORDS)), cost) for start, cost in zip(starts, costs, strict=True)]
    return lattice_of(*arcs)


def all_paths(lattice, node=None):
    node = len(lattice.frames) - 1 if node is None else node
    if node == 0:
        yield 0.0, ()
    for (start, end, word), cost in zip(lattice.arcs.tolist(), lattice.costs.tolist(), strict=True):
        if end == node:
            yield from ((own + cost, words + (word,) * (word != NO_WORD)) for own, words in all_paths(lattice, start))


def cheapest(paths):
    return {words: cost for cost, words in sorted(paths, reverse=True)}


def spelt(words):
    return "".join(WORDS[word] for word in words)


@pytest.mark.parametrize("seed", range(20))
def test_the_n_best_are_the_cheapest_distinct_texts(seed):
    lattice = random_lattice(seed)
    exact, found = cheapest(all_paths(lattice)), n_best(lattice, 12)
    assert [path.cost for path in found] == pytest.approx(sorted(exact.values())[:12])
    assert [exact[path.words] for path in found] == pytest.approx([path.cost for path in found])
    assert len(n_best(lattice, 10**6)) == len(exact)


def test_in_a_row_of_choices_each_chance_is_the_posterior():
    lattice = lattice_of((0, 1, 0, 0), (0, 1, 3, 1.0), (1, 2, 5, 0), (1, 2, 4, 0.5), (1, 2, 1, 3.0))
    confusion = ConfusionNetwork.of(lattice, Spellings.whole(len(WORDS)), 2.0, 1)
    first, second = np.exp([0, -2.0]), np.exp([0, -1.0, -6.0])
    assert confusion.symbols.tolist() == [NOTHING, 0, 3, NOTHING, 5, 4, 1, NOTHING]
    assert confusion.chances == pytest.approx([1, *first / first.sum(), 1, *second / second.sum(), 1], abs=1e-5)
    assert confusion.chances_of(np.array([0, 5])) == pytest.approx([1 / first.sum(), 1 / second.sum()], abs=1e-5)
    assert confusion.frames[confusion.winners] == pytest.approx(np.array([[0, 10], [10, 20]]))


def test_the_consensus_may_be_a_text_that_no_path_has():
    spellings = Spellings.of(["abx", "ayc", "zbc"], "abcxyz", np.ones(3, bool))
    confusion = ConfusionNetwork.of(lattice_of((0, 1, 0, 0), (0, 1, 1, 0.1), (0, 1, 2, 0.2)), spellings, 1.0, 3)
    assert confusion.symbols[confusion.winners].tolist() == [0, 1, 2]
    assert confusion.begins_word[confusion.winners] == pytest.approx([1, 0, 0])


def test_the_consensus_has_fewer_expected_errors_than_the_best_path():
    gains = []
    for lattice in map(random_lattice, range(40)):
        paths, confusion = list(all_paths(lattice)), ConfusionNetwork.of(lattice, SPELLINGS, 1.0, 5)
        assert np.bincount(confusion.bins, confusion.chances) == pytest.approx(1, abs=1e-3)
        chances = np.exp([-cost for cost, _ in paths])
        texts = spelt(min(paths)[1]), "".join(LETTERS[symbol] for symbol in confusion.symbols[confusion.winners])
        best, own = (chances @ [Levenshtein.distance(text, spelt(words)) for _, words in paths] for text in texts)
        gains.append((best - own) / chances.sum())
    assert np.mean(gains) > 0.1 and np.mean(np.array(gains) > -0.05) > 0.9


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([(0, 2, 0, 0)], "each node"),
        ([(0, 1, 99, 0)], "not known"),
        ([(0, 1, 0, np.nan)], "finite"),
        ([(1, 1, 0, 0)], "higher"),
    ],
)
def test_a_broken_lattice_raises(arcs, message):
    with pytest.raises(ValueError, match=message):
        ConfusionNetwork.of(lattice_of(*arcs), SPELLINGS, 1.0, 1)


@pytest.mark.parametrize("seed", range(20))
def test_a_lattice_of_words_begins_with_the_draft_and_prices_each_other_space(seed):
    confusion = ConfusionNetwork.of(random_lattice(seed), SPELLINGS, 1.0, 3)
    letters = [LETTERS[symbol] for symbol in confusion.symbols[confusion.winners]]
    odds = np.random.default_rng(seed).uniform(-5, 5, max(len(letters) - 1, 0))
    lattice, words, _ = word_lattice(confusion, LETTERS, odds, lambda text: 0 if text else None)
    costs = {" ".join(words[word] for word in path.words): path.cost for path in reversed(n_best(lattice, 3000))}

    def text(spaces):
        return "".join(" " * bool(space) + each for space, each in zip([0, *spaces], letters, strict=False))

    assert costs[text(odds > 0)] == 0 and sorted(costs.values())[1] > 0
    for gap in np.flatnonzero(np.abs(odds) < min(BEAM, max(costs.values()))):
        assert costs[text((odds > 0) ^ (np.arange(len(odds)) == gap))] <= abs(odds[gap]) + 1e-5


@pytest.mark.parametrize("seed", range(20))
def test_the_costs_of_words_are_added_to_every_path(seed):
    confusion = ConfusionNetwork.of(random_lattice(seed, 5), SPELLINGS, 1.0, 3)
    odds = np.random.default_rng(seed).uniform(-9, 9, max(len(confusion.winners) - 1, 0))

    def costs(price):
        lattice, words, _ = word_lattice(confusion, LETTERS, odds, lambda text: price(text) if text else None)
        return {tuple(words[word] for word in path.words): path.cost for path in n_best(lattice, 10**6)}

    def price(text):
        return 1.5 * text.count("b") - text.startswith("a")

    expected = {words: cost + sum(map(price, words)) for words, cost in costs(lambda _: 0).items()}
    assert costs(price) == pytest.approx(
        {words: cost - min(expected.values()) for words, cost in expected.items()}, abs=1e-4
    )


SIGNED = ["k", "a\u0301", "ŋ", "-"]  # in place of LETTERS
COUNTS = {"ká": 4, "káŋ": 2, "ŋ-ká": 1, "á": 1}
SPACES = USUAL_CALIBRATION.spaces_with_network


def spelling_of(letters):
    return letters.strip("-").upper()


@pytest.fixture(scope="module")
def word_models():
    return WordModel(COUNTS), word_oracle.WordModel(COUNTS)


@pytest.mark.parametrize("seed", range(40))
def test_the_core_finds_the_words_that_python_does_and_each_text_once(seed, word_models):
    confusion = ConfusionNetwork.of(random_lattice(seed, 2 + seed % 6), SPELLINGS, 1.0, 3)
    edges = np.random.default_rng(seed).normal(0, 5, (60, 2)).astype(np.float32) if seed % 4 else None
    found = open_words(confusion, SIGNED, edges, word_models[0], SPACES, spelling_of)
    best, lattice, words, spaces, features = word_oracle.open_words(
        confusion, SIGNED, edges, word_models[1], SPACES, spelling_of
    )
    assert found.words == best
    np.testing.assert_allclose(found.space_features, features, atol=1e-3)
    np.testing.assert_allclose(found.spaces, spaces, atol=1e-3)
    np.testing.assert_array_equal(found.lattice.lattice.frames, lattice.frames)
    own, spellings = found.lattice
    listed = [(tuple(spellings[word] for word in path.words), path.cost) for path in n_best(own, 200)]
    expected = {}
    for path in n_best(lattice, 2000):
        expected.setdefault(tuple(spelling_of(words[word]) or words[word] for word in path.words), path.cost)
    assert len(dict(listed)) == len(listed)
    assert [cost for _, cost in listed[:30]] == pytest.approx(list(expected.values())[:30], abs=1e-3)
    assert all(expected[text] == pytest.approx(cost, abs=1e-3) for text, cost in listed[:30])


def test_no_letters_are_no_words(word_models):
    nothing = ConfusionNetwork.of(Lattice.empty(), SPELLINGS, 1.0, 3)
    found = open_words(nothing, SIGNED, None, word_models[0], SPACES, spelling_of)
    assert found.words == [] and found.space_features.shape == (0, len(SPACES))
    assert n_best(found.lattice.lattice, 5) == [(0, ())]


@pytest.mark.parametrize(("field", "value"), [("symbols", 4), ("chances", 0), ("frames", np.nan)])
def test_a_broken_confusion_network_raises(field, value, word_models):
    whole = ConfusionNetwork.of(random_lattice(0), SPELLINGS, 1.0, 3)
    broken = replace(whole, **{field: np.full_like(getattr(whole, field), value)})
    with pytest.raises(ValueError, match=r"not known|must be"):
        open_words(broken, SIGNED, None, word_models[0], SPACES, spelling_of)


def test_runners_up_are_other_words_splits_and_joins():
    arcs = [(0, 1, 0, 0), (0, 1, 6, 2.5), (1, 2, 3, 0), (0, 2, 1, 1.0), (2, 3, 3, 0), (2, 4, 4, 0), (3, 4, 5, 2.0)]
    lattice = lattice_of(*arcs, (2, 4, NO_WORD, 4.0), (4, 5, 2, 0), (4, 5, 0, 9.0))
    words = WordLattice(lattice, list("abcdefghij"))
    assert runners_up(words, 3, 6) == [["b", "g"], ["b"], ["d f", ""], []]
    assert runners_up(words, 1, 6) == [["b"], ["b"], ["d f"], []]
    assert runners_up(WordLattice(Lattice.empty(), []), 3, 6) == []


def test_other_spaces_come_once_and_after_other_letters():
    words = ["wasikuna", "wasi", "kuna", "wa", "sikuna", "wasikona", "wasi", "kona", "pasikuna"]
    arcs = [(0, 1, 1, 0), (0, 2, 3, 0), (0, 3, 6, 0), (0, 4, 0, 0), (1, 4, 2, 0.5), (2, 4, 4, 1), (0, 4, 5, 2)]
    lattice = WordLattice(lattice_of(*arcs, (3, 4, 7, 3), (0, 4, 8, 4)), words)
    assert runners_up(lattice, 3, 6) == [["wasikona", "pasikuna", "wasi kuna"]]
    assert runners_up(lattice, 2, 6) == [["wasikona", "pasikuna"]]


def test_kaldis_form_joins_the_parts_and_keeps_the_lms_share_apart():
    lm = compiled(estimate([["a", "b"], ["b", "ab"], ["a"]], 1, WORDS)).for_words(WORDS)
    first, second = (lattice_of((0, 1, 0, 0), (0, 1, 3, cost), (1, 2, NO_WORD, 0)) for cost in (1.5, 0))
    numbers = {0: 7, 3: 9}
    key, *rows, final, blank = lattice_lines("talk", [Part(first, 0, numbers, lm), Part(second, 25, numbers, None)])
    assert (key, final, blank) == ("talk", "5 0,0,", "")
    arcs = [(*map(int, row.split()[:3]), *row.split()[3].split(",")) for row in rows]
    assert [arc[:3] for arc in arcs] == [(0, 1, 7), (0, 1, 9), (1, 2, 0), (2, 3, 0), (3, 4, 7), (3, 4, 9), (4, 5, 0)]
    assert [len(arc[5].split("_")) for arc in arcs] == [10, 10, 10, 5, 10, 10, 10]
    graph, acoustic = np.array([arc[3:5] for arc in arcs], float).T
    assert graph + acoustic == pytest.approx([0, 1.501, 0, 0, 0, 0.001, 0], abs=1e-6)
    for word, path in ((0, [0, 2]), (3, [1, 2])):
        assert graph[path].sum() == pytest.approx(-lm.ngram.scores(lm.ids[[word]]).sum(), abs=1e-3)
