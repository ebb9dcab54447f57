import numpy as np
from numpy.typing import NDArray

from pyasr._core.hmm import Decodable, Hmms, Pronunciations
from pyasr._core.lattice import _Lattice
from pyasr._core.lm import Ngram

# As in recognition/settings.h:
LM_WEIGHT: float
BEAM: float
MAX_ACTIVE: int
SILENCE_PROBABILITY: float
WORD_BEAM_SHARE: float
ACOUSTIC_LOOKAHEAD: float
FIRST_BEAM_SHARE: float
FIRST_ACTIVE_SHARE: float
PIECES_BEAM_SHARE: float
PIECES_ACTIVE_SHARE: float
SECONDS_TO_ADAPT: float
SECONDS_TO_ADAPT_BESIDE_NETWORK: float
PHONE_BONUS: float
MOST_BONUSES: int
LEAST_OVERLAP: float
RARE_QUANTILE: float
MOST_MISSING_MASS: float
LONGEST_WHOLE: float
SHORTEST_PIECE: float
LONGEST_PIECE: float

def quietest_cuts(levels: NDArray[np.float64]) -> NDArray[np.int64]: ...
def is_silent(levels: NDArray[np.float64], loud: float) -> bool: ...

class SearchOptions:
    """Weights and limits of the search; beams are in log-likelihood units."""

    cache_size: int
    def __init__(
        self,
        *,
        beam: float = ...,
        word_beam: float = ...,
        max_active: int = ...,
        lm_weight: float = ...,
        word_penalty: float = ...,
        silence_probability: float = ...,
        cache_size: int = ...,
        lattice_beam: float = ...,
        acoustic_lookahead: float = ...,
    ) -> None: ...

class Network:
    """A lexical tree with its HMMs and language model. Immutable, so threads can share it."""

    def __init__(
        self,
        hmms: Hmms,
        pronunciations: Pronunciations,
        lm: Ngram,
        lm_words: NDArray[np.int32],
        language: int = -1,
        joints: NDArray[np.int32] = ...,
    ) -> None:
        """`joints` has, for each word, the edges (1 its start, 2 its end) at which it is only a piece of a word."""

class Decoder:
    """For one thread at a time. It keeps the search space that it unfolds, so later calls are faster."""

    def __init__(self, network: Network, options: SearchOptions) -> None: ...
    def decode(
        self, decodable: Decodable, starts: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64], NDArray[np.bool_], list[_Lattice | None]]:
        """Return (word_starts, words, scores, complete, lattices) for the utterances that `starts` cuts out.

        A row of `words` is (word, variant, first frame, end frame); variants are numbered through the whole
        lexicon. A lattice is (frames, arcs, costs), as in lattice.h.
        """
