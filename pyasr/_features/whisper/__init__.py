"""The start of the encoder of Radford et al., Robust speech recognition via large-scale weak supervision."""

from pyasr._features.whisper.front_end import Whisper
from pyasr._features.whisper.weights import SIZES
