"""The error to expect of a ported model, from its trial on speech that was held out."""

import math

import numpy as np

from pyasr._model.model import ErrorRange, ExpectedError
from pyasr._scoring import Score
from pyasr._scoring.errors import ErrorCounts

# The standard deviation of an error rate's logarithm from one group to the next. A few groups cannot show it.
SPREADS = {"speakers": 0.2, "recordings": 0.15, "utterances": 0.0}
DEVIATIONS = 2  # each way, for the range


def expected_error(score: Score, covers: str) -> tuple[ExpectedError, ErrorRange] | tuple[None, None]:
    """Each utterance's speaker in `score` is its group. The rates are a standard error above those measured."""
    if not score.words.reference:
        return None, None
    spread = SPREADS[covers] / math.sqrt(len(score.speakers))
    wer, *wers = _rates([each.words for each in score.utterances], spread)
    cer, *cers = _rates([each.characters for each in score.utterances], spread)
    expected = ExpectedError(wer, cer, score.words.reference, len(score.utterances))
    return expected, ErrorRange(covers, (wers[0], wers[1]), (cers[0], cers[1]))


def _rates(counts: list[ErrorCounts], spread: float) -> tuple[float, float, float]:
    """The one to tell, then the ends of the range."""
    errors, lengths = np.array([(each.errors, each.reference) for each in counts], float).T
    total = max(lengths.sum(), 1)
    rate = errors.sum() / total
    # No errors in a small sample, or the same rate in all its utterances, is no proof of the rate.
    by_chance = max(np.square(errors - rate * lengths).sum(), errors.sum() * max(1 - rate, 0), 1) / total**2
    deviation = math.sqrt(by_chance + (spread * rate * max(1 - rate, 0)) ** 2)
    told, low, high = (
        100 * np.clip(rate + deviation * np.array([1, -DEVIATIONS, DEVIATIONS]), 0, max(rate, 1))
    ).tolist()
    return told, low, high
