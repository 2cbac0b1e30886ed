"""All that is known about a spelling before its message is seen, and the table that stores it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import group_bounds, group_starts, groups_of, log_softmax_within, ranks_within
from ...resources.archive import Arrays, unpack_strings
from ..shared.features import select_features
from ..shared.protocol import KEPT
from .network import Ranker
from .sources import LegacyCandidates, LegacyGenerator, Query
from .type_features import type_features

# A candidate must be this likely without context to be ranked with it. Most words then need no more work.
LEAST_PROBABILITY = 0.01
MOST_CANDIDATES = 5
VECTOR_FEATURES = 12


class Entry(NamedTuple):
    forms: Sequence[str]  # KEPT first; empty for a word that is plainly fine
    features: np.ndarray
    guess: str  # the likeliest form without context, which the neighbours see
    change: float  # the probability of any change, without context


PLAIN_ENTRY = Entry((), np.zeros((0, 0), np.float16), KEPT, 0.0)


class LegacyFeatures(NamedTuple):
    """Every candidate of several queries, one row each."""

    names: list[str]
    owners: np.ndarray
    forms: list[str]
    features: np.ndarray


def describe(
    queries: Sequence[Query], offers: Sequence[LegacyCandidates], sources: LegacyGenerator, names: list[str]
) -> LegacyFeatures:
    """The features that a trained model `names`."""
    owners = groups_of([len(offer.forms) for offer in offers])
    features = type_features(queries, offers, sources)
    lexicon = sources.resources.lexicon
    ids = lexicon.ids([offer.key for offer in offers])
    # A vector's first axes say what sort of word it is: a name, a noise, slang, another language.
    axes = sources.resources.vectors.rows(ids)[:, :VECTOR_FEATURES] * (ids != lexicon.unknown)[:, None]
    features.update({f"vectors: axis {i}": column[owners] for i, column in enumerate(axes.T)})
    matrix = np.array(select_features(features, names), np.float32).T
    # Rounded as they are stored, so that a word gets the same scores from the table and afresh.
    rounded = (np.round(matrix * 64) / 64).astype(np.float16)
    return LegacyFeatures(names, owners, [form for offer in offers for form in offer.forms], rounded)


def screen(queries: Sequence[Query], described: LegacyFeatures, screener: Ranker) -> list[Entry]:
    """Keep each query's plausible candidates. A wide query keeps its best ones, plausible or not."""
    owners = described.owners
    probabilities = np.exp(log_softmax_within(owners, screener.scores(described.features)[:, 0]))
    starts = group_starts(owners)
    # A British spelling says nothing about how noisy its message is.
    regional = described.features[:, described.names.index("word: british")] > 0
    change = (1 - probabilities[starts]) * ~regional[starts]
    probabilities[starts] = 2.0
    wide = np.array([query.wide for query in queries])[owners]
    ranks = ranks_within(owners, probabilities)
    rows = np.flatnonzero(
        np.where(
            wide,
            ranks <= 2 * MOST_CANDIDATES,
            (ranks <= MOST_CANDIDATES) & (probabilities >= LEAST_PROBABILITY),
        )
    )
    rows = rows[np.lexsort((ranks[rows], owners[rows]))]
    bounds = group_bounds(owners[rows], len(queries)).tolist()
    entries = []
    for query, start, end, chance in zip(queries, bounds, bounds[1:], change.tolist()):
        if end - start < 2:
            entries.append(PLAIN_ENTRY)
            continue
        forms = [described.forms[row] for row in rows[start:end].tolist()]
        guess = forms[1] if query.wide or chance > 0.5 else KEPT
        entries.append(Entry(forms, described.features[rows[start:end]], guess, round(chance, 2)))
    return entries


@dataclass(eq=False)
class EntryTable:
    """Entries worked out at training time."""

    spellings: Sequence[str]
    starts: np.ndarray
    forms: Sequence[str]
    columns: np.ndarray  # the features, transposed: alike values side by side compress better
    changes: np.ndarray
    guesses: np.ndarray  # whether the guess is the first change

    def __post_init__(self) -> None:
        self.index = dict(zip(self.spellings, range(len(self.spellings))))

    def __getitem__(self, spelling: str) -> Entry:
        number = self.index[spelling]
        start, end = self.starts[number : number + 2].tolist()
        guess = self.forms[start + 1] if self.guesses[number] else KEPT
        return Entry(self.forms[start:end], self.columns[:, start:end].T, guess, float(self.changes[number]))

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "EntryTable":
        spellings, forms = (unpack_strings(arrays[name]) for name in ("spellings", "forms"))
        return cls(
            spellings, arrays["starts"], forms, arrays["columns"], arrays["changes"], arrays["guesses"]
        )
