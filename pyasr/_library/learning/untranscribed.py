"""Recordings that nobody has transcribed, as a ported model drafts them and learns from its drafts."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from pyasr._corpus import Utterance
from pyasr._library.inputs import by_voice
from pyasr._library.learning.adapted_speech import SEARCH, AdaptedSpeech
from pyasr._library.recognition import MappedModel
from pyasr._model.network import Network
from pyasr._model.questions import UNKNOWN
from pyasr._steps.decode.recognition import Hypothesis
from pyasr._steps.network.guesses import with_guesses
from pyasr._steps.port.lm_building import Said
from pyasr._steps.segment.pauses import cut_at_pauses
from pyasr._steps.shards.shard import Sharded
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


@dataclass(frozen=True)
class Guesses:
    speech: Sharded  # aligned to them
    found: Sequence[Hypothesis]
    mapped: MappedModel

    @staticmethod
    def of(heard: AdaptedSpeech, network: Network) -> "Guesses":
        model, speech = heard.with_network(network)
        mapped = MappedModel.of_own(model, heard.target)
        return Guesses(*with_guesses(speech, mapped.graph(), heard.target.weighted(SEARCH)), mapped)

    def new_text(self) -> list[list[Said]]:
        """For a model of pieces to learn from. A closed vocabulary finds no words that it does not know."""
        (target,), (pieces,) = self.mapped.targets, self.mapped.words
        if target.joints is None:
            return []

        def said(spelling: str, entries: Sequence[int]) -> Said:
            phones = chain.from_iterable(pieces[entry].variants[0].units for entry in entries)
            return target.lexicon.writing.word_key(spelling), tuple(phones)

        rows = (
            [said(word.spelling, best.words[word.entries].tolist()) for word in target.whole_words(best)]
            for best in self.found
        )
        return [row for row in rows if row]
