"""The parts of a `Recognizer`: what to listen for, the model mapped to it, who speaks, and the result."""

from pyasr._library.recognition.mapped_model import MappedModel
from pyasr._library.recognition.options import DecodeOptions
from pyasr._library.recognition.result import Result, SearchedPiece
from pyasr._library.recognition.targets import Target, closed_target, own_target
from pyasr._library.recognition.transcription import Wanted
