"""What a saved model holds for all methods, and the format that it is saved in."""
