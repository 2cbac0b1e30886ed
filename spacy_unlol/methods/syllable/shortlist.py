"""The standard words that are worth comparing with a written one, syllable by syllable."""

import numpy as np
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist

from ...arrays import top_columns
from ...candidates.similarity import lengths, plain
from ...en.sounds import Phones, consonants, letter_to_sound
from ...resources.lexicon import Lexicon
from .inventory import Inventory

# Writers drop far more than they add, so what is shared counts for more than what is missing.
SHARED_LETTER, MISSING_LETTER_COST, SHARED_CONSONANT, MISSING_CONSONANT, FREQUENCY = 2.5, 0.7, 1.5, 0.7, 0.6
ALIKE = {"TH": "D", "Z": "S", "NG": "N"}  # consonants that the paper's rules exchange
KEYS_SHORTLISTED_AT_ONCE = 128  # bounds the matrix of scores


class Shortlister:
    """Ranks all standard words by their frequency, and the letters and consonants that they share with a word."""

    def __init__(self, inventory: Inventory, lexicon: Lexicon) -> None:
        self.words = list(inventory.words)
        self._letters = [plain(word) for word in self.words]
        self._consonants = [
            _consonant_string(tuple(phone for syllable in syllables for phone in syllable.phones))
            for syllables in inventory.words.values()
        ]
        self._base = FREQUENCY * lexicon.log_counts[lexicon.ids(self.words)].astype(np.float32) - (
            MISSING_LETTER_COST * lengths(self._letters) + MISSING_CONSONANT * lengths(self._consonants)
        )

    def __call__(self, keys: list[str], count: int) -> list[list[str]]:
        """The best `count` words for each key."""
        batches = (
            keys[start : start + KEYS_SHORTLISTED_AT_ONCE]
            for start in range(0, len(keys), KEYS_SHORTLISTED_AT_ONCE)
        )
        return [words for batch in batches for words in self._best(batch, count)]

    def _best(self, keys: list[str], count: int) -> list[list[str]]:
        letters = [plain(key) for key in keys]
        sounds = [_consonant_string(letter_to_sound(own)) for own in letters]
        scores = self._base + np.float32(SHARED_LETTER + MISSING_LETTER_COST) * _shared(
            letters, self._letters
        )
        scores += np.float32(SHARED_CONSONANT + MISSING_CONSONANT) * _shared(sounds, self._consonants)
        return [[self.words[i] for i in row] for row in top_columns(scores, count).tolist()]


def _shared(written: list[str], standard: list[str]) -> np.ndarray:
    return cdist(written, standard, scorer=LCSseq.similarity, dtype=np.float32)


def _consonant_string(phones: Phones) -> str:
    """One character for each consonant, since strings are compared much faster than tuples."""
    merged = (ALIKE.get(phone, phone) for phone in consonants(phones))
    return "".join(phone if len(phone) == 1 else phone[0].lower() for phone in merged)
