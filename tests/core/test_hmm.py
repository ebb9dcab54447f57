"""Viterbi and forward-backward against a list of every path."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

from pyasr import _core
from pyasr._core.hmm import Decodable

PHONES, STATES = 4, 3  # phone 0 is silence
WIDE_BEAM = 1e4


def ints(values):
    return np.array(values, np.int32)


def starts(lengths, kind=np.int64):
    return np.cumsum([0, *lengths]).astype(kind)


class RandomHmms:
    """A random tree about neighbours, word boundaries and the language, and random transitions with some skips."""

    def __init__(self, rng, context, skip_share):
        self.context = context
        self.keys = [2 + offset for offset in range(-context, context + 1) if offset] + [6, 7]
        self.members = rng.integers(0, 2, (len(self.keys), PHONES + 2), np.uint8)
        # Every state asks every question, so each pattern of answers has a distribution of its own.
        self.count = PHONES * STATES * 2 ** len(self.keys)
        self.moves = np.log(rng.dirichlet([2, 2, 2], self.count)).astype(np.float32)
        self.moves[rng.random(self.count) >= skip_share, 2] = -np.inf
        nodes, level = [], PHONES * STATES
        for question in range(len(self.keys)):
            below = len(nodes) + level
            nodes += [(question, below + 2 * i + 1, below + 2 * i) for i in range(level)]
            level *= 2
        nodes += [(-1, i, -1) for i in range(level)]
        roots = ints(range(PHONES * STATES)).reshape(PHONES, STATES)
        self.tree = _core.tree.Tree(roots, ints(nodes), _core.tree.Questions(ints(self.keys), self.members))
        self.core = _core.hmm.Hmms(self.tree, self.moves)

    def distributions(self, window, position, language):
        """`window` has the phones at offsets -2..2, with -1 for those out of reach."""
        event = [*window, None, position, language]
        answers = "".join(str(row[event[key]]) for key, row in zip(self.keys, self.members, strict=True))
        return [(window[2] * STATES + state) * 2 ** len(answers) + int(answers, 2) for state in range(STATES)]


@dataclass
class Path:
    weight: float  # of everything but the frames
    tokens: list  # phone, position, word, variant, frames in each state
    distributions: list  # one a frame
    moves: list  # made after each frame


@dataclass
class Case:
    hmms: RandomHmms
    lexicon: list  # each word's variants, as phones and a log probability
    words: list
    language: int
    table: np.ndarray  # [frame, distribution]
    silence: float = 0.3
    graph_weight: float = 1.7

    def pronunciations(self):
        variants = [variant for word in self.lexicon for variant in word]
        return _core.hmm.Pronunciations(
            starts(map(len, self.lexicon), np.int32),
            starts((len(phones) for phones, _ in variants), np.int32),
            ints([phone for phones, _ in variants for phone in phones]),
            np.array([weight for _, weight in variants], np.float32),
        )

    def arguments(self, tables=None, beam=WIDE_BEAM, mixtures=None):
        """For a shard that says the same words once for each table."""
        tables = [self.table] if tables is None else tables
        count = len(tables)
        frames = np.concatenate(tables)
        utterances = _core.hmm.Utterances(
            Decodable.of_scores(frames) if mixtures is None else Decodable.of_gaussians(mixtures, frames),
            starts(map(len, tables)),
            ints(self.words * count),
            starts([len(self.words)] * count),
            ints([self.language] * count),
        )
        options = _core.hmm.AlignOptions(beam=beam, silence_probability=self.silence, graph_weight=self.graph_weight)
        return self.hmms.core, self.pronunciations(), utterances, options

    def sayings(self):
        """Each choice of variants and pauses: its weight, and each phone's labels and distributions."""
        first_variants = starts(map(len, self.lexicon))
        pause = ([0], -1, -1)
        for choices in product(*(range(len(self.lexicon[word])) for word in self.words)):
            for pauses in product([False, True], repeat=len(self.words) + 1):
                weight = np.log(np.where(pauses, self.silence, 1 - self.silence)).sum()
                said = [pause] * pauses[0]
                for place, (word, choice) in enumerate(zip(self.words, choices, strict=True)):
                    phones, log_probability = self.lexicon[word][choice]
                    weight += log_probability
                    said += [(phones, place, first_variants[word] + choice)] + [pause] * pauses[place + 1]
                if said:
                    yield self.graph_weight * weight, list(self._in_context(said))

    def _in_context(self, said):
        padded = [[0], *(phones for phones, _, _ in said), [0]]
        for i, (phones, place, variant) in enumerate(said):
            visible = [-1, padded[i][-1], *phones, padded[i + 2][0], -1]
            reach = 0 if place < 0 else self.hmms.context
            for index, phone in enumerate(phones):
                window = [visible[index + 2 + offset] if abs(offset) <= reach else -1 for offset in range(-2, 3)]
                position = (index == 0) + 2 * (index == len(phones) - 1)
                yield (phone, position, place, variant), self.hmms.distributions(window, position, self.language)

    def paths(self):
        for weight, phones in self.sayings():
            chain = [distribution for _, states in phones for distribution in states]
            for durations in every_duration(len(phones), len(self.table)):
                distributions, moves = [], []
                for i, frames in enumerate(durations):
                    if frames:
                        distributions += [chain[i]] * frames
                        moves += [0] * (frames - 1) + [2 if i % STATES < 2 and not durations[i + 1] else 1]
                total = weight + self.hmms.moves[distributions, moves].sum(dtype=float)
                if total > -np.inf:
                    tokens = [[*labels, *durations[3 * i : 3 * i + 3]] for i, (labels, _) in enumerate(phones)]
                    yield Path(total, tokens, distributions, moves)

    def scores(self, paths):
        frames = np.arange(len(self.table))
        return np.array([path.weight + self.table[frames, path.distributions].sum(dtype=float) for path in paths])


@cache
def every_duration(phones, frames):
    """A phone is entered at its first state, and may skip one of the two others."""
    if phones == 0:
        return [] if frames else [()]
    own = product(range(1, frames + 1), range(frames), range(frames))
    fitting = [each for each in own if sum(each) <= frames and each[1] + each[2]]
    return [each + rest for each in fitting for rest in every_duration(phones - 1, frames - sum(each))]


def make_case(seed, context, lexicon, words, frames, skip_share=0.7):
    rng = np.random.default_rng(seed)
    hmms = RandomHmms(rng, context, skip_share)
    weighted = [[(phones, np.log(rng.uniform(0.1, 1))) for phones in word] for word in lexicon]
    return Case(hmms, weighted, words, int(rng.integers(-1, 2)), rng.normal(-5, 2, (frames, hmms.count)).astype("f4"))


def assert_like_brute_force(case, scale):
    paths = list(case.paths())
    tokens, token_starts, [best] = _core.hmm.viterbi(*case.arguments())
    frames, distributions, weights, moves, [total] = _core.hmm.forward_backward(*case.arguments(), scale, 0.0)
    assert token_starts.tolist() == [0, len(tokens)]
    if not paths:
        assert (best, total, len(tokens), len(frames), moves.sum()) == (-np.inf, -np.inf, 0, 0, 0)
        return 0
    scores = case.scores(paths)
    assert best == pytest.approx(scores.max(), abs=1e-3)
    assert tokens.tolist() in [paths[i].tokens for i in np.flatnonzero(scores > scores.max() - 1e-3)]
    assert total == pytest.approx(logsumexp(scale * scores), abs=1e-3)

    shares = np.exp(scale * scores - logsumexp(scale * scores))[:, None]
    visited = np.array([path.distributions for path in paths])
    expected, expected_moves, found = np.zeros(case.table.shape), np.zeros(moves.shape), np.zeros(case.table.shape)
    np.add.at(expected, (np.arange(len(case.table))[None], visited), shares)
    np.add.at(expected_moves, (visited, np.array([path.moves for path in paths])), shares)
    found[frames, distributions] = weights  # so a pair that is listed twice would lose weight
    np.testing.assert_allclose(found, expected, atol=1e-4)
    np.testing.assert_allclose(moves, expected_moves, atol=1e-4)
    return len(paths)


@pytest.mark.parametrize("context", [0, 1, 2])
@pytest.mark.parametrize(
    ("lexicon", "words", "frames", "skip_share"),
    [
        ([[[1]]], [], 6, 0.7),
        ([[[1], [2]], [[3], [2]]], [0, 1, 0], 8, 0.9),
        ([[[1, 2, 3], [2, 1]], [[3, 1], [2]]], [0, 1], 9, 0.9),
        ([[[1, 2, 3, 1, 2]]], [0], 12, 0.9),
        ([[[1], [2, 3]], [[2]]], [0, 1], 10, 0.0),
    ],
    ids=["no words", "one-phone words", "variants", "a long word", "no skips"],
)
def test_each_kind_of_transcript(context, lexicon, words, frames, skip_share):
    assert assert_like_brute_force(make_case(1, context, lexicon, words, frames, skip_share), scale=1.0) > 5


a_word = st.lists(st.lists(st.integers(1, PHONES - 1), min_size=1, max_size=3), min_size=1, max_size=2)
cases = st.builds(
    make_case,
    seed=st.integers(0, 1000),
    context=st.integers(0, 2),
    lexicon=st.lists(a_word, min_size=2, max_size=2),
    words=st.lists(st.integers(0, 1), min_size=1, max_size=2),
    frames=st.integers(4, 9),
)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(cases, st.sampled_from([1.0, 0.4]))
def test_any_transcript(case, scale):
    assert_like_brute_force(case, scale)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(cases)
def test_fewest_frames(case):
    def shortest(states):
        return 2 if np.isfinite(case.hmms.moves[states[:2], 2]).any() else 3

    expected = min(sum(shortest(states) for _, states in phones) for _, phones in case.sayings())
    said = ints(case.words), starts([len(case.words)]), ints([case.language])
    assert _core.hmm.fewest_frames(case.hmms.core, case.pronunciations(), *said).tolist() == [expected]


@pytest.fixture
def case():
    return make_case(3, 1, [[[1, 2], [3]], [[2]]], [0, 1], 20)


def test_utterances_of_a_shard_are_independent(case):
    tables = [case.table[:9], case.table[:0], case.table[9:11], case.table[11:]]
    tokens, token_starts, scores = _core.hmm.viterbi(*case.arguments(tables))
    alone = [_core.hmm.viterbi(*case.arguments([table])) for table in tables]
    assert [part.tolist() for part in np.split(tokens, token_starts[1:-1])] == [each[0].tolist() for each in alone]
    assert scores.tolist() == [each[2][0] for each in alone]
    frames, _, weights, moves, _ = _core.hmm.forward_backward(*case.arguments(tables), 1.0, 0.0)
    np.testing.assert_allclose(np.bincount(frames, weights), [1] * 9 + [0] * 2 + [1] * 9, atol=1e-5)
    assert moves.sum() == pytest.approx(18)


def test_a_beam_that_loses_every_path_is_widened(case):
    case.table[:, : case.hmms.count // PHONES] += 50  # the best path stays in the first silence to the end
    tokens, _, scores = _core.hmm.viterbi(*case.arguments(beam=0.01))
    assert np.isfinite(scores).all() and tokens[:, 4:].sum() == len(case.table)
    assert set(tokens[:, 2]) >= {0, 1}
    assert _core.hmm.forward_backward(*case.arguments(beam=0.01))[3].sum() == pytest.approx(len(case.table))


def test_mixtures_give_what_their_table_gives(case):
    rng, count = np.random.default_rng(0), case.hmms.count
    means, ones = rng.normal(size=(count, 3)).astype("f4"), np.ones((count, 3), "f4")
    mixtures = _core.gmm.Mixtures(means, ones, ints(range(count + 1)), ints(range(count)), np.ones(count, "f4"))
    features = rng.normal(size=(70, 3)).astype("f4")
    table = -0.5 * (((features[:, None] - means) ** 2).sum(axis=2) + 3 * np.log(2 * np.pi)).astype("f4")
    scored, looked_up = case.arguments([features], mixtures=mixtures), case.arguments([table])
    for search in (_core.hmm.viterbi, _core.hmm.forward_backward):
        assert search(*scored)[-1] == pytest.approx(search(*looked_up)[-1], rel=1e-5)


@pytest.mark.parametrize("search", [_core.hmm.viterbi, _core.hmm.forward_backward])
@pytest.mark.parametrize(
    "fault",
    [
        {"features": np.zeros(20, "f4")},
        {"features": np.zeros((20, 2), "f4")},
        {"frame_starts": starts([21])},
        {"frame_starts": starts([10, 10])},
        {"word_starts": starts([3])},
        {"words": ints([0, 2])},
        {"words": ints([-1, 0])},
        {"languages": ints([])},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_bad_utterances_raise(case, search, fault):
    hmms, pronunciations, _, options = case.arguments()
    sound = {"features": case.table, "frame_starts": starts([20]), "words": ints([0, 1]), "word_starts": starts([2])}
    given = {"languages": ints([0]), **sound, **fault}
    with pytest.raises(ValueError):
        search(hmms, pronunciations, _core.hmm.Utterances(Decodable.of_scores(given.pop("features")), **given), options)


def test_bad_models_and_settings_raise(case):
    for moves in (case.hmms.moves[1:], case.hmms.moves[:, :2].copy(), case.hmms.moves * np.nan):
        with pytest.raises(ValueError, match="transition"):
            _core.hmm.Hmms(case.hmms.tree, moves)
    with pytest.raises(ValueError, match="beam"):
        _core.hmm.viterbi(*case.arguments(beam=0))
    with pytest.raises(ValueError, match="scale"):
        _core.hmm.forward_backward(*case.arguments(), 0.0)
    with pytest.raises(ValueError, match="word_starts"):
        _core.hmm.fewest_frames(case.hmms.core, case.pronunciations(), ints([0]), starts([2]), ints([0]))
    for word in ([], [([], 0)], [([-1], 0)], [([PHONES], 0)], [([1], np.nan)]):
        case.lexicon[0] = word
        with pytest.raises(ValueError):
            _core.hmm.viterbi(*case.arguments())
