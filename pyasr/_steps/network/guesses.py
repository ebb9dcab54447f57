"""Untranscribed speech, aligned to the model's own guesses, of which the least sure are not learnt from."""

from dataclasses import replace

import numpy as np

from pyasr._model.questions import SILENCE_ID
from pyasr._steps.decode.confidence import draft
from pyasr._steps.decode.recognition import Recognizer, Search
from pyasr._steps.shards.shard import Shard, Speech

DOUBTED_SHARE = 0.15  # of the phones


def with_guesses(speech: Speech, recognizer: Recognizer, search: Search) -> Speech:
    return speech.apply(_guessed, recognizer, search).awaited("Drafting the untranscribed speech")


def _guessed(shard: Shard, recognizer: Recognizer, search: Search) -> Shard:
    shard, _, evidence = draft(shard, recognizer, search)
    fits = np.concatenate([each.log_posteriors for each in evidence])
    trusted = shard.aligned.trusted.copy()
    if len(fits):
        trusted[shard.aligned.phones != SILENCE_ID] = fits >= np.quantile(fits, DOUBTED_SHARE)
    return replace(shard, alignment=replace(shard.aligned, trusted=trusted))
