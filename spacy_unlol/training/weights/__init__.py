"""Fitting the graph and syllable methods' weights to labelled messages."""
