"""Word, character and phone error rates."""

from pyasr._scoring.errors import ErrorCounts, Score, UtteranceScore, score_utterance
from pyasr._scoring.phones import PhoneScore, PhoneScorer
