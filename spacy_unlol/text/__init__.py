"""Strings alone: words, markup, case and kinds of edit."""
