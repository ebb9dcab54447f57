"""Forced alignment: cutting, adapting and timing. The entry point is `force_align`."""

from pyasr._library.alignment.cutting import Mismatch
from pyasr._library.alignment.forced import ForcedAlignment, force_align, timing_model
from pyasr._library.alignment.timing import Timing, timings

__all__ = ["ForcedAlignment", "Mismatch", "Timing", "force_align", "timing_model", "timings"]
