"""The standard words that each noisy word of the corpus may respell, and their prior log odds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..candidates.similarity import lengths
from ..methods.syllable.inventory import Inventory
from ..methods.syllable.learned import MAX_LENGTH, SYLLABLE_SHORTLIST
from ..methods.syllable.settings import SyllableWeights
from ..methods.syllable.shortlist import Shortlister
from ..resources.letters import LetterModel
from ..resources.lexicon import Status
from ..resources.store import Resources

MAX_NOISY_WORDS = 20_000  # the commonest
SOURCES = 25  # the standard words that a noisy one is compared with in the first round


class SourceCandidates(NamedTuple):
    """A noisy word's likeliest sources. The features go by the names of their weights."""

    key: str
    forms: list[str]
    log_odds: np.ndarray  # of each form against a word of its own
    features: dict[str, np.ndarray]  # of each form
    own_features: dict[str, float]


def noisy_ids(resources: Resources) -> np.ndarray:
    """The noisy words that the transitions are learned from."""
    lexicon = resources.lexicon
    ids = np.flatnonzero(lexicon.status == Status.NOISY)
    return ids[resources.vectors.has(ids) & (lengths(lexicon.words)[ids] <= MAX_LENGTH)][:MAX_NOISY_WORDS]


def find_sources(
    ids: np.ndarray, inventory: Inventory, resources: Resources, weights: SyllableWeights
) -> Iterator[SourceCandidates]:
    """The sources of each of these noisy words."""
    lexicon, vectors = resources.lexicon, resources.vectors
    keys = [lexicon.words[i] for i in ids.tolist()]
    if not keys:
        return
    letters = LetterModel.of(lexicon.standard_words).mean_log_probabilities(keys) * (lengths(keys) + 1)
    own = {
        "own": np.ones(len(keys)),
        "own_letters": letters,
        "own_frequency": lexicon.log_counts[ids],
        "own_capitals": lexicon.shares[ids, :2].sum(axis=1, dtype=float),
    }
    own_scores = _weighted_sum(own, weights)
    shortlists = Shortlister(inventory, lexicon)(keys, SYLLABLE_SHORTLIST)
    for row, (key, forms) in enumerate(zip(keys, shortlists)):
        form_ids = lexicon.ids(forms)
        features = {
            "vector_similarity": vectors.cosine(np.full(len(forms), ids[row]), form_ids),
            "source_frequency": lexicon.log_counts[form_ids],
        }
        log_odds = _weighted_sum(features, weights) - own_scores[row]
        # A form far down the shortlist needs all the more similar a vector.
        best = np.argsort(np.log1p(np.arange(len(forms))) - log_odds, kind="stable")[:SOURCES]
        yield SourceCandidates(
            key,
            [forms[i] for i in best],
            log_odds[best],
            {name: values[best] for name, values in features.items()},
            {name: float(values[row]) for name, values in own.items()},
        )


def _weighted_sum(features: dict[str, np.ndarray], weights: SyllableWeights) -> np.ndarray:
    first, *others = (getattr(weights, name) * values for name, values in features.items())
    return sum(others, first)
