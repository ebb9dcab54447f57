import numpy as np

from .gmm import Mixtures
from .tree import Tree

class Hmms:
    def __init__(self, tree: Tree, transitions: np.ndarray) -> None: ...

class Pronunciations:
    def __init__(
        self, word_starts: np.ndarray, variant_starts: np.ndarray, phones: np.ndarray, log_probabilities: np.ndarray
    ) -> None: ...

class Utterances:
    def __init__(
        self,
        features: np.ndarray,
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
    hmms: Hmms, pronunciations: Pronunciations, mixtures: Mixtures | None, utterances: Utterances, options: AlignOptions
) -> tuple[np.ndarray, np.ndarray, np.ndarray]: ...
def forward_backward(
    hmms: Hmms,
    pronunciations: Pronunciations,
    mixtures: Mixtures | None,
    utterances: Utterances,
    options: AlignOptions,
    scale: float = ...,
    smallest: float = ...,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]: ...
