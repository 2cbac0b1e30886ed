"""String and sound similarity."""

from collections.abc import Sequence
from typing import Any

import jellyfish
import numpy as np
from rapidfuzz.distance import LCSseq, Levenshtein
from rapidfuzz.process import cdist, cpdist

from ..en import patterns
from ..words import collapse

_READ_ALOUD = str.maketrans({"'": "", "/": ""} | {d: r[0] for d, r in patterns.DIGIT_READINGS.items()})
_NO_VOWELS = str.maketrans("", "", patterns.VOWELS)


def read_aloud(word: str) -> str:
    """Spell out digits and drop apostrophes: `gr8` gives `grate`."""
    return word if word.isalpha() else word.translate(_READ_ALOUD)


def plain(word: str) -> str:
    """What is left to compare once digits, apostrophes and doubled letters are out of the way."""
    return collapse(read_aloud(word))


def skeleton(word: str) -> str:
    return word.translate(_NO_VOWELS)


def sound_key(word: str) -> str:
    return jellyfish.metaphone(patterns.LETTER_NAMES.get(word) or read_aloud(word))


def deletions(word: str) -> list[str]:
    return [word[:i] + word[i + 1 :] for i in range(len(word))]


def pairwise(scorer: Any, left: Sequence[str], right: Sequence[str]) -> np.ndarray:
    """A rapidfuzz score for each pair of `left[i]` and `right[i]`."""
    return cpdist(left, right, scorer=scorer, dtype=np.float32) if len(left) else np.zeros(0, np.float32)


def lengths(words: Sequence[str]) -> np.ndarray:
    return np.fromiter(map(len, words), np.float32, len(words))


def contractor_similarity(
    left: Sequence[str], right: Sequence[str], *, all_pairs: bool = False
) -> np.ndarray:
    """Common-subsequence ratio over skeleton distance (Contractor et al. 2010), plus 1 so as not to divide by 0."""

    def score(scorer: Any, a: Sequence[str], b: Sequence[str]) -> np.ndarray:
        return cdist(a, b, scorer=scorer, dtype=np.float32) if all_pairs else pairwise(scorer, a, b)

    ratio = score(LCSseq.normalized_similarity, left, right)
    return ratio / (1 + score(Levenshtein.distance, [*map(skeleton, left)], [*map(skeleton, right)]))


def top_columns(scores: np.ndarray, count: int) -> np.ndarray:
    """Each row's best columns, best first."""
    count = min(count, scores.shape[1])
    best = np.sort(np.argpartition(-scores, count - 1, axis=1)[:, :count], axis=1)
    return np.take_along_axis(best, np.argsort(-np.take_along_axis(scores, best, 1), 1, kind="stable"), 1)


def ranks_within(owners: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each row's place, from 0, among the rows with the same owner."""
    order = np.lexsort((-scores, owners))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return ranks


def log_softmax_within(owners: np.ndarray, scores: np.ndarray) -> np.ndarray:
    peaks = np.full(owners.max(initial=0) + 1, -np.inf)
    np.maximum.at(peaks, owners, scores)
    shifted = scores - peaks[owners]
    return shifted - np.log(np.bincount(owners, np.exp(shifted))[owners])
