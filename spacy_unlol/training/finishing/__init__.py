"""Training the models of `restore_case` and `split_hashtags`."""
