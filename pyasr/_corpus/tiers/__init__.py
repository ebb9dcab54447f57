"""Tiers of timed text, and the choice of those that transcribe the speech."""
