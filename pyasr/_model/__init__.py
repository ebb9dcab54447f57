"""The acoustic model and its file."""
