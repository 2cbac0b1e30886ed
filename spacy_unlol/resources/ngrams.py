"""Counts of word pairs and triples as people wrote them, in a hash table of two bytes an entry.

An entry is an 11-bit check value and the count's logarithm in 5 bits. Each n-gram has two possible slots.
About one look-up in a thousand finds another n-gram's count, and a full table drops its rarest n-grams.
"""

from dataclasses import dataclass

import numpy as np

from .mapped import Buffer, pack_mapped, unpack_mapped

ID_BITS = 21
NO_WORD = (1 << ID_BITS) - 1  # in the third place, for a pair
STEPS_PER_NAT = 2
LOAD = 0.85
_NATS_PER_STEP = np.float32(1 / STEPS_PER_NAT)
_COUNT_MASK, _CHECK_MASK = np.uint16(31), np.uint16(0xFFE0)
_MIX, _REMIX = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)
_HALF, _CHECK_SHIFT = np.uint64(32), np.uint64(14)


def ngram_codes(first: np.ndarray, second: np.ndarray, third: np.ndarray | int = NO_WORD) -> np.ndarray:
    """One integer for each pair or triple of word ids."""
    return (
        (first.astype(np.int64, copy=False) << 2 * ID_BITS)
        | (second.astype(np.int64, copy=False) << ID_BITS)
        | third
    )


def _places(codes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each code's two slots (2, codes) and its check value (codes,)."""
    mixed = np.empty((2, *codes.shape), np.uint64)  # changed in place, which spares the allocator
    one, two = mixed
    np.multiply(codes.view(np.uint64), _MIX, out=one)
    one ^= one >> _HALF
    one *= _REMIX
    np.multiply(one ^ (one >> _HALF), _MIX, out=two)
    checks = (two >> _CHECK_SHIFT).astype(np.uint16) & _CHECK_MASK
    mixed >>= _HALF
    mixed *= size
    mixed >>= _HALF
    return mixed.view(np.int64), checks


def _levels(counts: np.ndarray) -> np.ndarray:
    return np.clip(np.round(np.log1p(counts) * STEPS_PER_NAT), 1, _COUNT_MASK).astype(np.uint16)


@dataclass(eq=False)
class Ngrams:
    FILE = "ngrams.arrays"

    slots: np.ndarray

    @classmethod
    def build(cls, codes: np.ndarray, counts: np.ndarray, load: float = LOAD) -> "Ngrams":
        slots = np.zeros(int(len(codes) / load) + 4096, np.uint16)
        levels = _levels(counts)
        for level in np.unique(levels)[::-1]:
            (first, second), checks = _places(codes[levels == level], len(slots))
            waiting = np.ones(len(checks), bool)
            for choice in (first, second):
                free = waiting & (slots[choice] == 0)
                slots[choice[free]] = checks[free] | level
                waiting &= slots[choice] != checks | level
        return cls(slots)

    def plus(self, codes: np.ndarray, counts: np.ndarray) -> "Ngrams":
        """A copy with these counts added. A new n-gram takes the slot of a rarer one if both of its own are full."""
        slots = self.slots.copy()
        levels = _levels(np.expm1(self.log_counts(codes)) + counts)
        (first, second), checks = _places(codes, len(slots))
        # What a slot is worth keeping: nothing if it already holds this n-gram.
        worth = [
            np.where(slots[s] & _CHECK_MASK == checks, -1, (slots[s] & _COUNT_MASK).astype(int))
            for s in (first, second)
        ]
        order = np.argsort(levels, kind="stable")
        order = order[(levels > np.minimum(*worth))[order]]
        slots[np.where(worth[0] <= worth[1], first, second)[order]] = (checks | levels)[order]
        return Ngrams(slots)

    def log_counts(self, codes: np.ndarray) -> np.ndarray:
        """About ln(1 + count) for each of `ngram_codes`, in the same shape."""
        places, checks = _places(codes, len(self.slots))
        found = self.slots[places] ^ checks
        found *= found <= _COUNT_MASK  # the check value's bits cancel where the entry is this n-gram's
        return np.maximum(*found) * _NATS_PER_STEP

    def to_bytes(self) -> bytes:
        return pack_mapped({}, {"slots": self.slots})

    @classmethod
    def from_bytes(cls, data: Buffer) -> "Ngrams":
        return cls(unpack_mapped(data)[1]["slots"])
