"""The trained channel: a table for the corpus's words, and shared weights for all others."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import expand_ranges, group_bounds, groups_of
from ...candidates.retrieval import Retriever, Spellings
from ...en.patterns import DIGIT_WORDS
from ...resources.archive import pack, unpack
from ...resources.store import Resources
from ..shared.lattice import Reading
from ..shared.protocol import KEPT
from .features import KEPT_NUMBER, Pairs, context_evidence, dense_features, rule_features
from .settings import ChannelSettings
from .shortlist import shortlist, with_keep_rows

SCANNED_CANDIDATES = 60
INDEXED_CANDIDATES = 3
LENGTHENING_SCORE = -4.0  # ln P(`goood` | `good`): cutting repeats hides such pairs from training
SAVED_COLUMNS = ("sources", "targets", "scores", "pooled")  # what the saved format calls a Table's fields


class Table(NamedTuple):
    """Scored pairs, sorted by group. In a channel's own table, a group is a written word's lexicon id."""

    groups: np.ndarray
    form_numbers: np.ndarray  # positions in lexicon.standard_words, or KEPT_NUMBER
    scores: np.ndarray  # θ·f and the context evidence
    pooled: np.ndarray


class Scored(NamedTuple):
    """The channel's answer for several keys: one row for each pair of a key and a form, sorted by key."""

    groups: np.ndarray  # the key's position in the question
    form_numbers: np.ndarray
    forms: np.ndarray  # standard words, or KEPT
    log_probabilities: np.ndarray  # ln P(key | form)
    log_normalizers: np.ndarray  # ln Z(form)
    pooled: np.ndarray


@dataclass(eq=False)
class Channel:
    """P(written | standard): how likely a standard word is to be spelled in a given way."""

    FILE = "unlol.npz"

    resources: Resources
    settings: ChannelSettings
    dense_weights: dict[str, float]
    rule_weights: dict[str, float]
    rank_cutoffs: np.ndarray
    log_normalizers: np.ndarray  # ln Z(t) of each standard word, then of the unknown and number classes
    table: Table

    def __post_init__(self) -> None:
        self._rule_numbers = {name: number for number, name in enumerate(self.rule_weights)}
        self._rule_values = np.array([*self.rule_weights.values()])
        self._starts = group_bounds(self.table.groups, len(self.resources.lexicon.words))

    def score(self, keys: Sequence[str], *, full_scan: bool) -> Scored:
        """Each key's likeliest forms, with their probabilities.

        Words outside the table go through the index, or with `full_scan` against every standard word.
        """
        ids = self.resources.lexicon.ids(keys)
        rows, sizes = expand_ranges(self._starts[ids], self._starts[ids + 1])
        parts = [Table(groups_of(sizes), *(column[rows] for column in self.table[1:]))]
        if len(unseen := np.flatnonzero(sizes == 0)):
            found = self._score_unseen([keys[i] for i in unseen.tolist()], full_scan)
            parts.append(found._replace(groups=unseen[found.groups]))
        columns = [np.concatenate(column) for column in zip(*parts)]
        order = np.argsort(columns[0], kind="stable")
        groups, form_numbers, scores, pooled = (column[order] for column in columns)
        kept_as = np.array([-1 if key in DIGIT_WORDS else -2 for key in keys])[groups]
        normalizers = self.log_normalizers[
            np.where(form_numbers == KEPT_NUMBER, kept_as, form_numbers)
        ].astype(float)
        standard = Retriever.load(self.resources).standard.words
        forms = np.where(form_numbers == KEPT_NUMBER, KEPT, standard[form_numbers])
        log_probabilities = scores.astype(float) - normalizers
        return Scored(groups, form_numbers, forms, log_probabilities, normalizers, pooled.astype(float))

    def readings(self, keys: Sequence[str]) -> list[list[Reading]]:
        """Each key's forms after a full scan. A standard key may also be a lengthening of itself."""
        scored, standard = self.score(keys, full_scan=True), self.resources.lexicon.standard
        found = [[Reading(key, LENGTHENING_SCORE)] if key in standard else [] for key in keys]
        columns = (scored.groups, scored.forms, scored.log_probabilities, scored.log_normalizers)
        for group, form, score, normalizer in zip(*(column.tolist() for column in columns)):
            found[group].append(Reading(form, score, normalizer))
        return found

    def _score_unseen(self, keys: list[str], full_scan: bool) -> Table:
        written, resources = Spellings(keys), self.resources
        if full_scan:
            groups, form_numbers = shortlist(written, resources, self.settings, SCANNED_CANDIDATES)
        else:
            groups, form_numbers = Retriever.load(resources).look_up(written, INDEXED_CANDIDATES)
        other = Retriever.load(resources).standard.words[form_numbers] != written.words[groups]
        pairs = Pairs(written, groups[other], form_numbers[other], np.zeros(other.sum()))
        pairs = with_keep_rows(pairs) if self.settings.keeps else pairs
        dense = dense_features(pairs, list(self.dense_weights), resources)
        edits = "edits" in self.settings.features
        rows, rules = rule_features(
            pairs, resources, self._rule_numbers.get, edits=edits, rank_cutoffs=self.rank_cutoffs
        )
        scores = (dense * np.array([*self.dense_weights.values()])).sum(axis=1)
        scores += np.bincount(rows, self._rule_values[rules], len(scores))
        return Table(
            pairs.groups,
            pairs.form_numbers,
            scores + context_evidence(pairs, self.settings, resources),
            pairs.pooled,
        )

    def to_bytes(self) -> bytes:
        """The channel as the contents of its file."""
        meta = {"settings": asdict(self.settings), "dense": self.dense_weights, "rules": self.rule_weights}
        arrays = {"rank_cutoffs": self.rank_cutoffs, "log_normalizers": self.log_normalizers}
        return pack(meta, **arrays, **dict(zip(SAVED_COLUMNS, self.table)))

    @classmethod
    def from_bytes(cls, data: bytes, resources: Resources) -> "Channel":
        """Read what `to_bytes` wrote, for the model that it was trained on."""
        meta, arrays = unpack(data)
        settings = ChannelSettings.from_dict(meta["settings"])
        cutoffs, normalizers = arrays["rank_cutoffs"], arrays["log_normalizers"]
        table = Table(*(arrays[name] for name in SAVED_COLUMNS))
        return cls(resources, settings, meta["dense"], meta["rules"], cutoffs, normalizers, table)

    @classmethod
    def load(cls, resources: Resources) -> "Channel":
        """The model's channel, parsed once."""
        return resources.get(cls.FILE, lambda data: cls.from_bytes(data, resources))
