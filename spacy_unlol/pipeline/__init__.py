"""All that knows spaCy's Doc."""
