"""The `context` step: from unlabelled text to the vocabulary, the n-gram counts and the cloze model."""
