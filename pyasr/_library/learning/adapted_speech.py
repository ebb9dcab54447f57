"""Speech that a model in the making decodes again and again, as its network learns."""

from dataclasses import dataclass, replace

from pyasr._library.inputs import Resources, for_network
from pyasr._library.recognition import MappedModel, Target
from pyasr._model.acoustic import AcousticModel
from pyasr._model.network import Network
from pyasr._steps.decode.recognition import ACOUSTIC_LOOKAHEAD, Search, quick_first_pass
from pyasr._steps.shards.shard import Sharded

SEARCH = Search(beam=13, max_active=1500, acoustic_lookahead=ACOUSTIC_LOOKAHEAD)  # much as in `decode`


@dataclass(frozen=True)
class AdaptedSpeech:
    speech: Sharded  # after its first pass
    gaussians: AcousticModel
    target: Target
    resources: Resources

    @staticmethod
    def of(speech: Sharded, gaussians: AcousticModel, target: Target, resources: Resources) -> "AdaptedSpeech":
        speech = quick_first_pass(speech, MappedModel.of_own(gaussians, target).graph(), target.weighted(SEARCH))
        return AdaptedSpeech(speech, gaussians, target, resources)

    def with_network(self, network: Network | None) -> tuple[AcousticModel, Sharded]:
        model = replace(self.gaussians, network=network)
        return model.joint(), for_network(self.speech, model, self.resources)
