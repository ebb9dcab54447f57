"""Forced alignment: cutting long recordings, adapting to speakers, and timing."""

from pyasr._library.alignment.alignment import Alignment, Transcribed
from pyasr._library.alignment.cutting import Mismatch
from pyasr._library.alignment.timing import Timing
from pyasr._library.alignment.utterance import AlignedUtterance
