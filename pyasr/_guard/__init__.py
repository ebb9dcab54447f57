"""The one way to a user's disk."""

from pyasr._guard.guard import Draft, Guard, guard_plot
from pyasr._guard.kinds import LANGUAGE_MODEL, MODEL, PAGE, Kind
