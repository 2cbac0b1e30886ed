"""Training the transformer method: its examples, their rows, and the loop."""
