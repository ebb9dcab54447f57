"""The words of an open vocabulary in plain Python and NumPy, to hold the core against."""

import math
import unicodedata
from collections import Counter
from functools import cache, partial

import numpy as np

from pyasr._lattice.confusion_network import NOTHING
from pyasr._lattice.lattice import FROM, NO_WORD, TO, WORD, Lattice
from pyasr._lm import compiled, estimate

DISCOUNT, ORDER, LONGEST_WORD = 0.7, 8, 48
EDGE_FRAMES, PAUSE_FRAMES, SUREST = 6, 4, 12.0
BEAM, MOST_SPELLINGS = 4.0, 4
WORD_MODEL_WEIGHT, LETTER_BONUS, LONGEST_NO_WORD, SHORTEST_PAUSE = 0.5, 0.6, 2, 3

_decomposed = partial(unicodedata.normalize, "NFD")


class WordModel:
    def __init__(self, counts):
        total = sum(counts.values())
        self._known = {_decomposed(word): (count - DISCOUNT) / total for word, count in counts.items()}
        self._new = math.log(DISCOUNT * len(counts) / total)
        spelling = compiled(estimate(list(map(list, self._known)), ORDER))
        self._ngram, self._ids = spelling.ngram, {letter: number for number, letter in enumerate(spelling.words)}
        lengths = np.bincount([min(len(word), LONGEST_WORD) for word in self._known], minlength=LONGEST_WORD + 1)
        self._length_bonuses = _log_density(lengths / len(counts)) - _log_density(self._spelt_lengths())

    def may_start(self, piece):
        first = _decomposed(piece)[:1]
        is_letter = first != "" and unicodedata.category(first) in ("Ll", "Lu", "Lo")
        return is_letter or any(word[:1] == first for word in self._known)

    def score(self, word):
        word = _decomposed(word)
        ids = np.array([self._ids.get(letter, self._ids["<unk>"]) for letter in word], np.int32)
        spelt = (
            self._new + self._ngram.scores(ids).sum(dtype=float) + self._length_bonuses[min(len(word), LONGEST_WORD)]
        )
        return np.logaddexp(spelt, math.log(self._known[word])) if word in self._known else spelt

    def gap_odds(self, pieces):
        count = len(pieces)
        scores = np.full((count + 1, count + 1), -np.inf)
        for first in range(count):
            for end in range(first + 1, min(first + LONGEST_WORD, count) + 1):
                scores[first, end] = self.score("".join(pieces[first:end]))
        before, after = np.zeros((2, count + 1))
        for end in range(1, count + 1):
            before[end] = np.logaddexp.reduce(before + scores[:, end])
        for first in reversed(range(count)):
            after[first] = np.logaddexp.reduce(scores[first] + after)
        logs = np.minimum(before[1:count] + after[1:count] - after[0], -1e-9)
        return logs - np.log(-np.expm1(logs))

    def _spelt_lengths(self):
        letters = [number for letter, number in self._ids.items() if letter not in ("<s>", "</s>")]
        onward = cache(lambda state: [self._ngram.step(state, letter) for letter in letters])
        chances, shares = {self._ngram.start: 1.0}, []
        for _ in range(LONGEST_WORD):
            shares.append(sum(chance * math.exp(self._ngram.finish(state)) for state, chance in chances.items()))
            before, chances = chances, Counter()
            for state, chance in before.items():
                for score, after in onward(state):
                    chances[after] += chance * math.exp(score)
        return np.array([*shares, sum(chances.values())])


def _log_density(shares):
    logs = np.log1p(np.arange(LONGEST_WORD + 1))
    kernel = np.exp(-0.5 * ((logs[:, None] - logs) / 0.1) ** 2)
    return np.log((kernel / kernel.sum(axis=0)) @ shares + 0.002)


def edge_odds(word_edges, spans):
    """From a network's odds in each frame, and each piece's first and end frame."""
    sums = np.vstack([np.zeros(2), word_edges.cumsum(axis=0, dtype=float)])
    firsts, ends = np.rint(spans).astype(int).T
    firsts, ends = firsts.clip(max=len(word_edges) - 1), ends.clip(1, len(word_edges))
    counts = np.clip(ends - firsts, 1, EDGE_FRAMES)
    starting, ending = sums[firsts + counts, 0] - sums[firsts, 0], sums[ends, 1] - sums[ends - counts, 1]
    return np.column_stack([starting, ending]) / counts[:, None]


def space_features(words, pieces, searched, spans, word_edges):
    """[gap, weight of SpaceWeights]. `searched` is the search's own chance that each piece begins a word."""
    features = np.zeros((max(len(pieces) - 1, 0), 6))
    if len(features):
        pauses = np.clip((spans[1:, 0] - spans[:-1, 1]) / PAUSE_FRAMES, 0, 1)
        columns = [np.ones(len(pauses)), searched[1:], pauses, words.gap_odds(pieces).clip(-SUREST, SUREST)]
        if word_edges is not None:
            edges = edge_odds(word_edges, spans)
            columns += [edges[:-1, 1], edges[1:, 0]]
        features[:, : len(columns)] = np.column_stack(columns)
    return features


def space_odds(words, pieces, features, weights):
    """The log odds of a space in each gap."""
    return np.where(list(map(words.may_start, pieces[1:])), features @ weights, -np.inf)


def word_lattice(confusion, letters, space_odds, cost_of):
    """`cost_of` is None for letters that are no word. Also returns each node's place among the letters."""
    if not len(confusion.winners):
        return Lattice.empty(), [], np.zeros(1, int)
    parts, odds = _choices(confusion, letters), [np.inf, *space_odds.tolist(), np.inf]
    gaps = [gap for gap, own in enumerate(odds) if own > -BEAM]
    nodes = {gap: node for node, gap in enumerate(gaps)}
    into = [[] for _ in gaps]
    for start in gaps[:-1]:
        spellings = [(0.0, "")]
        for end in range(start + 1, len(odds)):
            spellings = _followed(spellings, parts[end - 1])
            if end in nodes:
                into[nodes[end]] += [(cost, nodes[start], text) for cost, text in spellings]
            if odds[end] > 0 and not (spellings := _followed(spellings, [(odds[end], "")])):
                break
    numbers = {}
    arcs, costs, reached = [], [], [0.0]
    for node, own in enumerate(into[1:], 1):
        offers = []
        for cost, start, text in own:
            # A space that the odds are against is paid for by the words that begin there.
            if (paid := cost + max(-odds[gaps[start]], 0)) < BEAM:
                word = NO_WORD if (more := cost_of(text)) is None else numbers.setdefault(text, len(numbers))
                offers.append((reached[start] + paid + (more or 0), start, word))
        offers.sort()
        reached.append(offers[0][0])
        arcs += [(start, node, word) for _, start, word in offers]
        costs += [total - reached[node] for total, _, _ in offers]
    edges = np.append(0, confusion.frames[confusion.winners, 1])
    frames = np.maximum.accumulate(np.rint(edges[gaps])).astype(np.int32)
    lattice = Lattice(frames, np.array(arcs, np.int32), np.array(costs, np.float32))
    return lattice, list(numbers), np.array(gaps)


def _choices(confusion, letters):
    """For each letter that leads its bin, with the bins beside it in which nothing leads."""
    costs = np.log(confusion.chances[confusion.starts[confusion.bins]] / confusion.chances)
    rows = np.flatnonzero(costs < BEAM)
    bins = {}
    for place, symbol, cost in zip(
        *(each[rows].tolist() for each in (confusion.bins, confusion.symbols, costs)), strict=True
    ):
        bins.setdefault(place, []).append((cost, "" if symbol == NOTHING else letters[symbol]))
    opens_word = (
        np.add.reduceat(
            confusion.chances * (confusion.symbols != NOTHING) * (confusion.begins_word - 0.5), confusion.starts[:-1]
        )
        > 0
    )
    drafted, places = confusion.bins[confusion.winners], np.arange(len(opens_word))
    owners = np.where(opens_word, np.searchsorted(drafted, places), np.searchsorted(drafted, places, "right") - 1)
    owners = np.maximum.accumulate(owners.clip(0, len(drafted) - 1)).tolist()
    parts = [[(0.0, "")] for _ in drafted]
    for place, own in bins.items():
        if own != [(0.0, "")]:
            parts[owners[place]] = _followed(parts[owners[place]], own)
    return parts


def _followed(before, after):
    both = [(cost + more, text + rest) for cost, text in before for more, rest in after if cost + more < BEAM]
    return both if len(after) == 1 else sorted(both, key=lambda choice: choice[0])[:MOST_SPELLINGS]


def open_words(confusion, letters, word_edges, model, weights, spelling_of):
    """The best words with their frames and letters, the lattice, its words' letters, the spaces and their features."""

    def cost_of(text):
        if len(text) <= LONGEST_NO_WORD and not spelling_of(text):
            return None
        return -WORD_MODEL_WEIGHT * model.score(text) - LETTER_BONUS * len(text)

    leading = [letters[symbol] for symbol in confusion.symbols[confusion.winners].tolist()]
    spans = confusion.frames[confusion.winners]
    features = space_features(model, leading, confusion.begins_word[confusion.winners], spans, word_edges)
    spaces = space_odds(model, leading, features, weights)
    lattice, words, gaps = word_lattice(confusion, letters, spaces, cache(cost_of))
    path, times = lattice.best_path(), _in_order(spans).tolist()
    best = [
        (spelling_of(words[word]) or words[word], times[first][0], times[end - 1][1], slice(first, end))
        for (first, end), word in zip(gaps[path[:, [FROM, TO]]].tolist(), path[:, WORD].tolist(), strict=True)
        if word != NO_WORD
    ]
    return best, lattice, words, spaces, features


def _in_order(spans):
    """Whole frames. Each is a mean over other paths than its neighbour's, so they may overlap, or miss each other."""
    firsts, ends = spans.T.astype(float)
    touching = np.flatnonzero(firsts[1:] - ends[:-1] < SHORTEST_PAUSE)
    firsts[touching + 1] = ends[touching] = (firsts[touching + 1] + ends[touching]) / 2
    # Each letter keeps a frame at least.
    steps = np.repeat(np.arange(len(spans)), 2) + np.tile([0, 1], len(spans))
    return (np.maximum.accumulate(np.rint(np.column_stack([firsts, ends]).ravel()) - steps) + steps).reshape(-1, 2)
