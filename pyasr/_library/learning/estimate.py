"""The error to expect of a ported model, from its trial on speech that was held out."""

import math
from collections.abc import Sequence

import numpy as np

from pyasr._library.learning.hold_out import Test
from pyasr._model.model import ErrorRange, ExpectedError
from pyasr._scoring import Score
from pyasr._scoring.errors import ErrorCounts

# The standard deviation of an error rate's logarithm from one group to the next. A few groups cannot show it.
SPREADS = {"speakers": 0.2, "recordings": 0.15, "utterances": 0.0}
NEW_VOICE, NEW_VOICE_SPREAD = 0.15, 0.25  # what a new voice usually adds to the log odds of an error
DEVIATIONS = 2  # each way, for the range


def expected_errors(score: Score, tests: Sequence[Test]) -> list[tuple[ExpectedError, ErrorRange]]:
    """For each test that has words. Each utterance's speaker in `score` is its group."""
    scores = [(test.covers, Score(tuple(each for each in score.utterances if each.id in test.ids))) for test in tests]
    found: list[tuple[ExpectedError, ErrorRange]] = []
    for covers, own in reversed([each for each in scores if each[1].words.reference]):
        spread, heard = SPREADS[covers] / math.sqrt(len(own.speakers)), found[0][0] if found else None
        wer, *wers = _rates([each.words for each in own.utterances], spread, heard and heard.wer / 100)
        cer, *cers = _rates([each.characters for each in own.utterances], spread, heard and heard.cer / 100)
        expected = ExpectedError(wer, cer, own.words.reference, len(own.utterances))
        found.insert(0, (expected, ErrorRange(covers, (wers[0], wers[1]), (cers[0], cers[1]))))
    return found


def _rates(counts: list[ErrorCounts], spread: float, heard: float | None) -> tuple[float, float, float]:
    """The one to tell, then the ends of the range. A few new speakers show little, so theirs leans on the `heard`."""
    errors, lengths = np.array([(each.errors, each.reference) for each in counts], float).T
    total = max(lengths.sum(), 1)
    rate = errors.sum() / total
    # No errors in a small sample, or the same rate in all its utterances, is no proof of the rate.
    by_chance = max(np.square(errors - rate * lengths).sum(), errors.sum() * max(1 - rate, 0), 1) / total**2
    deviation = math.sqrt(by_chance + (spread * rate * max(1 - rate, 0)) ** 2)
    told = rate + (not errors.any()) / total
    if heard is not None:
        usual, doubt = heard + NEW_VOICE * heard * max(1 - heard, 0), NEW_VOICE_SPREAD * max(heard * (1 - heard), 0.01)
        told = max((told * doubt**2 + usual * deviation**2) / (doubt**2 + deviation**2), heard)
    ends = min(told - deviation, rate - DEVIATIONS * deviation), max(told + deviation, rate + DEVIATIONS * deviation)
    told, low, high = (100 * np.clip([told, *ends], 0, max(rate, 1))).tolist()
    return told, low, high
