"""Untranscribed speech, aligned to the model's own guesses, of which the least sure are not learnt from."""

from dataclasses import replace
from itertools import chain
from operator import itemgetter

import numpy as np

from pyasr._model.questions import SILENCE_ID
from pyasr._steps.decode.confidence import draft
from pyasr._steps.decode.recognition import DecodingGraph, Hypothesis, Search
from pyasr._steps.shards.shard import Shard, Sharded

DOUBTED_SHARE = 0.15  # of the phones


def with_guesses(speech: Sharded, graph: DecodingGraph, search: Search) -> tuple[Sharded, list[Hypothesis]]:
    both = speech.apply(_guessed, graph, search).awaited("drafting")
    return both.apply(itemgetter(0)), list(chain.from_iterable(both.gather(itemgetter(1))))


def _guessed(shard: Shard, graph: DecodingGraph, search: Search) -> tuple[Shard, list[Hypothesis]]:
    shard, found, evidence = draft(shard, graph, search)
    fits = np.concatenate([each.log_posteriors for each in evidence])
    trusted = shard.aligned.trusted.copy()
    if len(fits):
        trusted[shard.aligned.phones != SILENCE_ID] = fits >= np.quantile(fits, DOUBTED_SHARE)
    return replace(shard, alignment=replace(shard.aligned, trusted=trusted)), found
