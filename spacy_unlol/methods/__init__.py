"""The normalization methods. They work on plain words and arrays, and know nothing of spaCy's Doc."""
