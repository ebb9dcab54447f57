"""Pronunciation lexicons: reading them, cutting transcripts into their words, and checking that they fit."""

from pyasr._lexicon.coverage import check_coverage
from pyasr._lexicon.graphemes import grapheme_lexicon
from pyasr._lexicon.lexicon import Lexicon, Variant, Word
from pyasr._lexicon.reader import LexiconFile, read_lexicon, read_lexicon_file
