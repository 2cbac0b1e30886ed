"""Word vectors from position-specific contexts: `tmrw` lands beside `tomorrow`, names beside names."""

from dataclasses import dataclass

import numpy as np

from .archive import pack, unpack
from .lexicon import Lexicon
from .shards import Shards, message_numbers

VECTOR_WIDTH = 96
MIN_VECTOR_COUNT = 4
CONTEXT_WORDS = {-2: 500, -1: 2500, 1: 2500, 2: 500}  # how many of the commonest words count at each offset
SCALE = 250  # a unit vector's components rarely pass 0.5, so they fit a byte
ROWS_AT_ONCE = 50_000


@dataclass(eq=False)
class Vectors:
    """One row for each of the commonest lexicon words, and a last row of zeros for all the others."""

    FILE = "vectors.npz"

    table: np.ndarray

    @classmethod
    def build(cls, shards: Shards, lexicon: Lexicon) -> "Vectors":
        """Factorize the mutual information between the corpus's words and their neighbours."""
        from scipy import linalg, sparse

        height = max(int((lexicon.counts >= MIN_VECTOR_COUNT).sum()), 1)
        blocks = {offset: sparse.csr_array((height, width)) for offset, width in CONTEXT_WORDS.items()}
        for shard in shards:
            numbers = message_numbers(shard, lexicon)
            for offset, width in CONTEXT_WORDS.items():
                contexts = np.roll(shard, -offset)
                used = (shard < height) & (contexts < width) & (numbers == np.roll(numbers, -offset))
                ones = np.ones(used.sum())
                blocks[offset] += sparse.coo_array((ones, (shard[used], contexts[used])), (height, width))
        counts = sparse.hstack(list(blocks.values())).tocoo()
        smoothed = counts.sum(axis=0) ** 0.75
        expected = counts.sum(axis=1)[counts.row] * smoothed[counts.col] / max(smoothed.sum(), 1)
        counts.data = np.maximum(np.log(counts.data / expected), 0).astype(np.float32)
        association = counts.tocsr()[:, np.flatnonzero(smoothed)]
        # The context-by-context matrix is small, and its eigenvectors are the right singular vectors.
        gram = (association.T @ association).toarray()
        width = min(VECTOR_WIDTH, len(gram))
        values, axes = linalg.eigh(gram, subset_by_index=(len(gram) - width, len(gram) - 1))
        rows = (association @ (axes / np.maximum(values, 1e-6) ** 0.25))[:, ::-1]
        rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9
        table = np.zeros((height + 1, VECTOR_WIDTH), np.int8)
        table[:height, :width] = np.clip(np.round(rows * SCALE), -127, 127)
        return cls(table)

    def has(self, ids: np.ndarray) -> np.ndarray:
        """Whether each lexicon id has a vector."""
        return ids < len(self.table) - 1

    def rows(self, ids: np.ndarray) -> np.ndarray:
        """The vectors of lexicon ids, as an (ids, WIDTH) matrix. Each has a length of about SCALE, or 0."""
        return self.table[np.minimum(ids, len(self.table) - 1)].astype(np.float32)

    def cosine(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """0 where either word has no vector. The sums are of whole numbers, so batching cannot change them."""
        cosines = np.zeros(len(left))
        for start in range(0, len(left), ROWS_AT_ONCE):
            part = slice(start, start + ROWS_AT_ONCE)
            cosines[part] = np.einsum("ij,ij->i", self.rows(left[part]), self.rows(right[part]))
        return cosines / SCALE**2

    def to_bytes(self) -> bytes:
        """The vectors as the contents of their file."""
        return pack({}, table=self.table)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Vectors":
        """Read what `to_bytes` wrote."""
        return cls(unpack(data)[1]["table"])
