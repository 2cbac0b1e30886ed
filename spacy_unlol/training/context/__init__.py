"""The `context` step: from unlabelled text to the wordbook, the n-gram counts and the gap network."""
