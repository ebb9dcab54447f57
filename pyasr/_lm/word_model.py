"""How likely any string of letters is as a word, and so where a row of letters parts into words.

A known word has its discounted count, and a new one is spelt by an n-gram over the distinct words: the Pitman-Yor model
of Mochihashi et al., Bayesian unsupervised word segmentation with nested Pitman-Yor language modeling, with one
table a word. As there, the n-gram's lengths are corrected to those of real words.
"""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from random import Random

import numpy as np

from pyasr._lm.arpa import compiled
from pyasr._lm.kneser_ney import estimate

DISCOUNT = 0.7
ORDER = 5
LONGEST_WORD = 48  # pieces
DRAWN_WORDS = 1000
MOST_SPELT = 20_000  # the commonest words, from which the n-gram learns


class WordModel:
    def __init__(self, counts: Mapping[str, int]) -> None:
        total = sum(counts.values())
        self._known = {_decomposed(word): (count - DISCOUNT) / total for word, count in counts.items()}
        self._new = math.log(DISCOUNT * len(counts) / total)
        self._firsts = {word[:1] for word in self._known}
        commonest = sorted(self._known, key=lambda word: -self._known[word])[:MOST_SPELT]
        self._spelling = compiled(estimate([list(word) for word in commonest], ORDER))
        self._ids = {letter: number for number, letter in enumerate(self._spelling.words)}
        self._steps: dict[tuple[int, str], tuple[float, int, float]] = {}
        self.length_bonuses = (_log_density(list(map(len, commonest))) - _log_density(self._drawn_lengths())).tolist()

    def may_start(self, piece: str) -> bool:
        """A mark of length or tone, or an apostrophe, starts no word unless a known word shows that it can."""
        first = _decomposed(piece)[:1]
        return first in self._firsts or (first != "" and unicodedata.category(first) in ("Ll", "Lu", "Lo"))

    def knows(self, word: str) -> bool:
        return _decomposed(word) in self._known

    def score(self, word: str) -> float:
        """Its log probability."""
        word, state, total = _decomposed(word), self._spelling.ngram.start, self._new
        ending = 0.0
        for letter in word:
            score, state, ending = self._steps.get((state, letter)) or self._step(state, letter)
            total += score
        spelt = total + ending + self.length_bonuses[min(len(word), LONGEST_WORD)]
        return float(np.logaddexp(spelt, math.log(self._known[word]))) if word in self._known else spelt

    def gap_odds(self, pieces: Sequence[str]) -> np.ndarray:
        """The log odds that a word ends between each two pieces, over all ways to cut the row."""
        scores, count = self.word_scores(pieces), len(pieces)
        before, after = np.full((2, count + LONGEST_WORD + 1), -np.inf)
        before[0] = after[count] = 0
        for first, own in enumerate(scores):
            ends = before[first + 1 : first + 1 + LONGEST_WORD]
            np.logaddexp(ends, before[first] + own, out=ends)
        for first in reversed(range(count)):
            after[first] = np.logaddexp.reduce(scores[first] + after[first + 1 : first + 1 + LONGEST_WORD])
        logs = np.minimum(before[1:count] + after[1:count] - after[0], -1e-9)
        return logs - np.log(-np.expm1(logs))

    def word_scores(self, pieces: Sequence[str]) -> np.ndarray:
        """[first piece, further pieces]: the log probability of the word that they make."""
        pieces = list(map(_decomposed, pieces))
        known, spelt = np.zeros((len(pieces), LONGEST_WORD)), np.full((len(pieces), LONGEST_WORD), -np.inf)
        for first in range(len(pieces)):
            word, state, total, rows = "", self._spelling.ngram.start, self._new, []
            for piece in pieces[first : first + LONGEST_WORD]:
                score, state, ending = self._steps.get((state, piece)) or self._step(state, piece)
                word, total = word + piece, total + score
                rows.append(
                    (self._known.get(word, 0), total + ending + self.length_bonuses[min(len(word), LONGEST_WORD)])
                )
            known[first, : len(rows)], spelt[first, : len(rows)] = zip(*rows, strict=True)
        with np.errstate(divide="ignore"):
            return np.logaddexp(np.log(known), spelt)

    def _drawn_lengths(self) -> list[int]:
        """Of words that the n-gram spells at random. It makes too many short ones, and too many long ones."""
        letters, random, lengths = [each for each in self._ids if len(each) == 1], Random(0), []

        @cache
        def onward(state: int) -> tuple[list[int], list[float]]:
            steps = [self._spelling.ngram.step(state, self._ids[each]) for each in letters]
            steps.append((self._spelling.ngram.finish(state), -1))
            return [after for _, after in steps], list(accumulate(math.exp(score) for score, _ in steps))

        for _ in range(DRAWN_WORDS):
            state, length = self._spelling.ngram.start, -1
            while state >= 0 and length < LONGEST_WORD:
                states, sums = onward(state)
                state, length = random.choices(states, cum_weights=sums)[0], length + 1
            lengths.append(length)
        return lengths

    def _step(self, first_state: int, piece: str) -> tuple[float, int, float]:
        """The score of the letters, the next state, and the score of ending there."""
        ngram, state, total = self._spelling.ngram, first_state, 0.0
        for letter in piece:
            score, state = ngram.step(state, self._ids.get(letter, self._ids["<unk>"]))
            total += score
        found = self._steps[first_state, piece] = total, state, ngram.finish(state)
        return found


def _log_density(lengths: Sequence[int]) -> np.ndarray:
    """Of each length up to the longest, smoothed."""
    logs = np.log1p(np.arange(LONGEST_WORD + 1))
    kernel = np.exp(-0.5 * ((logs[:, None] - logs) / 0.1) ** 2)
    counts = np.bincount(np.minimum(lengths, LONGEST_WORD), minlength=len(logs))
    return np.log((kernel / kernel.sum(axis=0)) @ counts / len(lengths) + 0.002)


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)
