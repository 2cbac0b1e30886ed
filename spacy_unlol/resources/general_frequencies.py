"""How common words are in general English, beyond the corpus, in a hash table that holds no strings."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .ngrams import Ngrams


def _codes(words: Sequence[str]) -> np.ndarray:
    return np.array([zlib.crc32(word.encode("utf8", "replace")) for word in words], np.int64)


@dataclass(eq=False)
class GeneralFrequencies:
    """A rare word that is in use has an entry, and a chance typo has none."""

    table: Ngrams

    @classmethod
    def of(cls, per_billion: Mapping[str, float]) -> "GeneralFrequencies":
        return cls(Ngrams.build(_codes(list(per_billion)), np.array(list(per_billion.values())), load=0.6))

    def log_counts(self, words: Sequence[str]) -> np.ndarray:
        """About ln(1 + uses in a billion words) for each word, or 0."""
        return self.table.log_counts(_codes(words))
