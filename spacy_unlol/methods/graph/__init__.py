"""The word-association graph of Sönmez and Özgür (2014)."""
