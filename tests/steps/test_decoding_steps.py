"""Ranks, leaf priors, the phone loop's tree, borrowed phones and confusions, on models small enough to work out."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import rankdata

import pyasr
from pyasr._core.hmm import Decodable
from pyasr._lexicon import Variant, Word
from pyasr._lexicon.nearest_letter import nearest_letter
from pyasr._library.inputs import Reader, Resources, inventory, map_phones, open_speech, transcribed
from pyasr._lm import uniform
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import CENTRE, LANGUAGE, POSITION, UNKNOWN, Question
from pyasr._model.scorer import GaussianScorer
from pyasr._model.tree import Tree
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.decode import ranks
from pyasr._steps.decode.dictionaries import AdaptedDictionary
from pyasr._steps.decode.leaf_prior import expected_frames, with_leaf_priors
from pyasr._steps.decode.phone_loop import without_word_boundaries
from pyasr._steps.decode.recognition import DecodingGraph, Grammar, Search
from pyasr._steps.port.confusions import choose_stand_ins, map_by_confusions
from pyasr._steps.shards import scores

UNITS = ("sil", "spn", "a", "m")
A, M = 2, 3


@pytest.fixture
def toy(source_model):
    """Monophones, but the first state of "a" asks a question: yes leads to leaf 12, and no to 13, the heavier."""

    def make(question):
        tree = Tree.monophones(4).split(np.array([[3 * A, 0]]), [question])
        tree.nodes[12:, 1] = 12, 13
        mixtures = Mixtures.single(np.arange(14.0)[:, None], np.ones((14, 1)), np.arange(14.0))
        transitions = np.tile(np.float32([0.5, 0.5, 0]), (14, 1))
        source = pyasr.Model.load(source_model)._saved.acoustic
        return replace(
            source, units=UNITS, unit_frames=np.ones(4), tree=tree, mixtures=mixtures, transitions=transitions
        )

    return make


def words_of(*spellings):
    return [Word(each, (Variant(tuple(each), tuple(each)),)) for each in spellings]


def grammar_of(model, *spellings):
    return Grammar(model, Vocabulary.of(words_of(*spellings), UNITS), uniform(spellings).for_words(spellings), UNKNOWN)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.integers(0, 10_000), min_size=1, max_size=80))
def test_any_counts_of_ranks_give_a_falling_distribution(counts):
    logs = ranks.smoothed_log_probabilities(np.array(counts, float))
    assert np.exp(logs).sum() == pytest.approx(1)
    assert np.isfinite(logs).all() and (np.diff(logs) <= 1e-12).all()


def test_a_power_law_of_ranks_is_recovered():
    truth = np.arange(1, 1001) ** -1.5
    truth /= truth.sum()
    logs = ranks.smoothed_log_probabilities(np.random.default_rng(0).multinomial(200_000, truth).astype(float))
    assert np.abs(logs - np.log(truth)).max() < 0.3


@pytest.mark.parametrize("most_in_memory", [10, 10_000])
def test_a_leafs_score_is_that_of_its_rank(most_in_memory, monkeypatch):
    monkeypatch.setattr(ranks, "MOST_SCORES_IN_MEMORY", most_in_memory)
    monkeypatch.setattr(scores, "BLOCK_SCORES", 40)
    means = np.float32([0, 3, 3, -2, 7, 0])
    frames = np.random.default_rng(0).normal(2, 4, (50, 1)).astype(np.float32)
    mixtures = Mixtures.single(means[:, None], np.ones((6, 1)), np.ones(6))
    table = ranks.RankScorer(GaussianScorer(mixtures), -np.arange(1, 7, dtype=np.float32)).scores(frames)
    assert isinstance(table, np.memmap) == (most_in_memory == 10)
    assert (table == -rankdata(np.abs(frames - means), "min", axis=1)).all()


def test_leaf_frequencies_follow_words_neighbours_and_durations(toy):
    model = toy(Question(CENTRE - 1, "is m", frozenset([M])))
    model.transitions[3 * M] = 0.75, 0.25, 0
    frames = expected_frames(grammar_of(model, "am", "ma", "m"))
    after_m = 1 / 3 + 1 / 3 * (1 - Search.silence_probability) * 2 / 3
    expected = [after_m * 2, (2 / 3 - after_m) * 2, 2 / 3 * 2, 4]
    assert frames[[12, 13, 3 * A + 1, 3 * M]] / frames[3 * M + 1] * 2 == pytest.approx(expected, rel=0.04)


def test_a_prior_in_the_transitions_scores_as_one_added_to_each_frame(toy):
    plain = grammar_of(toy(Question(CENTRE - 1, "is m", frozenset([M]))), "am", "ma")
    frames = np.arange(14.0) ** 3
    (weighted,) = with_leaf_priors([plain], [frames], 0.5)
    bonus = np.log(weighted.model.transitions[:, 0] / 0.5)
    smoothed = frames[6:] + 0.1 * frames[6:].mean()
    assert np.diff(bonus[6:]) == pytest.approx(0.5 * np.diff(np.log(smoothed)))
    assert bonus @ frames == pytest.approx(0, abs=1e-6) and not bonus[:6].any()

    def search(grammar, table):
        decoder = DecodingGraph(grammar.model, (grammar,)).decoders(Search(lm_weight=1, beam=1000))[0]
        return decoder.decode(Decodable.of_scores(table.astype(np.float32)), np.array([0, len(table)]))

    table = np.random.default_rng(1).normal(0, 3, (80, 14))
    folded, added = search(weighted, table), search(plain, table + bonus)
    assert len(folded[1]) and (folded[1] == added[1]).all()
    assert folded[2] == pytest.approx(added[2], abs=0.01)


@pytest.mark.parametrize(
    ("question", "yes"),
    [
        (Question(POSITION, "word start", frozenset([1, 3])), lambda left, right: left == 0),
        (Question(POSITION, "word end", frozenset([2, 3])), lambda left, right: right == 0),
        (Question(CENTRE + 2, "out of reach", frozenset([UNKNOWN])), lambda left, right: right == 0),
        (Question(CENTRE - 1, "is m", frozenset([M])), lambda left, right: left == M),
        (Question(CENTRE - 2, "not m", frozenset([UNKNOWN, A])), lambda left, right: False),
    ],
)
def test_in_a_phone_loop_only_pauses_are_word_boundaries(question, yes, toy):
    tree = without_word_boundaries(toy(question)).tree
    for left, right in product((0, A, M), repeat=2):
        event = np.array([[UNKNOWN, left, A, right, UNKNOWN, 0, 3, UNKNOWN]], np.int32)
        assert tree.distributions(event)[0] == (12 if yes(left, right) else 13)


def test_variants_take_their_languages_leaves_and_equal_ones_share_their_count(toy):
    model = toy(Question(LANGUAGE, "north", frozenset([0])))
    same = {"a": "a", "m": "m"}
    dictionary = AdaptedDictionary.of(model, words_of("ma", "m"), {0: same, 1: same})
    assert dictionary.origins == [(2, (0,)), (2, (1,)), (1, (0, 1))]
    for variant, leaf in zip(dictionary.words[0].variants, (12, 13), strict=True):
        unit = dictionary.model.units.index(variant.units[1])
        assert dictionary.model.tree.distributions(np.array([[0, 0, unit, 0, 0, 0, 0, UNKNOWN]], np.int32)) == [leaf]
    assert [dictionary.count([0, 0, 1, 2], language) for language in (0, 1)] == [{2: 2, 1: 0.5}, {2: 1, 1: 0.5}]


def test_a_phone_heard_everywhere_wins_only_its_own_and_rare_phones_keep_theirs():
    counts = np.array([[5000, 0, 0], [500, 400, 0], [500, 0, 400], [0, 0, 15]])
    stand_ins = {"ə": "ə", "y": "u", "ʊ": "u", "ɪ": "i"}
    assert choose_stand_ins(counts, list(stand_ins), ["ə", "i", "u"], stand_ins) == stand_ins | {"y": "i"}


def test_confusions_mend_a_wrong_stand_in(source_model, target_train):
    source, reader = pyasr.Model.load(source_model)._saved.acoustic, Reader(None, "ipa", None, False)
    lexicon = reader.lexicon(target_train.lexicon)
    items, _ = transcribed(reader.corpus(target_train.folder, need_text=True).utterances, lexicon, None, UNKNOWN)
    units = inventory([lexicon])
    right = map_phones(source, units, None, None)
    with open_speech(items, units, source.front_end, Resources(jobs=1)) as (speech, _):
        found = map_by_confusions(speech, source, units, right | {"s": "ʃ"})
    assert found | {"ɪ": "i"} == right


def test_a_missing_letter_loses_its_accent_or_goes_by_sound():
    counts = dict.fromkeys(("sil", "spn", "а", "е", "и", "п", "с", "м"), 1000.0)
    assert [nearest_letter(letter, counts) for letter in ("й", "б", "з", "м", "spn")] == ["и", "п", "с", "м", "spn"]
