"""Writing systems: text in, words, letters and tones out. No other code knows about case and punctuation."""

from pyasr._writing.conventions import BRACKETS
from pyasr._writing.fixed import FIXED_RULES
from pyasr._writing.inference import Spellings, for_texts, infer, with_lexicon
from pyasr._writing.system import WritingSystem, WrittenWord
from pyasr._writing.tally import Tally
