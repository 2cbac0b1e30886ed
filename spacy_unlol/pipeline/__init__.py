"""What touches spaCy's `Doc` or `Language`."""
