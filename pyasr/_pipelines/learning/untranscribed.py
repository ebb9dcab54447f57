"""Recordings that nobody has transcribed, as pieces for a ported model to draft."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from pyasr._corpus import Utterance
from pyasr._model.questions import UNKNOWN
from pyasr._pipelines.inputs import by_voice
from pyasr._steps.segment.pauses import cut_at_pauses
from pyasr._steps.shards.speech import Item
from pyasr._steps.shards.subsets import drawn

MOST_HOURS = 3  # training would not get round to more


def untranscribed_items(utterances: Sequence[Utterance]) -> list[Item]:
    """Cut at pauses, as `decode` does. Their texts stay unread."""
    pieces = [
        piece for own in cut_at_pauses([replace(each, text=None) for each in utterances]).values() for piece in own
    ]
    kept = drawn(pieces, MOST_HOURS * 3600)
    if len(kept) < len(pieces):
        hours = sum(each.duration for each in pieces) / 3600
        logging.getLogger(__name__).warning(
            "of %.1f untranscribed hours, %d are used, drawn from all over.", hours, MOST_HOURS
        )
    return by_voice(Item(each, UNKNOWN) for each in pieces if each.id in kept)
