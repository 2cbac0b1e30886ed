"""Training the ensemble: from labelled messages to its table and its three networks."""
