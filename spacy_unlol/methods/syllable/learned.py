"""A written word's readings by the transitions that training found in the corpus."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from ...resources.archive import pack, unpack
from ...resources.lexicon import Lexicon
from ...resources.store import Resources
from ..shared.lattice import Reading
from ..shared.protocol import KEPT
from .inventory import Inventory
from .settings import SyllableSettings
from .shortlist import Shortlister
from .transitions import Counts, Respelling, Transitions
from .units import Unit, syllable_units
from .variants import variants

TRANSITIONS_FILE = "syllable_transitions.npz"
SYLLABLE_SHORTLIST = 200
MAX_LENGTH = 24  # the cost grows with its cube, and a longer run of letters is no word
VARIANT_COST = 3.0  # of reading digits aloud, or cutting repeats
KEEP_ACRONYM = 20.0  # an acronym stands for several words, so any one word would be wrong
MAX_COUNTED_LETTERS = 10  # more letters than these make no difference


class LearnedTransitions(NamedTuple):
    """What training learned from the corpus's noisy words."""

    counts: Counts
    habits: Counts
    own_log_odds: Mapping[str, float]  # that a noisy word respells no standard one

    def to_bytes(self) -> bytes:
        """The contents of its file."""
        return pack(self._asdict())

    @classmethod
    def from_bytes(cls, data: bytes) -> "LearnedTransitions":
        """Read what `to_bytes` wrote."""
        return cls(**unpack(data)[0])


def respellings(
    key: str, words: Sequence[Sequence[Unit]], transitions: Transitions
) -> tuple[list[Respelling], np.ndarray]:
    """The key as written and its variants, and ln P(key | word) by way of each, as (ways, words)."""
    bare = key.replace("'", "")  # as the standard words' syllables are
    spellings = dict.fromkeys([bare, *(own for own in variants(key) if len(own) <= MAX_LENGTH)])
    ways = [Respelling(own, words, transitions) for own in spellings]
    return ways, np.array([way.log_probabilities() - VARIANT_COST * (way.written != bare) for way in ways])


def keep_features(key: str, lexicon: Lexicon, own_log_odds: Mapping[str, float]) -> dict[str, float]:
    """The evidence that a word should stay, by the name of each weight."""
    capitals = float(lexicon.shares[lexicon.index[key], :2].sum()) if key in lexicon.index else 0.0
    return {
        "keep_score": 1.0,
        "keep_length": min(len(key), MAX_COUNTED_LETTERS),
        "keep_own_word": own_log_odds.get(key, 0.0),
        "keep_capitals": capitals,
    }


class LearnedReader:
    """Called with keys, gives each one's readings, that of keeping it included."""

    def __init__(
        self,
        learned: LearnedTransitions,
        inventory: Inventory,
        resources: Resources,
        settings: SyllableSettings,
    ) -> None:
        lexicon, self._acronyms = resources.lexicon, resources.tables.acronyms
        self._own_log_odds = learned.own_log_odds
        self._transitions = Transitions(learned.counts, learned.habits)
        self._inventory, self._lexicon, self._settings = inventory, lexicon, settings
        self._weights = {"keep_score": settings.keep_score, **asdict(settings.all_weights)}
        self._shortlister = Shortlister(inventory, lexicon)

    def __call__(self, keys: list[str]) -> list[list[Reading]]:
        return [[*own, self.keeping(key, self._weights)] for key, own in zip(keys, self.changes(keys))]

    def changes(self, keys: list[str]) -> list[list[Reading]]:
        """Each key's readings as other words."""
        return [*map(self._changes, keys, self._shortlister(keys, SYLLABLE_SHORTLIST))]

    def _changes(self, key: str, forms: list[str]) -> list[Reading]:
        if len(key) > MAX_LENGTH:
            return []
        settings = self._settings
        words = [syllable_units(self._inventory.words[form], cut=settings.cut_syllables) for form in forms]
        scores = settings.syllable_weight * respellings(key, words, self._transitions)[1].max(axis=0)
        return [*map(Reading, forms, scores.tolist())]

    def keeping(self, key: str, weights: Mapping[str, float]) -> Reading:
        """The reading that keeps the word. Its score stands in for ln P(key | unknown class)."""
        score = 0.0
        for name, value in keep_features(key, self._lexicon, self._own_log_odds).items():
            score += weights[name] * value  # not sum(), whose rounding depends on Python's version
        return Reading(KEPT, score + KEEP_ACRONYM * (key in self._acronyms))
