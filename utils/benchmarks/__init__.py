"""The code of utils/benchmark."""
