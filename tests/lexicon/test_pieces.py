"""Cutting words into pieces that have both letters and phones."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from pyasr._lexicon.graphones import align_letters
from pyasr._lexicon.pieces import Piece, merged

CONSONANTS = [("m", ("m",)), ("t", ("t",)), ("sch", ("ʃ",)), ("ng", ("ŋ",)), ("x", ("k", "s"))]
VOWELS = [("a", ("a",)), ("i", ("i",)), ("ou", ("u",))]


def joined(cut):
    return tuple("".join(letters for letters, _ in cut)), tuple(phone for _, phones in cut for phone in phones)


def test_the_graphones_that_made_the_words_are_found():
    rng = np.random.default_rng(0)
    kinds = [
        [(CONSONANTS, VOWELS)[place % 2] for place in range(rng.integers(2), rng.integers(3, 8))] for _ in range(200)
    ]
    cuts = [[kind[rng.integers(len(kind))] for kind in word] for word in kinds]
    assert align_letters(list(map(joined, cuts))) == cuts


@pytest.mark.parametrize("word", [[("w", tuple("dʌbəlju"))], [("a" * 90, ("a",) * 90)]])
def test_a_word_that_no_cut_fits_stays_whole(word):
    assert align_letters([joined(word)]) == [word]


def merged_slowly(words, counts, least):
    while True:
        seen = Counter(pair for word, count in zip(words, counts, strict=True) for pair in [*pairwise(word)] * count)
        if max(seen.values(), default=0) < least:
            return words
        left, right = min(seen, key=lambda pair: (-seen[pair], pair))
        both = Piece(left.letters + right.letters, left.phones + right.phones, right.ends_word)
        for word in words:
            for place in range(len(word)):
                if word[place : place + 2] == [left, right]:
                    word[place : place + 2] = [both]


@pytest.mark.parametrize("seed", range(20))
def test_merging_equals_counting_anew_at_each_step(seed):
    rng = np.random.default_rng(seed)
    spelt = [rng.choice(list("abc"), rng.integers(1, 9)).tolist() for _ in range(25)]
    words = [[Piece(letter, (letter,), place == len(word)) for place, letter in enumerate(word, 1)] for word in spelt]
    counts = rng.integers(1, 5, len(words)).tolist()
    cuts = merged(words, counts, 6)
    assert cuts != words
    assert cuts == merged_slowly(words, counts, 6)
