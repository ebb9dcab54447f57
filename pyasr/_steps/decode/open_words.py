"""The words of an open vocabulary: from a confusion network of letters, with the spaces placed anew."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from pyasr._lattice.confusion_network import ConfusionNetwork
from pyasr._lattice.lattice import FROM, NO_WORD, TO, WORD
from pyasr._lattice.words import WordLattice, word_lattice
from pyasr._lm.word_model import WordModel
from pyasr._model.calibration import SpaceWeights
from pyasr._steps.decode.spacing import space_features, space_odds

SCALE = 0.8  # of the costs, for the chances of paths
CONSENSUS_ROUNDS = 3
LATTICE_BEAM = 10.0
WORD_MODEL_WEIGHT, LETTER_BONUS = 0.3, 0.36
_LONGEST_NO_WORD = 2  # letters, such as an apostrophe alone
_SHORTEST_PAUSE = 3  # frames

Spelling = Callable[[str], str]  # from letters to the word as the user writes it; empty if they are no word


class HeardWord(NamedTuple):
    spelling: str
    first: float  # frame
    end: float
    entries: slice  # the pieces or letters that make it up


class OpenWords(NamedTuple):
    words: list[HeardWord]
    lattice: WordLattice
    spaces: np.ndarray  # the log odds of one between each two letters that lead their bins
    space_features: np.ndarray  # from which the odds came


def open_words(
    confusion: ConfusionNetwork,
    letters: Sequence[str],
    word_edges: np.ndarray | None,
    model: WordModel,
    weights: SpaceWeights,
    spelling_of: Spelling,
) -> OpenWords:
    """`letters` names the symbols, and `word_edges` are those of a Hypothesis."""
    leading = [letters[symbol] for symbol in confusion.symbols[confusion.winners].tolist()]
    spans = confusion.frames[confusion.winners]
    features = space_features(model, leading, confusion.begins_word[confusion.winners], spans, word_edges)
    spaces = space_odds(model, leading, features, weights)
    lattice, gaps = word_lattice(confusion, letters, spaces, cache(partial(_cost_as_word, spelling_of, model)))
    lattice = lattice._replace(words=_Spelt(lattice.words, spelling_of))
    return OpenWords(_best_words(lattice, gaps, _in_order(spans)), lattice, spaces, features)


def _cost_as_word(spelling_of: Spelling, model: WordModel, letters: str) -> float | None:
    """The model of pieces forgets where a word began. That of whole words does not, so it has a second say."""
    if len(letters) <= _LONGEST_NO_WORD and not spelling_of(letters):
        return None
    return -WORD_MODEL_WEIGHT * model.score(letters) - LETTER_BONUS * len(letters)


@dataclass(frozen=True)
class _Spelt(Sequence[str]):
    """Words as the user writes them. That takes time, and few of a lattice's are ever shown."""

    letters: Sequence[str]
    spelling_of: Spelling

    def __len__(self) -> int:
        return len(self.letters)

    def __getitem__(self, word: int) -> str:  # type: ignore[override]
        return self.spelling_of(self.letters[word]) or self.letters[word]


def _best_words(lattice: WordLattice, gaps: np.ndarray, spans: np.ndarray) -> list[HeardWord]:
    path, times = lattice.lattice.best_path(), spans.tolist()
    return [
        HeardWord(lattice.words[word], times[first][0], times[end - 1][1], slice(first, end))
        for (first, end), word in zip(gaps[path[:, [FROM, TO]]].tolist(), path[:, WORD].tolist(), strict=True)
        if word != NO_WORD
    ]


def _in_order(spans: np.ndarray) -> np.ndarray:
    """Whole frames. Each is a mean over other paths than its neighbour's, so they may overlap, or miss each other."""
    firsts, ends = spans.T.astype(float)
    touching = np.flatnonzero(firsts[1:] - ends[:-1] < _SHORTEST_PAUSE)
    firsts[touching + 1] = ends[touching] = (firsts[touching + 1] + ends[touching]) / 2
    # Each letter keeps a frame at least.
    steps = np.repeat(np.arange(len(spans)), 2) + np.tile([0, 1], len(spans))
    return (np.maximum.accumulate(np.rint(np.column_stack([firsts, ends]).ravel()) - steps) + steps).reshape(-1, 2)
