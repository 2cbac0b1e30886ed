"""A search for long words with more edits than an index of single deletions can find."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

FOUND, THREE_EDITS_FROM_LENGTH = 3, 10
LENGTH_BITS = 8


@dataclass(eq=False)
class Scanner:
    """Searches some of `words`, which are in ASCII and sorted by first letter and length. The arrays are (scanned,)."""

    words: Sequence[str]
    numbers: np.ndarray  # in `words`
    shelves: np.ndarray  # the first letter and the length, in one integer
    letter_sets: np.ndarray  # a bit for each letter that the word has

    @classmethod
    def of(cls, words: Sequence[str], numbers: np.ndarray) -> "Scanner":
        scanned = [words[number] for number in numbers.tolist()]
        letters = np.frombuffer("".join(scanned).encode("ascii", "replace"), np.uint8)
        lengths = np.fromiter(map(len, scanned), np.int64, len(scanned))
        starts = lengths.cumsum() - lengths
        shelves = letters[starts].astype(np.int64) << LENGTH_BITS | lengths
        letter_sets = np.bitwise_or.reduceat(np.uint32(1) << (letters & 31), starts)
        return cls(words, numbers.astype(np.int32), shelves, letter_sets)

    def nearest(self, word: str) -> list[str]:
        """The nearest words with the same first letter, within two edits, or three for a very long word."""
        edits, shelf = 2 + (len(word) >= THREE_EDITS_FROM_LENGTH), ord(word[0]) << LENGTH_BITS | len(word)
        start, end = self.shelves.searchsorted((shelf - 1, shelf + 3)).tolist()
        own, others = sum({1 << (ord(letter) & 31) for letter in word}), self.letter_sets[start:end]
        # An edit brings at most one new letter and loses at most one, which rules most words out cheaply.
        shared = others & own
        possible = np.maximum(np.bitwise_count(shared ^ own), np.bitwise_count(shared ^ others)) <= edits
        words = [*map(self.words.__getitem__, self.numbers[start:end][possible].tolist())]
        return [
            match[0] for match in extract(word, words, scorer=OSA.distance, score_cutoff=edits, limit=FOUND)
        ]
