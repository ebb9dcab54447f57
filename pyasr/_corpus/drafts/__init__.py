"""Drafts that come back: which phrases a person has checked, and where she corrected them."""
