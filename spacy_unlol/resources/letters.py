"""A letter-trigram model of standard words: typos look more like them than names and foreign words do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import groups_of

SYMBOLS = 28  # the letters, a word's edge, and anything else
SMOOTHING = 0.1


def _trigrams(words: Sequence[str]) -> np.ndarray:
    """One code for each letter and each word's end."""
    raw = np.frombuffer(
        "".join(f"``{word.replace('`', '?')}" for word in [*words, ""]).encode("ascii", "replace"), np.uint8
    )
    symbols = np.minimum(raw - np.uint8(ord("`")), SYMBOLS - 1).astype(np.int64)
    codes = (symbols[:-2] * SYMBOLS + symbols[1:-1]) * SYMBOLS + symbols[2:]
    return codes[(symbols[1:-1] > 0) | (symbols[2:] > 0)]


@dataclass(eq=False)
class LetterModel:
    """Scores how much a string looks like the words that the model was built from."""

    log_probabilities: np.ndarray

    @classmethod
    def of(cls, words: Sequence[str]) -> "LetterModel":
        """The model of these words, each counted once."""
        counts = np.bincount(_trigrams(words), minlength=SYMBOLS**3).reshape(-1, SYMBOLS) + SMOOTHING
        return cls(np.log(counts / counts.sum(axis=1, keepdims=True)).ravel())

    def mean_log_probabilities(self, words: Sequence[str]) -> np.ndarray:
        """None of the words may be empty."""
        sizes = np.array([len(word) + 1 for word in words])
        return np.bincount(groups_of(sizes), self.log_probabilities[_trigrams(words)]) / sizes
