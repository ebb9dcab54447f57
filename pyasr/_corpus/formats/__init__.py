"""A reader for each format of transcripts."""
