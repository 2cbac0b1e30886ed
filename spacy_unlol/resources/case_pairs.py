"""The word pairs in which a word has a capital more or less often than elsewhere, such as `new york`."""

from typing import NamedTuple

import numpy as np

from ..arrays import find_sorted

PAIR_ID_BITS = 22
SHIFT_STEPS = 4  # for each nat
_PAIR_HASH = np.uint64(0x9E3779B97F4A7C15)


def pair_codes(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """One integer for each pair of token ids."""
    return (first.astype(np.int64) << PAIR_ID_BITS) | second


def _hashes(codes: np.ndarray) -> np.ndarray:
    return ((codes.view(np.uint64) * _PAIR_HASH) >> np.uint64(32)).astype(np.uint32)


class CasePairs(NamedTuple):
    """Sorted hashes of pairs (pairs,), and what each adds to its two words' log odds of a capital (pairs + 1, 2).

    The last row is zero, and stands for every other pair.
    """

    hashes: np.ndarray
    shifts: np.ndarray

    @classmethod
    def of(cls, codes: np.ndarray, shifts: np.ndarray) -> "CasePairs":
        """From `pair_codes` (pairs,) and their shifts in nats (pairs, 2)."""
        hashes, first = np.unique(_hashes(codes), return_index=True)
        steps = np.round(shifts[first] * SHIFT_STEPS).clip(-127, 127)
        return cls(hashes, np.vstack([steps, [0, 0]]).astype(np.int8))

    def along(self, ids: np.ndarray) -> np.ndarray:
        """For a run of token ids (tokens,), the shifts of the pair that starts at each, in steps (tokens, 2)."""
        return self.shifts[find_sorted(self.hashes, _hashes(pair_codes(ids, np.roll(ids, -1))))]
