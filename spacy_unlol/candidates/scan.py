"""A search for long words with more edits than an index of single deletions can find."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

FOUND, THREE_EDITS_FROM_LENGTH = 3, 10
LENGTH_BITS = 8


class Scanner:
    """`words` are in ASCII, and sorted by first letter and length."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words = np.array(words, object)
        letters = np.frombuffer("".join(words).encode("ascii", "replace"), np.uint8)
        lengths = np.fromiter(map(len, words), np.int64, len(words))
        starts = lengths.cumsum() - lengths
        self._shelves = letters[starts].astype(np.int64) << LENGTH_BITS | lengths
        self._letter_sets = np.bitwise_or.reduceat(np.uint32(1) << (letters & 31), starts)  # a bit a letter

    def nearest(self, word: str) -> list[str]:
        """The nearest words with the same first letter, within two edits, or three for a very long word."""
        edits, shelf = 2 + (len(word) >= THREE_EDITS_FROM_LENGTH), ord(word[0]) << LENGTH_BITS | len(word)
        start, end = self._shelves.searchsorted((shelf - 1, shelf + 3)).tolist()
        own, others = sum({1 << (ord(letter) & 31) for letter in word}), self._letter_sets[start:end]
        # An edit brings at most one new letter and loses at most one, which rules most words out cheaply.
        shared = others & own
        possible = np.maximum(np.bitwise_count(shared ^ own), np.bitwise_count(shared ^ others)) <= edits
        words = self._words[start:end][possible].tolist()
        return [
            match[0] for match in extract(word, words, scorer=OSA.distance, score_cutoff=edits, limit=FOUND)
        ]
