import numpy as np

from .gmm import Mixtures
from .tree import Tree

class Hmms:
    def __init__(self, tree: Tree, transitions: np.ndarray) -> None: ...

class Pronunciations:
    def __init__(
        self, word_starts: np.ndarray, variant_starts: np.ndarray, phones: np.ndarray, log_probabilities: np.ndarray
    ) -> None: ...

class Decodable:
    """Frames, with the way in which the aligner and the decoder get each leaf's score from them."""

    @staticmethod
    def of_scores(scores: np.ndarray) -> Decodable:
        """From a ready table, [frame, distribution]."""

    @staticmethod
    def of_gaussians(mixtures: Mixtures, features: np.ndarray) -> Decodable:
        """Only the distributions that the search asks about are worked out."""

    @staticmethod
    def of_classes(classes: np.ndarray, scores: np.ndarray) -> Decodable:
        """From each distribution's class, and a table [frame, class]."""

    @staticmethod
    def of_sum(terms: tuple[tuple[float, Decodable], ...]) -> Decodable:
        """From each term's weight and scores."""

class Utterances:
    def __init__(
        self,
        decodable: Decodable,
        frame_starts: np.ndarray,
        words: np.ndarray,
        word_starts: np.ndarray,
        languages: np.ndarray,
    ) -> None: ...

class AlignOptions:
    def __init__(self, *, beam: float = ..., silence_probability: float = ..., graph_weight: float = ...) -> None: ...

def fewest_frames(
    hmms: Hmms, pronunciations: Pronunciations, words: np.ndarray, word_starts: np.ndarray, languages: np.ndarray
) -> np.ndarray: ...
def viterbi(
    hmms: Hmms, pronunciations: Pronunciations, utterances: Utterances, options: AlignOptions
) -> tuple[np.ndarray, np.ndarray, np.ndarray]: ...
def forward_backward(
    hmms: Hmms,
    pronunciations: Pronunciations,
    utterances: Utterances,
    options: AlignOptions,
    scale: float = ...,
    smallest: float = ...,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]: ...
def mutual_information(
    scores: np.ndarray, aligned: np.ndarray, bigram: np.ndarray, tolerance: int
) -> tuple[float, np.ndarray]:
    """The log posterior of the paths near the alignment, and the gradient of its negative."""

def weigh_turns(scores: np.ndarray, changes: np.ndarray) -> tuple[float, np.ndarray]:
    """The log-likelihood, and each speaker's posterior in each step, as in turns.h."""
