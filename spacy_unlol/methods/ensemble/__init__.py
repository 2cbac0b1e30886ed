"""The default method: candidates from every source, ranked by small networks that read the sentence."""
