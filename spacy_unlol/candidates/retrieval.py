"""Shortlists of standard words: by a full scan, or far faster through an index."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import LCSseq, Levenshtein
from rapidfuzz.process import cdist

from ..arrays import expand_ranges, flatten_rows, groups_of, log_softmax_within, ranks_within, top_columns
from ..resources.archive import pack, pack_strings, unpack, unpack_strings
from ..resources.lexicon import Lexicon
from ..resources.store import Resources
from .similarity import deletions, lengths, pairwise, plain, skeleton, sound_key

SCAN_BATCH = 128
WORDS_PER_KEY = 12  # the commonest words under one index key
LEAST_CLOSENESS, LEAST_LOG_SHARE = -4.5, -4.0  # what the index finds below these is hardly ever right
RETRIEVAL_FREQUENCY_WEIGHT, EXTRA_LETTER_COST, LOST_LETTER_COST = 0.6, 2.0, 0.9


class Comparison(NamedTuple):
    """How written and standard words differ, pair by pair."""

    extra: np.ndarray  # letters of the written word outside the common subsequence
    missing: np.ndarray  # the same of the standard word
    sound_distance: np.ndarray
    same_start: np.ndarray

    @property
    def closeness(self) -> np.ndarray:
        """One score for each pair, higher for words that are more alike."""
        costs = EXTRA_LETTER_COST * self.extra + LOST_LETTER_COST * self.missing + self.sound_distance
        return self.same_start - costs


class Spellings:
    """Words with the derived forms that comparisons need, as arrays that rows can be taken from."""

    def __init__(self, words: Sequence[str], plains: Sequence[str] = (), sounds: Sequence[str] = ()) -> None:
        self.words = np.array(words, object)
        self.plains = np.array(plains or [*map(plain, words)], object)
        self.sounds = np.array(sounds or [*map(sound_key, words)], object)
        self.lengths = lengths(self.plains.tolist())
        self.starts = np.array([ord(form[:1] or " ") for form in self.plains], np.int32)

    @cached_property
    def skeletons(self) -> np.ndarray:
        """Each word's plain form without its vowels."""
        return np.array([*map(skeleton, self.plains)], object)

    def compare(self, rows: np.ndarray, other: "Spellings", other_rows: np.ndarray) -> Comparison:
        """Compare the word at each of `rows` with the word of `other` at the matching one of `other_rows`."""
        common = pairwise(LCSseq.similarity, self.plains[rows].tolist(), other.plains[other_rows].tolist())
        return Comparison(
            self.lengths[rows] - common,
            other.lengths[other_rows] - common,
            pairwise(Levenshtein.distance, self.sounds[rows].tolist(), other.sounds[other_rows].tolist()),
            (self.starts[rows] == other.starts[other_rows]).astype(np.float32),
        )


@dataclass(eq=False)
class Retriever:
    """Finds the standard words nearest to written ones.

    A search returns two arrays with one row for each pair that it found: the group, which is the written
    word's position in the query, and the form number, a position in `lexicon.standard_words`.
    """

    FILE = "retrieval.npz"

    lexicon: Lexicon
    standard: Spellings
    hashes: np.ndarray
    postings: np.ndarray

    def __post_init__(self) -> None:
        self.prior = (RETRIEVAL_FREQUENCY_WEIGHT * self.lexicon.log_counts[self.lexicon.standard_ids]).astype(
            np.float32
        )

    @classmethod
    def build(cls, lexicon: Lexicon) -> "Retriever":
        """Index a lexicon's standard words."""
        standard = Spellings(lexicon.standard_words)
        form_numbers, hashes = _index_keys(standard)
        kept = ranks_within(hashes, -form_numbers) < WORDS_PER_KEY
        order = np.argsort(hashes[kept], kind="stable")
        return cls(lexicon, standard, hashes[kept][order], form_numbers[kept][order].astype(np.int32))

    def scan(self, query: Spellings, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The best `count` of all standard words."""
        standard, found = self.standard, [np.zeros((0, min(count, len(self.prior))), np.int64)]
        plains, sounds = standard.plains.tolist(), standard.sounds.tolist()
        # Comparison.closeness, rearranged so that the full matrix takes as few passes as it can.
        base = self.prior - np.float32(LOST_LETTER_COST) * standard.lengths
        for start in range(0, len(query.words), SCAN_BATCH):
            part = slice(start, start + SCAN_BATCH)
            scores = cdist(query.plains[part].tolist(), plains, scorer=LCSseq.similarity, dtype=np.float32)
            scores *= EXTRA_LETTER_COST + LOST_LETTER_COST
            scores += base
            scores -= cdist(query.sounds[part].tolist(), sounds, scorer=Levenshtein.distance, dtype=np.uint8)
            scores += query.starts[part, None] == standard.starts
            found.append(top_columns(scores, count))
        return flatten_rows(np.concatenate(found))

    def look_up(self, query: Spellings, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The best `count` among words within about an edit, or with the same consonants or sound."""
        groups, hashes = _index_keys(query)
        rows, sizes = expand_ranges(
            np.searchsorted(self.hashes, hashes), np.searchsorted(self.hashes, hashes, "right")
        )
        pairs = np.unique(np.repeat(groups, sizes) * len(self.prior) + self.postings[rows])
        groups, form_numbers = np.divmod(pairs, len(self.prior))
        closeness = query.compare(groups, self.standard, form_numbers).closeness
        scores = closeness + self.prior[form_numbers]
        kept = (ranks_within(groups, scores) < count) & (closeness > LEAST_CLOSENESS)
        kept &= log_softmax_within(groups, scores) > LEAST_LOG_SHARE
        return groups[kept], form_numbers[kept]

    def to_bytes(self) -> bytes:
        """The index as the contents of its file."""
        return pack(
            {},
            plains=pack_strings(self.standard.plains),
            sounds=pack_strings(self.standard.sounds),
            gaps=np.diff(self.hashes, prepend=0).astype(np.uint32),
            postings=self.postings,
        )

    @classmethod
    def from_bytes(cls, data: bytes, lexicon: Lexicon) -> "Retriever":
        """Read what `to_bytes` wrote, for the lexicon that it was built on."""
        _, arrays = unpack(data)
        words = lexicon.standard_words
        standard = Spellings(words, *(unpack_strings(arrays[name]) for name in ("plains", "sounds")))
        return cls(lexicon, standard, np.cumsum(arrays["gaps"], dtype=np.int64), arrays["postings"])

    @classmethod
    def load(cls, resources: Resources) -> "Retriever":
        """The model's retriever, parsed once."""
        return resources.get(cls.FILE, lambda data: cls.from_bytes(data, resources.lexicon))


def _index_keys(spellings: Spellings) -> tuple[np.ndarray, np.ndarray]:
    sizes, keys = [], []
    for form, sound, consonants in zip(spellings.plains, spellings.sounds, spellings.skeletons):
        own = [form, "-" + consonants, "~" + sound, *(deletions(form) if len(form) > 2 else ())]
        if len(consonants) > 3:
            own += ["-" + shorter for shorter in deletions(consonants)]
        sizes.append(len(own))
        keys += own
    hashes = np.fromiter(map(zlib.crc32, map(str.encode, keys)), np.int64, len(keys))
    return groups_of(sizes), hashes
