"""Folders of recordings, with whatever transcribes them."""
