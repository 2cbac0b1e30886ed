"""A letter 4-gram model, which prices the words of a hashtag that no list has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

ALPHABET, LETTER_ORDER = 28, 4  # a word's edge, the letters, and anything else
COST_STEPS = 8  # for each nat
BACKOFF_WEIGHT = 4.0
_SYMBOL_OF_BYTE = bytes(b - 96 if 97 <= b <= 122 else 0 if b == 32 else ALPHABET - 1 for b in range(256))


def _symbols(text: str) -> bytes:
    return text.encode("ascii", "replace").translate(_SYMBOL_OF_BYTE)


class SpellingOdds(NamedTuple):
    """`costs` holds minus the log probability of each symbol after each three, in steps."""

    costs: bytes

    @classmethod
    def of(cls, words: Sequence[str]) -> "SpellingOdds":
        """The model of these words in lower case, each counted once and smoothed by the shorter histories."""
        gap = " " * (LETTER_ORDER - 1)
        symbols = np.frombuffer(_symbols(gap + gap.join(words) + " "), np.uint8).astype(np.int64)
        grams = np.lib.stride_tricks.sliding_window_view(symbols, LETTER_ORDER)
        codes = grams[grams[:, -2:].any(axis=1)] @ ALPHABET ** np.arange(LETTER_ORDER)[::-1]
        probabilities = np.full(ALPHABET, 1 / ALPHABET)
        for order in range(1, LETTER_ORDER + 1):
            counts = np.bincount(codes % ALPHABET**order, minlength=ALPHABET**order).reshape(
                (ALPHABET,) * order
            )
            weight = BACKOFF_WEIGHT * np.maximum((counts > 0).sum(axis=-1, keepdims=True), 1)
            probabilities = (counts + weight * probabilities) / (counts.sum(axis=-1, keepdims=True) + weight)
        return cls(np.round(-np.log(probabilities) * COST_STEPS).clip(0, 255).astype(np.uint8).tobytes())

    def of_prefixes(self, text: str) -> list[float]:
        """The log probability of each of the text's beginnings as a whole word, from one letter up."""
        costs, history, total, found = self.costs, 0, 0, []
        for symbol in _symbols(text):
            total += costs[history + symbol]
            history = (history + symbol) * ALPHABET % len(costs)
            found.append((total + costs[history]) / -COST_STEPS)
        return found
