"""The steps of training and alignment, on plain NumPy arrays. Bad arguments raise `pyasr.InputError`.

Inputs may be of any numeric type and layout, and are never changed. The work is done in single precision.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.checks import Axes
from pyasr._base.errors import InputError
from pyasr._corpus.audio.reading import resampled
from pyasr._corpus.audio.samples import one_channel, whole_rate
from pyasr._features import Mfcc
from pyasr._features.choice import NARROW_BAND, WIDE_BAND
from pyasr._model.acoustic import SKIP
from pyasr._model.mixtures import Mixtures
from pyasr._model.questions import KEYS, STATE, STATES, Question, compile_questions
from pyasr._model.tokens import Token
from pyasr._model.tree import Tree
from pyasr._steps.transforms.mllr import MANY, Classes, adapt_means

__all__ = [
    "DecisionTree",
    "forward_backward",
    "grow_tree",
    "log_likelihoods",
    "mfcc",
    "mllr",
    "tree_statistics",
    "viterbi",
]

_SMALLEST_VARIANCE = 1e-20
_LARGEST_VALUE = 65535  # of an event
_FREE_KEYS = [key for key in range(KEYS) if key != STATE]  # the core knows only three values of STATE


def mfcc(samples: ArrayLike, rate: float) -> NDArray[np.float32]:
    """[frame, 16]: the cepstra that `train` starts from, every 10 ms.

    Args:
        samples: As for `Model.transcribe`.
        rate: Samples a second.
    """
    mono, rate = one_channel(samples), whole_rate(rate)
    front_end = Mfcc.robust(WIDE_BAND if rate >= WIDE_BAND else NARROW_BAND)
    return front_end.compute(resampled([mono], rate, front_end.rate))


def log_likelihoods(
    features: ArrayLike, means: ArrayLike, variances: ArrayLike, weights: ArrayLike
) -> NDArray[np.float32]:
    """[frame, mixture], under mixtures of diagonal Gaussians.

    Args:
        features: [frame, dim].
        means: [mixture, gaussian, dim].
        variances: [mixture, gaussian, dim].
        weights: [mixture, gaussian]. Pad with weights of zero.
    """
    axes = Axes()
    features = axes.floats("features", features, "frame dim")
    means = axes.floats("means", means, "mixture gaussian dim")
    variances = axes.floats("variances", variances, "mixture gaussian dim")
    weights = axes.floats("weights", weights, "mixture gaussian", 0, 1)
    if not np.allclose(weights.sum(axis=1), 1, atol=1e-3):
        raise InputError("each row of weights must add up to 1.")
    used, count = weights > 0, len(weights)
    spreads = Axes().floats("variances", variances[used], "gaussian dim", _SMALLEST_VARIANCE)
    starts = starts_of(used.sum(axis=1))
    mixtures = Mixtures(means[used], spreads, starts, np.arange(count), weights[used], np.zeros(count))
    return mixtures.core.log_likelihoods(features)


def viterbi(log_likelihoods: ArrayLike, transitions: ArrayLike) -> tuple[NDArray[np.int64], float]:
    """The state of each frame on the best path through a row of phones, and that path's log-likelihood.

    A path begins in the first state, and ends by moving past the last.

    Args:
        log_likelihoods: [frame, state], with three states for each phone in the order said.
        transitions: [state, 3]: the probabilities of staying, of going on and of skipping a state, which a phone's
            last state cannot.
    """
    tokens, _, scores = _core.hmm.viterbi(*_chain(log_likelihoods, transitions))
    score, durations = _found(scores), tokens[:, Token.DURATIONS].ravel()
    return np.arange(len(durations)).repeat(durations), score


def forward_backward(log_likelihoods: ArrayLike, transitions: ArrayLike) -> tuple[NDArray[np.float32], float]:
    """Posteriors [frame, state] and the log-likelihood of all paths together.

    Args:
        log_likelihoods: As for `viterbi`.
        transitions: As for `viterbi`.
    """
    frames, states, weights, _, scores = _core.hmm.forward_backward(*_chain(log_likelihoods, transitions), smallest=0)
    posteriors = np.zeros(np.shape(log_likelihoods), np.float32)
    posteriors[frames, states] = weights
    return posteriors, _found(scores)


def _chain(
    log_likelihoods: ArrayLike, transitions: ArrayLike
) -> tuple[_core.hmm.Hmms, _core.hmm.Pronunciations, _core.hmm.Utterances, _core.hmm.AlignOptions]:
    """One word of phones that all differ. Phone 0, the core's optional silence, gets a state that no path can take."""
    axes = Axes(move=3)
    scores = axes.floats("log_likelihoods", log_likelihoods, "frame state", -np.inf)
    moves = axes.floats("transitions", transitions, "state move", 0, 1)
    frames, states = scores.shape
    if states % STATES:
        raise InputError(f"there are {states} states, and each phone must have {STATES}.")
    if moves[STATES - 1 :: STATES, SKIP].any():
        raise InputError("a phone's last state cannot skip: transitions[2::3, 2] must be 0.")
    with np.errstate(divide="ignore"):
        weights = np.log(np.pad(moves, ((0, 1), (0, 0))))
    roots = np.append([states] * STATES, np.arange(states)).reshape(-1, STATES)
    phones, zero = np.arange(1, len(roots), dtype=np.int32), np.zeros(1, np.int32)
    word = starts_of([1], np.int32), starts_of([len(phones)], np.int32), phones, np.zeros(1, np.float32)
    scores = np.pad(scores, ((0, 0), (0, 1)), constant_values=-np.inf)
    return (
        _core.hmm.Hmms(Tree.of_leaves(roots).core, weights),
        _core.hmm.Pronunciations(*word),
        _core.hmm.Utterances(_core.hmm.Decodable.of_scores(scores), starts_of([frames]), zero, starts_of([1]), zero),
        _core.hmm.AlignOptions(beam=1e30, graph_weight=0),
    )


def _found(scores: np.ndarray) -> float:
    if not np.isfinite(scores[0]):
        raise InputError("no path leads through the states: there are too few frames, or a step is impossible.")
    return float(scores[0])


def tree_statistics(features: ArrayLike, events: ArrayLike) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """The distinct events in the order of their first frames, and for each a row of count, sums and squares.

    Args:
        features: [frame, dim].
        events: [frame, key]: up to seven integers that describe a frame, such as its phone, state and neighbours.
    """
    axes = Axes()
    features = axes.floats("features", features, "frame dim")
    events = axes.integers("events", events, "frame key", _LARGEST_VALUE)
    distinct, rows = _core.tree.distinct(_core_events(events))
    frames, weights = np.arange(len(rows), dtype=np.int32), np.ones(len(rows), np.float32)
    moments = _core.gmm.class_moments(features, frames, rows, weights, len(distinct))
    return distinct[:, _FREE_KEYS[: events.shape[1]]], moments


class DecisionTree:
    """What `grow_tree` returns. Node 0 is the root, and split i makes the nodes 2i + 1 (yes) and 2i + 2 (no)."""

    splits: NDArray[np.int32]  # a row is a node and the number of its question, in the order of growth
    gains: NDArray[np.float64]  # of log-likelihood, by each split
    _tree: Tree
    _keys: int

    def leaves(self, events: ArrayLike) -> NDArray[np.int32]:
        """The leaf of each event, seen or not. Leaves are numbered from 0, in the order of their nodes."""
        wide = _core_events(Axes(key=self._keys).integers("events", events, "event key", _LARGEST_VALUE))
        return self._tree.distributions(wide)


def grow_tree(
    events: ArrayLike,
    statistics: ArrayLike,
    questions: Sequence[tuple[int, Iterable[int]]],
    *,
    leaves: int,
    min_count: float = 1,
) -> DecisionTree:
    """Make the split that gains most, again and again.

    Args:
        events: The distinct events, as `tree_statistics` gives them.
        statistics: Their rows of count, sums and squares.
        questions: Each is a column of the events and a set of values.
        leaves: The most leaves.
        min_count: The fewest frames in a leaf.
    """
    axes = Axes()
    events = axes.integers("events", events, "event key", _LARGEST_VALUE)
    statistics = axes.floats("statistics", statistics, "event column")
    if statistics.shape[1] % 2 == 0 or statistics.shape[1] < 3 or statistics[:, 0].min() < 0:
        raise InputError("a row of statistics must be a count, the sums and as many squares.")
    splits = int(Axes().integers("leaves", [leaves], "one", 2**31 - 1)[0]) - 1
    if splits < 0 or not min_count > 0:
        raise InputError("leaves and min_count must be more than 0.")
    wide, starts = _core_events(events), np.zeros(len(events), np.int32)
    asked = [_question(each, events.shape[1]) for each in questions]
    criterion, grown = _core.tree.Likelihood(_core.tree.ADDED_VARIANCE), DecisionTree()
    grown.splits, grown.gains = _core.tree.grow(
        wide, statistics, starts, 1, compile_questions(asked), criterion, splits, min_count
    )
    root = Tree.of_leaves(np.zeros((_LARGEST_VALUE + 1, STATES), np.int32))
    grown._tree, grown._keys = root.split(grown.splits, asked).untied()[0], events.shape[1]
    return grown


def _core_events(events: np.ndarray) -> np.ndarray:
    if events.shape[1] > len(_FREE_KEYS):
        raise InputError(f"events may have {len(_FREE_KEYS)} columns, and have {events.shape[1]}.")
    wide = np.zeros((len(events), KEYS), np.int32)
    wide[:, _FREE_KEYS[: events.shape[1]]] = events
    return wide


def _question(given: tuple[int, Iterable[int]], keys: int) -> Question:
    try:
        key, values = given
        listed = list(values)
    except (TypeError, ValueError):
        raise InputError(f"a question is a column and a set of values, such as (0, {{1, 2}}), not {given!r}.") from None
    column = Axes().integers("a question's column", [key], "one", keys - 1)[0]
    members = Axes().integers("a question's set", listed, "value", _LARGEST_VALUE).tolist() if listed else []
    return Question(_FREE_KEYS[column], "", frozenset(members))


def mllr(
    means: ArrayLike,
    variances: ArrayLike,
    counts: ArrayLike,
    sums: ArrayLike,
    *,
    min_count: float = 250,
    prior_count: float = 500,
) -> NDArray[np.float32]:
    """Means [gaussian, dim], moved by the affine maps that best fit new speech, whether or not it reached them.

    Args:
        means: [gaussian, dim].
        variances: [gaussian, dim].
        counts: Each Gaussian's summed posteriors.
        sums: Each Gaussian's frames, weighted by them and summed.
        min_count: A class of neighbouring Gaussians with so many frames gets a map of its own.
        prior_count: So many frames draw a class's map towards its parent's.
    """
    axes = Axes()
    means = axes.floats("means", means, "gaussian dim")
    variances = axes.floats("variances", variances, "gaussian dim", _SMALLEST_VARIANCE)
    counts, sums = axes.floats("counts", counts, "gaussian", 0), axes.floats("sums", sums, "gaussian dim")
    if not (min_count > 0 and 0 <= prior_count < np.inf):
        raise InputError("min_count must be more than 0, and prior_count finite and at least 0.")
    return adapt_means(means, variances, counts, sums, Classes(min_count, prior_count, MANY.deepest))


def __dir__() -> list[str]:
    return __all__
