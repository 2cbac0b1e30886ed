"""Adapting a trained ensemble to a field: its terms, their contexts, its own spellings and the user's labels."""
