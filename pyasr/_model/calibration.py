"""The logistic regressions that place spaces and give confidences. A model keeps its own."""

from collections.abc import Mapping
from typing import NamedTuple

from pyasr import _core

USUAL_ERROR = 16.0  # percent of letters
_LARGEST = 1000


class ConfidenceWeights(NamedTuple):
    bias: float
    fit: float  # the mean log posterior of the word's phones
    fit_beside: float = 0.0  # that of its two neighbours
    log_phones: float = 0.0
    lm: float = 0.0  # its log probability
    certainty: float = 0.0  # minus the log of how far its log posterior in the lattice is from 0
    letters: float = 0.0  # the log chance of the likeliest letters and spaces there
    known: float = 0.0  # whether the lexicon has it
    spelling: float = 0.0  # its log probability among words, for each letter
    expected_error: float = 0.0  # the log of the model's, against USUAL_ERROR


class SpaceWeights(NamedTuple):
    bias: float
    searched: float  # the search's own chance of a space
    pause: float
    words: float  # the word model's log odds
    word_end: float = 0.0  # the network's, for the piece before
    word_start: float = 0.0


class Calibration(NamedTuple):
    open_words: ConfidenceWeights
    closed_words: ConfidenceWeights
    phones: ConfidenceWeights
    aligned_words: ConfidenceWeights
    aligned_phones: ConfidenceWeights
    spaces_with_network: SpaceWeights
    spaces_without_network: SpaceWeights

    def stored(self) -> dict[str, dict[str, float]]:
        return {name: dict(zip(own._fields, map(float, own), strict=True)) for name, own in self._asdict().items()}

    @staticmethod
    def restored(stored: Mapping[str, Mapping[str, float]]) -> "Calibration":
        if not all(abs(weight) < _LARGEST for own in stored.values() for weight in own.values()):
            raise ValueError("the calibration")
        return Calibration(*(type(usual)(**stored[name]) for name, usual in USUAL_CALIBRATION._asdict().items()))


# Models of the formats 1 to 4 record none and open with these, so they must not change.
USUAL_CALIBRATION = Calibration(
    ConfidenceWeights(0.19, 0.36, certainty=0.55, letters=0.72, known=0.63, spelling=0.29, expected_error=-1.31),
    ConfidenceWeights(-0.86, 0.24, fit_beside=0.4, log_phones=0.96, lm=0.11, certainty=0.85),
    ConfidenceWeights(-0.15, 0.14, fit_beside=0.14, certainty=0.74),
    ConfidenceWeights(6.0, 1.35),
    ConfidenceWeights(4.8, 0.66),
    SpaceWeights(*_core.lattice.SPACES_WITH_NETWORK),
    SpaceWeights(*_core.lattice.SPACES_WITHOUT_NETWORK),
)
