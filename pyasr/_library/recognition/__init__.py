"""Recognition: what to listen for, the model mapped to it, and the passes. The entry point is `recognize`."""

from pyasr._library.recognition.decoding import Decoding, SearchedPiece
from pyasr._library.recognition.mapped_model import MappedModel
from pyasr._library.recognition.options import DecodeOptions
from pyasr._library.recognition.passes import Passes, recognize
from pyasr._library.recognition.targets import Target, closed_target, own_target

__all__ = [
    "DecodeOptions",
    "Decoding",
    "MappedModel",
    "Passes",
    "SearchedPiece",
    "Target",
    "closed_target",
    "own_target",
    "recognize",
]
