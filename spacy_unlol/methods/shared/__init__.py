"""What several methods use: the protocol, the lattice decoder, caches and settings."""
