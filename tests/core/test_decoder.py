"""The beam search, against an exhaustive search that shares no code with it."""

import gc
import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._core.decoder import Decoder, Network, SearchOptions
from pyasr._core.gmm import Mixtures
from pyasr._core.hmm import Decodable, Hmms, Pronunciations
from pyasr._core.lm import ArpaParser, Ngram
from pyasr._core.tree import Questions, Tree
from pyasr._lattice.lattice import Lattice, n_best

PHONES, STATES, SILENCE = 4, 3, 0
POSITION_KEY, LANGUAGE_KEY, LANGUAGE = 6, 7, 1
GOES_ON, CONTINUED = 1, 2  # the joints of a piece of a word: at its start, at its end
NO_PRUNING = {"beam": math.inf, "word_beam": math.inf, "max_active": 2**30}


def ints(values):
    return np.array(values, np.int32)


def pronunciations(variants, log_probabilities=None):
    """From (word, phones) pairs, in order of word."""
    words = [word for word, _ in variants]
    return Pronunciations(
        ints(np.searchsorted(words, np.arange(len(set(words)) + 1))),
        ints(np.cumsum([0] + [len(phones) for _, phones in variants])),
        ints([phone for _, phones in variants for phone in phones]),
        np.array([0] * len(variants) if log_probabilities is None else log_probabilities, np.float32),
    )


def decode(network, table, **options):
    starts = np.array([0, len(table)])
    _, words, scores, complete, _ = Decoder(network, SearchOptions(**options)).decode(
        Decodable.of_scores(table.astype(np.float32)), starts
    )
    return words.tolist(), scores[0], complete[0]


class RandomHmms:
    def __init__(self, rng, context, skips):
        self.context = context
        self.keys = [*range(2 - context, 3 + context), POSITION_KEY, LANGUAGE_KEY] * 3
        self.members = rng.random((len(self.keys), PHONES + 1)) < 0.5
        self.nodes, self.distributions = [], 0
        self.roots = [[self._grow(rng, 3) for _ in range(STATES)] for _ in range(PHONES)]
        self.transitions = np.log(rng.dirichlet([2, 2, 2], self.distributions)).astype(np.float32)
        self.transitions[rng.random(self.distributions) >= skips, 2] = -np.inf

    def _grow(self, rng, depth):
        node = len(self.nodes)
        self.nodes.append((-1, self.distributions, -1))
        if depth == 0 or rng.random() < 0.3:
            self.distributions += 1
        else:
            self.nodes[node] = (rng.integers(len(self.keys)), self._grow(rng, depth - 1), self._grow(rng, depth - 1))
        return node

    def compile(self):
        questions = Questions(ints(self.keys), self.members.astype(np.uint8))
        return Hmms(Tree(ints(self.roots), ints(self.nodes), questions), self.transitions)

    def spell(self, phones, left, right, joints=0):
        """The distributions of each phone of a word, or of a piece. A phone out of reach is -1."""
        padded = [-1, left, *phones, right, -1]
        for index, phone in enumerate(phones):
            is_first = index == 0 and not joints & GOES_ON
            position = is_first + 2 * (index == len(phones) - 1 and not joints & CONTINUED)
            event = [*padded[index : index + 5], None, position, LANGUAGE]
            yield tuple(self._distribution(root, event) for root in self.roots[phone])

    def _distribution(self, node, event):
        question, yes, no = self.nodes[node]
        if question < 0:
            return yes
        return self._distribution(yes if self.members[question, event[self.keys[question]]] else no, event)


class RandomLm:
    """Not normalized, so backing off often scores higher than the n-gram that forbids it."""

    def __init__(self, rng, words, order):
        self.order = order
        vocabulary = [*words, "</s>"]
        levels = [[("<s>",), *((word,) for word in vocabulary)]]
        for _ in range(order - 1):
            longer = [(*gram, word) for gram in levels[-1] if gram[-1] != "</s>" for word in vocabulary]
            levels.append([gram for gram in longer if rng.random() < 0.35])
        self.scores = {gram: rng.uniform(-2, -0.1) for level in levels for gram in level}
        self.backoffs = {gram: rng.uniform(-1, 0.3) for level in levels[:-1] for gram in level if gram[-1] != "</s>"}
        self.levels = levels

    def compile(self):
        lines = ["\\data\\", *(f"ngram {n}={len(level)}" for n, level in enumerate(self.levels, 1))]
        for n, level in enumerate(self.levels, 1):
            lines += ["", f"\\{n}-grams:"]
            lines += [f"{self.scores[gram]}\t{' '.join(gram)}\t{self.backoffs.get(gram, '')}".strip() for gram in level]
        parser = ArpaParser()
        parser.feed("\n".join([*lines, "", "\\end\\", ""]))
        return parser.finish()

    def _log10(self, gram):
        return self.scores[gram] if gram in self.scores else self.backoffs.get(gram[:-1], 0) + self._log10(gram[1:])

    def sentence(self, words):
        padded = ("<s>", *words, "</s>")
        ends = range(2, len(padded) + 1)
        return math.log(10) * sum(self._log10(padded[max(0, end - self.order) : end]) for end in ends)


class RandomTask:
    """Few phones, so that shared prefixes, homophones and words inside words are common."""

    def __init__(self, seed, context=1, order=2, skips=0.7, longest=4, pieces=False):
        self.rng = rng = np.random.default_rng(seed)
        self.hmms = RandomHmms(rng, context, skips)
        self.lm = RandomLm(rng, list("abcde"), order)
        self.lm_words = [*"abcde", rng.choice(list("abcde"))]
        self.variants = [
            (word, tuple(rng.choice(PHONES, rng.integers(1, longest + 1), p=[0.05, 0.5, 0.3, 0.15]).tolist()))
            for word in range(len(self.lm_words))
            for _ in range(1 + (rng.random() < 0.3))
        ]
        self.log_probabilities = rng.uniform(-1.5, 0, len(self.variants))
        self.weights = {
            "lm_weight": rng.choice([0, 0.5, 1, 2]),
            "word_penalty": rng.uniform(-4, 1),
            "silence_probability": rng.choice([0, 0.2, 0.5, 0.7, 1]),
        }
        self.joints = [0] * len(self.lm_words)
        if pieces:
            self.joints = rng.permutation([GOES_ON, CONTINUED, *rng.integers(4, size=len(self.lm_words) - 2)]).tolist()
            self.variants = [(word, tuple(phone or 1 for phone in phones)) for word, phones in self.variants]
        spellings, lm = self.lm.compile()
        lm_words = ints([spellings.index(word) for word in self.lm_words])
        lexicon = pronunciations(self.variants, self.log_probabilities)
        self.network = Network(
            self.hmms.compile(), lexicon, lm, lm_words, LANGUAGE, ints(self.joints if pieces else [])
        )

    def joints_of(self, variant):
        return 0 if variant is None else self.joints[self.variants[variant][0]]

    def table(self, frames):
        return self.rng.normal(-5, 4, (frames, self.hmms.distributions)).astype(np.float32)

    def paths(self, phones_left, path=()):
        """Every sequence of variants and silences (None) of at most so many phones."""
        yield path
        if phones_left > 0 and path[-1:] != (None,):
            yield from self.paths(phones_left - 1, (*path, None))
        for variant, (_, phones) in enumerate(self.variants):
            if len(phones) <= phones_left:
                yield from self.paths(phones_left - len(phones), (*path, variant))

    def prior(self, path):
        spoken = [variant for variant in path if variant is not None]
        joints = [0, *map(self.joints_of, path), 0]
        if any(bool(left & CONTINUED) != bool(right & GOES_ON) for left, right in itertools.pairwise(joints)):
            return -math.inf
        words = sum(not self.joints_of(variant) & GOES_ON for variant in spoken)
        silences, probability = path.count(None), self.weights["silence_probability"]
        junctions = probability**silences * (1 - probability) ** (words + 1 - silences)
        if junctions == 0:
            return -math.inf
        sentence = self.lm.sentence([self.lm_words[self.variants[variant][0]] for variant in spoken])
        total = sentence + self.log_probabilities[spoken].sum() + math.log(junctions)
        return self.weights["lm_weight"] * total - self.weights["word_penalty"] * words


class Exhaustive:
    def __init__(self, task, table):
        self.task, self.table = task, table
        self.spans = cache(self._spans)

    def _spans(self, hmm):
        """The best score of the HMM from each frame to each later one."""
        frames = len(self.table)
        moves = np.full((STATES, STATES + 2), -np.inf)
        for state, distribution in enumerate(hmm):
            moves[state, state : state + 3] = self.task.hmms.transitions[distribution]
        spans = np.full((frames + 1, frames + 1), -np.inf)
        inside = np.full((frames + 1, STATES), -np.inf)
        for frame in range(frames):
            inside[frame, 0] = 0
            moved = ((inside + self.table[frame, list(hmm)])[:, :, None] + moves).max(axis=1)
            inside, spans[:, frame + 1] = moved[:, :STATES], moved[:, STATES]
        return spans

    def score(self, path, ends=None):
        """The best score of a path, whose items may be held to end at given frames."""
        frames = np.arange(len(self.table) + 1)
        spoken = [(SILENCE,) if variant is None else self.task.variants[variant][1] for variant in (None, *path, None)]
        reached = np.where(frames == 0, self.task.prior(path), -np.inf)
        for index, variant in enumerate(path if reached[0] > -math.inf else ()):
            contexts = (-1, -1) if variant is None else (spoken[index][-1], spoken[index + 2][0])
            for hmm in self.task.hmms.spell(spoken[index + 1], *contexts, self.task.joints_of(variant)):
                reached = (reached[:, None] + self.spans(hmm)).max(axis=0)
            if ends is not None:
                reached[frames != ends[index]] = -np.inf
        return reached[-1]

    def best_score(self):
        return max(map(self.score, self.task.paths(len(self.table) // 2)))

    def score_of_words(self, words):
        path, ends = [], [0]
        for _, variant, first, end in [*words, (None, None, len(self.table), None)]:
            if first > ends[-1]:
                path, ends = [*path, None], [*ends, first]
            if variant is not None:
                path, ends = [*path, variant], [*ends, end]
        return self.score(tuple(path), ends[1:])


def check_against_exhaustive(task, frames, **options):
    table = task.table(frames)
    oracle = Exhaustive(task, table)
    words, score, complete = decode(task.network, table, **task.weights, **NO_PRUNING, **options)
    best = oracle.best_score()
    assert complete == (best > -math.inf)
    if complete:
        assert score == pytest.approx(best, abs=1e-3)
        assert oracle.score_of_words(words) == pytest.approx(best, abs=1e-3)
        assert all(task.variants[variant][0] == word for word, variant, _, _ in words)


@pytest.mark.parametrize(("context", "order"), list(itertools.product([0, 1, 2], [1, 2, 3])))
@settings(derandomize=True, deadline=None, max_examples=12, database=None)
@given(seed=st.integers(0, 2**32), skips=st.sampled_from([0.7, 1, 0]), frames=st.integers(8, 11))
def test_equals_exhaustive_search(context, order, seed, skips, frames):
    check_against_exhaustive(RandomTask(seed, context, order, skips), frames)


@pytest.mark.parametrize(("context", "longest"), list(itertools.product([0, 1, 2], [1, 3])))
def test_pieces_of_words_equal_exhaustive_search(context, longest):
    for seed in range(10):
        check_against_exhaustive(RandomTask(seed, context, 3, 1, longest, pieces=True), frames=7 if longest == 1 else 9)


@pytest.mark.parametrize(("context", "seed"), list(itertools.product([0, 1], [0, 1, 3, 4])))
def test_pieces_score_as_the_whole_words_that_they_make(context, seed):
    """With triphones, a joint leaves no trace in the acoustics."""
    task = RandomTask(seed, context, order=3, pieces=True)
    task.weights |= {"lm_weight": 0, "word_penalty": 0, "silence_probability": 0.5}
    table = task.table(80)
    pieces, score, complete = decode(task.network, table, **task.weights, **NO_PRUNING)
    words = []
    for word, variant, _, _ in pieces:
        words.append((words.pop() if task.joints[word] & GOES_ON else ()) + task.variants[variant][1])
    assert complete and len(words) < len(pieces)
    lexicon = pronunciations(list(enumerate(words)))
    whole = Network(task.hmms.compile(), lexicon, Ngram.uniform(len(words) + 1), ints(range(len(words))), LANGUAGE)
    assert decode(whole, table, **task.weights, **NO_PRUNING)[1] == pytest.approx(score, abs=1e-2)


@pytest.mark.parametrize(
    ("joints", "message"), [([0], "one item a word"), ([0, 4], "a joint is"), ([0, CONTINUED], "hold a silence")]
)
def test_bad_joints_raise(joints, message):
    lexicon = pronunciations([(0, (1,)), (1, (2, SILENCE))])
    with pytest.raises(ValueError, match=message):
        Network(monophones(), lexicon, Ngram.uniform(3), ints([0, 1]), LANGUAGE, ints(joints))


@pytest.mark.parametrize(("context", "seed"), list(itertools.product([0, 1, 2], range(3))))
def test_phone_loop_equals_exhaustive_search(context, seed):
    check_against_exhaustive(RandomTask(seed, context, order=3, skips=1, longest=1), frames=7)


@pytest.mark.parametrize(("frames", "seed"), list(itertools.product([0, 1, 2], range(6))))
def test_shortest_utterances(frames, seed):
    check_against_exhaustive(RandomTask(seed), frames)


@pytest.mark.parametrize(("context", "seed"), list(itertools.product([0, 1, 2], range(6))))
def test_no_alignment_of_the_result_beats_its_score_on_longer_input(context, seed):
    task = RandomTask(seed, context, order=3, longest=6)
    table = task.table(60)
    words, score, complete = decode(task.network, table, **task.weights, **NO_PRUNING)
    assert complete
    assert Exhaustive(task, table).score_of_words(words) == pytest.approx(score, abs=1e-2)


@pytest.mark.parametrize("limit", [{"beam": 8}, {"word_beam": 0.01}, {"max_active": 5}])
def test_each_limit_prunes_and_leaves_a_real_path(limit):
    losses = []
    for seed in range(12):
        task = RandomTask(seed)
        table = task.table(50)
        _, best, _ = decode(task.network, table, **task.weights, **NO_PRUNING)
        words, score, complete = decode(task.network, table, **task.weights, **NO_PRUNING | limit)
        if complete:
            assert score <= Exhaustive(task, table).score_of_words(words) + 1e-2
            losses.append(best - score)
    assert min(losses) > -1e-2
    assert max(losses) > 1


@pytest.mark.parametrize("skips", [0, 0.7, 1])
@pytest.mark.parametrize("seed", range(4))
def test_acoustic_lookahead_alone_changes_no_result(seed, skips):
    check_against_exhaustive(RandomTask(seed, skips=skips), 10, acoustic_lookahead=4)


def test_acoustic_lookahead_prunes_by_the_last_fit_too():
    """The right word falls 1 behind in each of 6 frames, and then gains 2 in each."""
    network = Network(monophones(), pronunciations([(0, (1, 2)), (1, (3, 1))]), Ngram.uniform(2), ints([0, 1]))
    table = np.full((18, PHONES, STATES), -100.0)
    table[:6, 1], table[:6, 3] = -1, 0
    table[6:, 2], table[6:, 1] = 0, -2

    def first_word(**options):
        return decode(network, table.reshape(18, -1), silence_probability=0, lm_weight=1, **options)[0][0][0]

    assert first_word(beam=8) == 0
    assert first_word(beam=8, acoustic_lookahead=4) == 1  # 6 behind, and 4 more in prospect
    assert first_word(beam=11, acoustic_lookahead=4) == 0
    assert first_word(beam=13, acoustic_lookahead=50) == 0  # it is within half the beam


def test_a_busy_frame_loses_the_edge_of_the_beam():
    """The right word falls 90 behind at first, with a look-ahead too small to matter."""
    network = Network(monophones(), pronunciations([(0, (1, 2)), (1, (3, 1))]), Ngram.uniform(2), ints([0, 1]))
    table = np.full((18, PHONES, STATES), -1000.0)
    table[:6, 1], table[:6, 3] = -15, 0
    table[6:, 2], table[6:, 1] = 0, -20

    def first_word(**options):
        options = {"beam": 100, "max_active": 4, "acoustic_lookahead": 1e-3, "silence_probability": 0} | options
        return decode(network, table.reshape(18, -1), lm_weight=1, **options)[0][0][0]

    assert first_word() == 1
    assert first_word(max_active=20) == first_word(acoustic_lookahead=0) == first_word(beam=120) == 0


def lattice_of(task, table, lattice_beam, **options):
    options = SearchOptions(**task.weights, **NO_PRUNING | options, lattice_beam=lattice_beam)
    found = Decoder(task.network, options).decode(Decodable.of_scores(table), np.array([0, len(table)]))
    return found[1].tolist(), found[2][0], found[4][0] and Lattice(*found[4][0])


def test_a_lattice_has_real_paths_and_nearly_always_the_second_best():
    seconds = []
    for seed in range(25):
        task = RandomTask(seed, context=seed % 3, order=2 + seed % 2, skips=1, pieces=seed % 4 == 0)
        table = task.table(9)
        oracle, exact = Exhaustive(task, table), {}
        for path in task.paths(4):
            words = tuple(task.variants[variant][0] for variant in path if variant is not None)
            exact[words] = max(exact.get(words, -math.inf), oracle.score(path))
        if (best := max(exact.values())) == -math.inf:
            continue
        paths = n_best(lattice_of(task, table, 15)[2], 50)
        assert exact[paths[0].words] == pytest.approx(best, abs=1e-3)
        assert all(exact[path.words] >= best - path.cost - 1e-3 for path in paths)
        if (behind := best - sorted(exact.values())[-2]) < 14:
            seconds.append(len(paths) > 1 and paths[1].cost == pytest.approx(behind, abs=1e-3))
    assert len(seconds) > 15 and np.mean(seconds) > 0.8


@pytest.mark.parametrize("seed", range(4))
def test_a_lattice_changes_no_result_and_outlives_the_collection_of_traces(seed):
    task = RandomTask(seed, order=3)
    table = task.table(6000)
    words, score, lattice = lattice_of(task, table, 6, beam=30)
    assert lattice_of(task, table, 0, beam=30) == (words, score, None)
    assert list(n_best(lattice, 1)[0].words) == [word for word, *_ in words]
    assert (lattice.frames[0], lattice.frames[-1]) == (0, len(table))
    assert 0 < lattice.costs.max() < 6


def test_emptying_the_cache_changes_nothing():
    task = RandomTask(3, context=2, order=3)
    table = task.table(200)
    options = task.weights | NO_PRUNING
    assert decode(task.network, table, **options, cache_size=1) == decode(task.network, table, **options)


def test_a_wide_node_unfolds_further_for_a_better_path():
    """Words share their first phone. The rarest is out of reach during a false start, and is then spoken."""
    phones, count = 30, 28
    words = [(word, (1, word + 2)) for word in range(count)]
    lexicon = pronunciations(words, [0] * (count - 1) + [-12])
    network = Network(monophones(phones), lexicon, Ngram.uniform(count + 1), ints(range(count)))
    table = np.full((12, phones * STATES), -100.0)
    table[range(12), states_of([SILENCE, 1, phones - 1, SILENCE])] = 0
    table[range(3), states_of([1])] = -5
    table[3, STATES + 2] = 0
    assert decode(network, table, lm_weight=1, beam=25)[0] == [[count - 1, count - 1, 3, 9]]


def test_utterances_and_threads_are_independent():
    task = RandomTask(4)
    table, starts = task.table(150), np.array([0, 40, 40, 41, 100, 150])
    options = task.weights | {"beam": 20, "max_active": 30}
    word_starts, words, scores, complete, _ = Decoder(task.network, SearchOptions(**options)).decode(
        Decodable.of_scores(table), starts
    )
    with ThreadPoolExecutor(3) as pool:
        alone = list(pool.map(lambda part: decode(task.network, part, **options), np.split(table, starts[1:-1])))
    together = [part.tolist() for part in np.split(words, word_starts[1:-1])]
    assert list(zip(together, scores, complete, strict=True)) == alone


def test_mixtures_decode_as_their_log_likelihoods_do():
    task = RandomTask(5)
    count, dim = task.hmms.distributions, 3
    means, features = (task.rng.normal(0, 2, (rows, dim)).astype(np.float32) for rows in (count, 70))
    mixtures = Mixtures(means, np.ones_like(means), ints(range(count + 1)), ints(range(count)), np.ones(count, "f4"))
    table = -0.5 * (((features[:, None] - means) ** 2).sum(axis=2) + dim * math.log(2 * math.pi))
    starts, options = np.array([0, 33, 33, 70]), SearchOptions(**task.weights)
    _, words, scores, *_ = Decoder(task.network, options).decode(Decodable.of_gaussians(mixtures, features), starts)
    _, expected_words, expected_scores, *_ = Decoder(task.network, options).decode(
        Decodable.of_scores(table.astype(np.float32)), starts
    )
    assert words.tolist() == expected_words.tolist()
    assert scores == pytest.approx(expected_scores, abs=1e-2)
    with pytest.raises(ValueError):
        Decoder(task.network, options).decode(Decodable.of_gaussians(mixtures, features[:, :2]), starts)


def monophones(phones=PHONES):
    """Distribution 3 * phone + state, with no skips."""
    count = phones * STATES
    questions = Questions(ints([]), np.zeros((0, 2), np.uint8))
    tree = Tree(ints(range(count)).reshape(phones, STATES), ints([(-1, leaf, -1) for leaf in range(count)]), questions)
    return Hmms(tree, np.tile(np.float32([math.log(0.5), math.log(0.5), -math.inf]), (count, 1)))


WORDS = [(0, (1, 2)), (1, (2, 3, 1)), (2, (3,))]


@pytest.fixture
def network():
    built = Network(monophones(), pronunciations(WORDS), Ngram.uniform(4), ints([0, 1, 2]))
    gc.collect()  # the network alone must keep its parts alive
    return built


def states_of(phones):
    return [STATES * phone + state for phone in phones for state in range(STATES)]


def speak(phones):
    """One clear frame a state."""
    return np.where(np.eye(PHONES * STATES, dtype=bool)[states_of(phones)], -50.0, -90.0)


def test_long_input_keeps_its_words_and_its_precision(network):
    spoken = np.random.default_rng(0).integers(len(WORDS), size=20_000).tolist()
    table = speak([phone for word in spoken for phone in (*WORDS[word][1], SILENCE)])
    words, score, complete = decode(network, table, lm_weight=1, **NO_PRUNING)
    assert complete
    assert [word for word, *_ in words] == spoken
    assert words[-1][3] == len(table) - STATES
    assert score == pytest.approx(len(table) * (math.log(0.5) - 50) + (len(spoken) + 1) * math.log(0.5 / 4), abs=1)


def test_speech_cut_inside_a_word_gives_a_partial_result(network):
    words, score, complete = decode(network, speak([1, 2, SILENCE, 2, 3])[:-1], lm_weight=1, beam=20)
    assert (words, complete) == ([[0, 0, 0, 6], [1, 1, 9, 14]], False)
    assert math.isfinite(score)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_a_frame_with_no_finite_score_gives_no_finite_result(network, value):
    table = speak([1, 2, 3, 1, 2])
    table[7] = value
    assert not math.isfinite(decode(network, table, max_active=2)[1])


def test_an_empty_lexicon_gives_silence():
    network = Network(monophones(), pronunciations([]), Ngram.uniform(1), ints([]))
    assert decode(network, speak([1, 2]))[::2] == ([], True)


@pytest.mark.parametrize(
    ("words", "lm_words", "message"),
    [
        (WORDS, [0, 1], "one item a word"),
        (WORDS, [0, 1, 4], "language model lacks"),
        (WORDS, [0, -1, 2], "language model lacks"),
        (WORDS, [[0, 1, 2]], "one dimension"),
        ([(0, (1, PHONES))], [0], "tree lacks"),
    ],
)
def test_a_bad_network_raises(words, lm_words, message):
    with pytest.raises(ValueError, match=message):
        Network(monophones(), pronunciations(words), Ngram.uniform(4), ints(lm_words))


@pytest.mark.parametrize(
    ("shape", "starts", "message"),
    [
        ((5, 11), [0, 5], "no score"),
        ((5,), [0, 5], "two dimensions"),
        *(((5, 12), starts, "starts") for starts in ([], [0, 6], [1, 5], [0, 4, 3, 5])),
    ],
)
def test_bad_features_raise(network, shape, starts, message):
    with pytest.raises(ValueError, match=message):
        Decoder(network, SearchOptions()).decode(
            Decodable.of_scores(np.zeros(shape, np.float32)), np.array(starts, np.int64)
        )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("beam", 0),
        ("beam", math.nan),
        ("max_active", 0),
        ("lattice_beam", -1),
        ("acoustic_lookahead", -1),
        ("acoustic_lookahead", math.inf),
        ("lm_weight", -1),
        ("word_penalty", math.inf),
        ("silence_probability", 1.5),
    ],
)
def test_bad_options_raise(network, name, value):
    with pytest.raises(ValueError, match=name):
        decode(network, speak([3]), **{name: value})
