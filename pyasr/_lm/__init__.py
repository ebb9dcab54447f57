"""N-gram language models: ARPA files, estimation, and matching their words to a lexicon's."""

from pyasr._lm.arpa import compiled, is_language_model, read_arpa, write_arpa
from pyasr._lm.kneser_ney import estimate
from pyasr._lm.mixing import hold_out, mix
from pyasr._lm.model import BoundLm, LanguageModel, Perplexity, uniform
