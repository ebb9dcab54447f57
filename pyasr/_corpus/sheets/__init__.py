"""Spreadsheets and other tables that list recordings."""
