"""The network of a ported model: first without the speech that is held out, and after the trial with all of it."""

import logging
from collections.abc import Set
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyasr._library.learning.network_trainer import NetworkTrainer, Phase
from pyasr._library.learning.trial import Trial
from pyasr._library.learning.untranscribed import Guesses, Untranscribed
from pyasr._model.network import Network
from pyasr._steps.network.descent import RateSchedule

BEFORE_TRIAL = 0.7  # of the training
TUNING_STAGES = 4
WORSE = 1.1  # times the fewest held-out errors so far: beyond chance
GUESSING_ROUNDS = 2
GUESSING = 0.5, RateSchedule(0.3, BEFORE_TRIAL)  # each round's share of a whole training

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class NetworkSchedule:
    trainer: NetworkTrainer
    tunes: bool
    withheld: Set[str]
    trial: Trial | None
    untranscribed: Untranscribed | None

    def before_trial(self, source: Network | None) -> tuple[Network, Guesses | None]:
        """Also gives its guesses."""
        first = Phase("network", BEFORE_TRIAL, RateSchedule(0, BEFORE_TRIAL), left_out=self.withheld)
        network = self.trainer.train(self.trainer.untrained(source), first)
        if self.tunes:
            network = self._tuned(network)
        if self.untranscribed is None:
            return network, None
        for number in range(1, GUESSING_ROUNDS + 1):
            phase = Phase(f"untranscribed speech {number}", *GUESSING, self.tunes, self.withheld)
            network = self.trainer.train(network, phase, self.untranscribed.guesses(network).speech)
        return network, self.untranscribed.guesses(network)

    def after_trial(self, network: Network, guesses: Guesses | None) -> Network:
        phase = Phase(
            "finishing the network", 1 - BEFORE_TRIAL, RateSchedule(BEFORE_TRIAL, 1), self.tunes, favoured=self.withheld
        )
        return self.trainer.train(network, phase, guesses.speech if guesses else None)

    def _tuned(self, network: Network) -> Network:
        """It stops when the held-out error has risen twice in a row, and goes back to before that."""
        kept, fewest, setbacks = network, self._error(network, "before tuning"), 0
        for number, (first, end) in enumerate(pairwise(np.linspace(0, BEFORE_TRIAL, TUNING_STAGES + 1).tolist()), 1):
            phase = Phase(f"tuning {number}", end - first, RateSchedule(first, end), True, self.withheld)
            network = self.trainer.train(network, phase)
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
        _log.info("Held-out CER %.1f%% %s", error, when)
        return error
