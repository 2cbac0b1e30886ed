"""Counts of adjacent words as people wrote them, noisy words included."""

from dataclasses import dataclass

import numpy as np

from ..arrays import count_codes, find_sorted
from .archive import pack, unpack
from .lexicon import Lexicon
from .shards import Shards

MIN_BIGRAM_COUNT = 2


@dataclass(eq=False)
class Bigrams:
    """Each pair of lexicon ids is one code, `left * size + right`. The codes are sorted."""

    FILE = "bigrams.npz"

    size: int
    codes: np.ndarray
    counts: np.ndarray

    @classmethod
    def build(cls, shards: Shards, lexicon: Lexicon) -> "Bigrams":
        """Count the corpus's pairs, and drop those seen once."""
        size = len(lexicon.words)
        codes, counts = count_codes(shard[:-1].astype(np.int64) * size + shard[1:] for shard in shards)
        kept = counts >= min(MIN_BIGRAM_COUNT, counts.max())
        return cls(size, codes[kept], counts[kept].astype(np.uint32))

    def count(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The count of each pair of lexicon ids."""
        found = find_sorted(self.codes, left * self.size + right)
        return np.where(found >= 0, self.counts[found], 0).astype(float)

    def to_bytes(self) -> bytes:
        """The counts as the contents of their file."""
        return pack({"size": self.size}, gaps=np.diff(self.codes, prepend=0), counts=self.counts)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Bigrams":
        """Read what `to_bytes` wrote."""
        meta, arrays = unpack(data)
        return cls(meta["size"], np.cumsum(arrays["gaps"]), arrays["counts"])
