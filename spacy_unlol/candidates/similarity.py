"""String and sound similarity."""

from collections.abc import Sequence
from typing import Any

import jellyfish
import numpy as np
from rapidfuzz.distance import LCSseq, Levenshtein
from rapidfuzz.process import cdist, cpdist

from ..en import patterns
from ..text.words import collapse

_READ_ALOUD = str.maketrans({"'": "", "/": ""} | {d: r[0] for d, r in patterns.DIGIT_READINGS.items()})
_NO_VOWELS = str.maketrans("", "", patterns.VOWELS)


def read_aloud(word: str) -> str:
    """Spell out digits and drop apostrophes: `gr8` gives `grate`."""
    return word if word.isalpha() else word.translate(_READ_ALOUD)


def plain(word: str) -> str:
    """What is left to compare once digits, apostrophes and doubled letters are out of the way."""
    return collapse(read_aloud(word))


def skeleton(word: str) -> str:
    """The word without its vowels."""
    return word.translate(_NO_VOWELS)


def sound_key(word: str) -> str:
    """The Metaphone key of the word as it is read aloud."""
    return jellyfish.metaphone(patterns.LETTER_NAMES.get(word) or read_aloud(word))


def deletions(word: str) -> list[str]:
    """Every string that is the word less one character."""
    return [word[:i] + word[i + 1 :] for i in range(len(word))]


def pairwise(scorer: Any, left: Sequence[str], right: Sequence[str]) -> np.ndarray:
    """A rapidfuzz score for each pair of `left[i]` and `right[i]`."""
    return cpdist(left, right, scorer=scorer, dtype=np.float32) if len(left) else np.zeros(0, np.float32)


def lengths(words: Sequence[str]) -> np.ndarray:
    """Each word's length, as floats."""
    return np.fromiter(map(len, words), np.float32, len(words))


def contractor_similarity(
    left: Sequence[str], right: Sequence[str], *, all_pairs: bool = False
) -> np.ndarray:
    """Common-subsequence ratio over skeleton distance (Contractor et al. 2010), plus 1 so as not to divide by 0."""

    def score(scorer: Any, a: Sequence[str], b: Sequence[str]) -> np.ndarray:
        return cdist(a, b, scorer=scorer, dtype=np.float32) if all_pairs else pairwise(scorer, a, b)

    ratio = score(LCSseq.normalized_similarity, left, right)
    return ratio / (1 + score(Levenshtein.distance, [*map(skeleton, left)], [*map(skeleton, right)]))
