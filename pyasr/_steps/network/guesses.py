"""Untranscribed speech, aligned to the model's own guesses, of which the least sure are not learnt from."""

from dataclasses import replace

import numpy as np

from pyasr._model.questions import SILENCE_ID
from pyasr._steps.align.alignment import align_frames
from pyasr._steps.decode.confidence import weigh
from pyasr._steps.decode.recognition import Recognizer, Search, search_features, with_words
from pyasr._steps.shards.shard import Shard, Speech
from pyasr._steps.shards.streams import scored_frames

DOUBTED_SHARE = 0.15  # of the phones


def with_guesses(speech: Speech, recognizer: Recognizer, search: Search) -> Speech:
    return speech.apply(_guessed, recognizer, search).awaited("Drafting the untranscribed speech")


def _guessed(shard: Shard, recognizer: Recognizer, search: Search) -> Shard:
    model = recognizer.model
    scored = scored_frames(shard, model)
    found = search_features(scored, shard.block.starts, recognizer, search)
    shard = align_frames(with_words(shard, recognizer, found), model, scored)
    fits = np.concatenate([each.log_posteriors for each in weigh(shard, model, scored)])
    trusted = shard.aligned.trusted.copy()
    if len(fits):
        trusted[shard.aligned.phones != SILENCE_ID] = fits >= np.quantile(fits, DOUBTED_SHARE)
    return replace(shard, alignment=replace(shard.aligned, trusted=trusted))
