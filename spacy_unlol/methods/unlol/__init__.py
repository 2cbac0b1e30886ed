"""UNLOL (Yang and Eisenstein 2013): a log-linear noisy channel, trained without labels."""
