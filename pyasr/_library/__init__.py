"""The library: speech, models, trees, statistics and recognition as objects in memory."""
