"""Readers for the files that people have: messages, tables and labelled data."""
