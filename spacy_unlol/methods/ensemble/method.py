"""Running the ensemble: screen each spelling once, then rank the survivors in context."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ... import storage
from ..base import Candidate, Message, Proposal, Resources
from ..cache import BatchCache
from ..memory import Memory
from .context import Site
from .entries import PLAIN, Entry, EntryTable, describe, screen
from .network import Ranker
from .settings import EnsembleSettings
from .sites import places, site_rows
from .sources import Query, Sources

FILE = "ensemble.npz"
QUERIES_AT_ONCE = 5000
EXPLAINED = {
    "unlol: channel": "channel",
    "unlol: pooled": "pooled context",
    "vectors: similarity": "vector similarity",
    "labels: seen share": "share in labels",
    "tables: listed": "in table",
    "language model: over kept": "language model",
}


@dataclass(eq=False)
class EnsembleModel:
    settings: EnsembleSettings
    threshold: float
    feature_names: list[str]
    memory: Memory
    screener: Ranker
    ranker: Ranker
    table: EntryTable | None  # holds every lexicon word that is not plainly fine

    def to_bytes(self) -> bytes:
        assert self.table is not None
        meta = {name: getattr(self, name) for name in ("threshold", "feature_names", "memory")}
        arrays = {**self.screener.arrays("screener"), **self.ranker.arrays("ranker"), **self.table.arrays()}
        return storage.pack({**meta, "settings": asdict(self.settings)}, **arrays)

    @classmethod
    def from_bytes(cls, data: bytes) -> "EnsembleModel":
        meta, arrays = storage.unpack(data)
        rankers = {name: Ranker.from_arrays(arrays, name) for name in ("screener", "ranker")}
        settings = EnsembleSettings.from_dict(meta.pop("settings"))
        return cls(settings, table=EntryTable.from_arrays(arrays), **meta, **rankers)


class Ensemble:
    def __init__(self, resources: Resources, model: EnsembleModel | None = None) -> None:
        self.resources = resources
        self.model = model or resources.get(FILE, EnsembleModel.from_bytes)
        self.threshold = self.model.threshold
        self.sources = Sources(resources, self.model.memory, self.model.settings)
        self._entries = BatchCache(self._look_up)
        self._wide_entries = BatchCache(lambda spellings: self.work_out(spellings, wide=True), 2000)
        _ = resources.lm, resources.bigrams, resources.vectors, resources.retriever  # load now, before any fork

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        proposals: list[Proposal] = [{} for _ in messages]
        sites = self._sites(messages)
        if not sites:
            return proposals
        rows, owners, _ = site_rows(messages, sites, self.resources, self.model.settings.without)
        # A word that is known to need a change does not compete with itself.
        given = np.array([messages[site.message].targets is not None and site.width == 1 for site in sites])
        alone = given[owners] & (np.diff(owners, prepend=-1) > 0)
        probabilities = self.model.ranker.probabilities(rows, np.where(alone, owners + len(sites), owners))
        values = iter(zip(np.where(alone, 0, probabilities).tolist(), rows if explain else [None] * len(rows)))
        for site in sites:
            ranked = [
                Candidate(form or None, p, site.width if form else 1, None if row is None else self._evidence(row))
                for form, (p, row) in zip(site.entry.forms, values)
            ]
            ranked.sort(key=lambda candidate: -candidate.probability)
            if site.width == 1 or ranked[0].form:
                proposals[site.message][site.first] = ranked
        return proposals

    def _sites(self, messages: Sequence[Message]) -> list[Site]:
        standard = self.resources.lexicon.standard
        found = [places(message, standard) for message in messages]
        given = [message.targets is not None for message in messages]
        narrow, wide = (
            cache.get(spelling for own, flag in zip(found, given) if flag == wanted for _, _, spelling in own)
            for cache, wanted in ((self._entries, False), (self._wide_entries, True))
        )
        return [
            Site(number, index, width, entry)
            for number, (own, flag) in enumerate(zip(found, given))
            for index, width, spelling in own
            if (entry := (wide if flag else narrow)[spelling]) is not PLAIN
        ]

    def _look_up(self, spellings: list[str]) -> list[Entry]:
        table, known = self.model.table, self.resources.lexicon.index
        if table is None:
            return self.work_out(spellings)
        unseen = [spelling for spelling in spellings if spelling not in known]
        fresh = dict(zip(unseen, self.work_out(unseen)))
        return [table[s] if s in table.index else fresh.get(s, PLAIN) for s in spellings]

    def work_out(self, spellings: Sequence[str], wide: bool = False) -> list[Entry]:
        entries = []
        for start in range(0, len(spellings), QUERIES_AT_ONCE):
            queries = [Query(spelling, (), wide) for spelling in spellings[start : start + QUERIES_AT_ONCE]]
            entries += screen(queries, describe(queries, self.sources), self.model.screener)
        return entries

    def _evidence(self, row: np.ndarray) -> dict[str, float]:
        values = dict(zip(self.model.feature_names, row.tolist()))
        return {label: values[name] for name, label in EXPLAINED.items() if name in values}
