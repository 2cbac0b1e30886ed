"""What normalization reveals about how people write."""
