"""Kaldi's data folders, tables and archives."""
