"""Reviewing a corpus: its distinct edits, and the variant spellings that were left alone."""
