"""Recordings that nobody has transcribed, as a ported model drafts them and learns from its drafts."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from pyasr._corpus import Utterance
from pyasr._library.inputs import Resources, by_voice
from pyasr._library.learning.draft_model import DraftModel
from pyasr._library.recognition.speakers import Cut
from pyasr._library.recognizer import FirstPass, Recognizer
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


@dataclass
class Untranscribed:
    """Its first pass is made once, and serves each network that drafts it."""

    pieces: Sequence[Utterance]
    model: DraftModel
    resources: Resources
    _heard: FirstPass | None = None

    def guesses(self, network: Network) -> "Guesses":
        recognizer = self.model.recognizer(network)
        cuts = {each: Cut.of(each, [each]) for each in self.pieces}
        self._heard = self._heard or recognizer._first_pass(cuts, self.resources)
        heard = recognizer._for_last_pass(self._heard)
        return Guesses(*with_guesses(heard.shards, recognizer._last_graph(heard), recognizer._search), recognizer)


@dataclass(frozen=True)
class Guesses:
    speech: Sharded  # aligned to them
    found: Sequence[Hypothesis]
    recognizer: Recognizer

    def new_text(self) -> list[list[Said]]:
        """For a model of pieces to learn from. A closed vocabulary finds no words that it does not know."""
        (target,), (pieces,) = self.recognizer._mapped.targets, self.recognizer._mapped.words
        if target.joints is None:
            return []

        def said(spelling: str, entries: Sequence[int]) -> Said:
            phones = chain.from_iterable(pieces[entry].variants[0].units for entry in entries)
            return target.lexicon.writing.word_key(spelling), tuple(phones)

        rows = (
            [
                said(word.spelling, best.words[word.entries].tolist())
                for word in self.recognizer._transcriber.best_path(best)
            ]
            for best in self.found
        )
        return [row for row in rows if row]
