"""Recordings that nobody has transcribed, as a ported model drafts them for its network to learn from."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyasr._corpus import Utterance
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import Network
from pyasr._model.questions import UNKNOWN
from pyasr._pipelines.inputs import Resources, by_voice, for_network
from pyasr._pipelines.learning.trial import SEARCH
from pyasr._pipelines.recognition import MappedModel, Target
from pyasr._steps.decode.recognition import first_pass
from pyasr._steps.network.guesses import with_guesses
from pyasr._steps.segment.pauses import cut_at_pauses
from pyasr._steps.shards.shard import Speech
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
class Untranscribed:
    speech: Speech  # after its first pass
    gaussians: AcousticModel
    target: Target
    resources: Resources

    @staticmethod
    def begin(speech: Speech, gaussians: AcousticModel, target: Target, resources: Resources) -> "Untranscribed":
        speech = first_pass(speech, MappedModel.of_own(gaussians, target).recognizer(), target.weighted(SEARCH))
        return Untranscribed(speech, gaussians, target, resources)

    def guessed(self, network: Network) -> Speech:
        model = replace(self.gaussians, network=network)
        recognizer = MappedModel.of_own(model.joint(), self.target).recognizer()
        return with_guesses(for_network(self.speech, model, self.resources), recognizer, self.target.weighted(SEARCH))
