"""Estimating and querying what words keep company with each other."""
