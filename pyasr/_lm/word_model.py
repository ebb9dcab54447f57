"""How likely any string of letters is as a word. See word_model.h."""

from pyasr._core.lattice import WordModel

__all__ = ["WordModel"]
