"""An index from a written word to the words that are an edit or two away, or have its consonants or its sound."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from ..arrays import expand_ranges, groups_of, ranks_within
from .scan import Scanner
from .similarity import deletions, pairwise, plain, skeleton, sound_key

BUCKET_SIZE = 16  # the likeliest words under one key
EDIT_COST, SAME_START = 2.0, 0.8
SAME_LETTERS, SAME_CONSONANTS, SAME_SOUND, NEARLY_SAME = 2.0, 1.6, 1.6, 0.25  # what sharing a key adds
SCAN_FROM_LENGTH, LEAST_SCANNED_PRIOR = 6, 1.4
# A form that scores this much less than the best is dropped, unless the word is short.
FAR_BEHIND, SHORT = 5.0, 4
LEAST_EXPLAINING_PRIOR = 2.5  # a word this likely and one edit away makes the scan needless


class Reach(NamedTuple):
    """How many words a search may find, and how many edits away."""

    forms: int
    edits: int = 100
    neighbours: int = 0  # and beside those, so many of the commonest words that are one edit away


def _keys(word: str) -> tuple[list[str], list[float]]:
    """A word's keys, and the merit of sharing each."""
    letters = plain(word)
    consonants = skeleton(letters)
    keys = [letters, "-" + consonants, "~" + sound_key(word)]
    if len(letters) > 2:
        keys += [word] * (word != letters)  # `uuntu` is a deletion of `ubuntu` only as it is written
        keys += deletions(letters)
    if 3 < len(consonants) < 7:  # a longer word is found by the scan
        keys += ["-" + shorter for shorter in deletions(consonants)]
    return keys, [SAME_LETTERS, SAME_CONSONANTS, SAME_SOUND, *[NEARLY_SAME] * (len(keys) - 3)]


def _hashed_keys(words: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each key of each word: the word's position, the key's hash and its merit."""
    keyed = [_keys(word) for word in words]
    hashes = [zlib.crc32(key.encode()) for keys, _ in keyed for key in keys]
    merits = [merit for _, own in keyed for merit in own]
    return groups_of([len(keys) for keys, _ in keyed]), np.array(hashes, np.uint32), np.array(merits)


def _best(scored: list[tuple[float, str]], count: int, is_short: bool) -> list[str]:
    best = sorted(scored, reverse=True)[:count]
    return [form for score, form in best if is_short or score > best[0][0] - FAR_BEHIND]


@dataclass(eq=False)
class NearIndex:
    """`words` are sorted by first letter and length. `priors` favour the frequent ones."""

    words: Sequence[str]
    priors: np.ndarray
    hashes: np.ndarray
    postings: np.ndarray

    @classmethod
    def build(cls, priors: dict[str, float]) -> "NearIndex":
        """An index of the words that `priors` names."""
        words = sorted(priors, key=lambda word: (word[0], len(word), word))
        values = np.array([priors[word] for word in words], np.float32)
        numbers, hashes, _ = _hashed_keys(words)
        hashes, numbers = np.divmod(np.unique(hashes.astype(np.int64) << 31 | numbers), 1 << 31)
        kept = ranks_within(hashes, values[numbers]) < BUCKET_SIZE
        return cls(words, values, hashes[kept].astype(np.uint32), numbers[kept].astype(np.int32))

    def find(self, written: Sequence[str], reach: Reach) -> list[list[str]]:
        """For each written word, its likeliest other words, and for a long one a few by a scan."""
        groups, hashes, merits = _hashed_keys(written)
        rows, sizes = expand_ranges(
            self.hashes.searchsorted(hashes), self.hashes.searchsorted(hashes, "right")
        )
        size = max(len(self.words), 1)
        pairs, places = np.unique(groups.repeat(sizes) * size + self.postings[rows], return_inverse=True)
        groups, numbers = np.divmod(pairs, size)
        asked, forms = [written[i] for i in groups.tolist()], [self.words[i] for i in numbers.tolist()]
        distances = pairwise(OSA.distance, asked, forms)
        scores = np.bincount(places, merits.repeat(sizes), len(pairs)) + self.priors[numbers]
        scores += [
            SAME_START * (word[0] == form[0]) for word, form in zip(asked, forms)
        ] - EDIT_COST * distances
        near = ((distances > 0) & (distances <= reach.edits)).nonzero()[0]
        ranked: list[list[tuple[float, str]]] = [[] for _ in written]
        for row, group, score in zip(near.tolist(), groups[near].tolist(), scores[near].tolist()):
            ranked[group].append((score, forms[row]))
        found = [_best(own, reach.forms, len(word) <= SHORT) for word, own in zip(written, ranked)]
        if reach.neighbours:
            rows = (distances == 1).nonzero()[0]
            for row in rows[
                ranks_within(groups[rows], self.priors[numbers[rows]]) < reach.neighbours
            ].tolist():
                found[groups.item(row)].append(forms[row])
        explained = set(groups[(distances <= 1) & (self.priors[numbers] >= LEAST_EXPLAINING_PRIOR)].tolist())
        for group, word in enumerate(written):
            if len(word) >= SCAN_FROM_LENGTH and group not in explained:
                found[group] += self.scanner.nearest(word)
        return found

    @cached_property
    def scanner(self) -> Scanner:
        """Of the frequent words. A saved model sets it, which spares the first long typo the wait."""
        frequent = self.priors >= min(LEAST_SCANNED_PRIOR, self.priors.max(initial=0) / 4)
        return Scanner.of(self.words, frequent.nonzero()[0])
