"""Word and character error rates."""

from pyasr._scoring.errors import ErrorCounts, Score, UtteranceScore, score_utterance

__all__ = ["ErrorCounts", "Score", "UtteranceScore", "score_utterance"]
