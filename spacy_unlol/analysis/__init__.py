"""Measuring a normalizer's accuracy and speed, and what it reveals about how people write."""
