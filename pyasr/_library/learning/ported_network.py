"""The network of a ported model: first without the speech that is held out, and after the trial with all of it."""

import logging
from collections.abc import Set
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyasr._base.progress import tell
from pyasr._library.learning.adapted_speech import AdaptedSpeech
from pyasr._library.learning.teacher import Lesson, Teacher
from pyasr._library.learning.trial import Trial
from pyasr._library.learning.untranscribed import Guesses
from pyasr._model.network import Network
from pyasr._steps.network.descent import RateSchedule

BEFORE_TRIAL = 0.7  # of the training
TUNING_STAGES = 4
WORSE = 1.1  # times the fewest held-out errors so far: beyond chance
GUESSING_ROUNDS = 2
GUESSING = 0.5, RateSchedule(0.3, BEFORE_TRIAL)  # each round's share of a whole training

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Schooling:
    teacher: Teacher
    tunes: bool
    withheld: Set[str]
    trial: Trial | None
    untranscribed: AdaptedSpeech | None

    def before_trial(self, source: Network | None) -> tuple[Network, Guesses | None]:
        """Also gives its guesses."""
        first = Lesson("network", BEFORE_TRIAL, RateSchedule(0, BEFORE_TRIAL), left_out=self.withheld)
        network = self.teacher.teach(self.teacher.untrained(source), first)
        if self.tunes:
            network = self._tuned(network)
        if self.untranscribed is None:
            return network, None
        for number in range(1, GUESSING_ROUNDS + 1):
            lesson = Lesson(f"untranscribed speech {number}", *GUESSING, self.tunes, self.withheld)
            network = self.teacher.teach(network, lesson, Guesses.of(self.untranscribed, network).speech)
        return network, Guesses.of(self.untranscribed, network)

    def after_trial(self, network: Network, guesses: Guesses | None) -> Network:
        lesson = Lesson(
            "finishing the network", 1 - BEFORE_TRIAL, RateSchedule(BEFORE_TRIAL, 1), self.tunes, favoured=self.withheld
        )
        return self.teacher.teach(network, lesson, guesses.speech if guesses else None)

    def _tuned(self, network: Network) -> Network:
        """It stops when the held-out error has risen twice in a row, and goes back to before that."""
        kept, fewest, setbacks = network, self._error(network, "before tuning"), 0
        for number, (first, end) in enumerate(pairwise(np.linspace(0, BEFORE_TRIAL, TUNING_STAGES + 1).tolist()), 1):
            lesson = Lesson(f"tuning {number}", end - first, RateSchedule(first, end), True, self.withheld)
            network = self.teacher.teach(network, lesson)
            error = self._error(network, f"after stage {number} of {TUNING_STAGES}")
            if error <= WORSE * fewest:
                kept, fewest, setbacks = network, min(error, fewest), 0
            elif (setbacks := setbacks + 1) == 2:
                _log.warning("tuning stops early, as the error on held-out speech has risen.")
                break
        return kept

    def _error(self, network: Network, when: str) -> float:
        if self.trial is None:
            return 0.0
        error = self.trial.score(network).cer
        tell(f"Held-out CER {error:.1f}% {when}")
        return error
