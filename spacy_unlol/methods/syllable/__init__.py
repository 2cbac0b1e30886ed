"""The syllable-based channel of Xu, Xia and Lee (2015)."""
