"""The trained channel: a table for the corpus's words, and shared weights for all others."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import spans
from ...candidates.retrieval import Retriever, Spellings
from ...en.patterns import DIGIT_WORDS
from ...resources.archive import pack, unpack
from ...resources.store import Resources
from .features import KEEP, Pairs, context_evidence, dense_features, rule_features
from .settings import ChannelSettings
from .shortlist import shortlist, with_keep_rows

SCANNED_CANDIDATES = 60
INDEXED_CANDIDATES = 3


class Table(NamedTuple):
    """Scored pairs, sorted by source."""

    sources: np.ndarray
    targets: np.ndarray  # indices into lexicon.standard_ids, or KEEP
    scores: np.ndarray  # θ·f and the context evidence
    pooled: np.ndarray


@dataclass(eq=False)
class Channel:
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
        self._starts = np.searchsorted(self.table.sources, np.arange(len(self.resources.lexicon.words) + 1))

    def score(self, keys: Sequence[str], *, scan: bool) -> tuple[Table, np.ndarray]:
        """Pairs whose sources are indices into `keys`, and each pair's ln Z(t).

        Words outside the table go through the index, or with `scan` against every standard word.
        """
        ids = self.resources.lexicon.ids(keys)
        rows, sizes = spans(self._starts[ids], self._starts[ids + 1])
        parts = [Table(np.repeat(np.arange(len(keys)), sizes), *(column[rows] for column in self.table[1:]))]
        if len(unseen := np.flatnonzero(sizes == 0)):
            found = self._score_unseen([keys[i] for i in unseen.tolist()], scan)
            parts.append(found._replace(sources=unseen[found.sources]))
        columns = [np.concatenate(column) for column in zip(*parts)]
        order = np.argsort(columns[0], kind="stable")
        owners, targets, scores, pooled = (column[order] for column in columns)
        kept_as = np.array([-1 if key in DIGIT_WORDS else -2 for key in keys])[owners]
        normalizers = self.log_normalizers[np.where(targets == KEEP, kept_as, targets)].astype(float)
        return Table(owners, targets, scores.astype(float), pooled.astype(float)), normalizers

    def _score_unseen(self, keys: list[str], scan: bool) -> Table:
        written, resources = Spellings(keys), self.resources
        if scan:
            owners, targets = shortlist(written, resources, self.settings, SCANNED_CANDIDATES)
        else:
            owners, targets = Retriever.load(resources).look_up(written, INDEXED_CANDIDATES)
        other = Retriever.load(resources).standard.words[targets] != written.words[owners]
        pairs = Pairs(written, owners[other], targets[other], np.zeros(other.sum()))
        pairs = with_keep_rows(pairs) if self.settings.keeps else pairs
        dense = dense_features(pairs, list(self.dense_weights), resources)
        edits = "edits" in self.settings.features
        rows, rules = rule_features(
            pairs, resources, self._rule_numbers.get, edits=edits, rank_cutoffs=self.rank_cutoffs
        )
        scores = (dense * np.array([*self.dense_weights.values()])).sum(axis=1)
        scores += np.bincount(rows, self._rule_values[rules], len(scores))
        return Table(
            pairs.owners,
            pairs.targets,
            scores + context_evidence(pairs, self.settings, resources),
            pairs.pooled,
        )

    def to_bytes(self) -> bytes:
        meta = {"settings": asdict(self.settings), "dense": self.dense_weights, "rules": self.rule_weights}
        arrays = {"rank_cutoffs": self.rank_cutoffs, "log_normalizers": self.log_normalizers}
        return pack(meta, **arrays, **self.table._asdict())

    @classmethod
    def from_bytes(cls, data: bytes, resources: Resources) -> "Channel":
        meta, arrays = unpack(data)
        settings = ChannelSettings.from_dict(meta["settings"])
        cutoffs, normalizers = arrays.pop("rank_cutoffs"), arrays.pop("log_normalizers")
        return cls(resources, settings, meta["dense"], meta["rules"], cutoffs, normalizers, Table(**arrays))

    @classmethod
    def load(cls, resources: Resources) -> "Channel":
        return resources.get(cls.FILE, lambda data: cls.from_bytes(data, resources))
