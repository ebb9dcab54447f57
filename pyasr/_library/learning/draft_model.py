"""A ported model that is still being made, as a recognizer takes it."""

from dataclasses import dataclass, replace

from pyasr._library.recognition import DecodeOptions, MappedModel, Target
from pyasr._library.recognizer import Recognizer
from pyasr._model.model import SavedModel
from pyasr._model.network import Network
from pyasr._model.own_lm import PieceWeights


@dataclass(frozen=True)
class DraftModel:
    saved: SavedModel  # with the Gaussians, which are over the target's units
    target: Target
    options: DecodeOptions

    def recognizer(self, network: Network | None, weights: PieceWeights | None = None) -> Recognizer:
        target = self.target if weights is None else self.target.with_weights(weights)
        mapped = MappedModel.of_own(replace(self.saved.acoustic, network=network), target)
        return Recognizer._of_mapped(mapped, self.options, self.saved)
