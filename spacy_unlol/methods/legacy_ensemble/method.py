"""Running the ensemble: screen each spelling once, then rank the survivors in context."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from ...arrays import group_starts
from ...candidates.retrieval import Retriever
from ...resources.archive import unpack
from ...resources.store import Resources
from ..shared.cache import BatchCache
from ..shared.label_counts import LabelCounts
from ..shared.protocol import Candidate, Message, Proposal
from .context import Site
from .entries import PLAIN_ENTRY, Entry, EntryTable, describe, screen
from .network import Ranker
from .norms import rank
from .settings import LegacySettings
from .sites import places, site_rows
from .sources import LegacyGenerator, LegacyTables, Query

LEGACY_FILE = "ensemble.npz"
QUERIES_AT_ONCE = 5000
LEGACY_SURELY_KEPT = 0.99  # such a word's alternatives are not worth recording
EXPLAINED = {
    "unlol: channel": "channel",
    "unlol: pooled": "pooled context",
    "vectors: similarity": "vector similarity",
    "labels: seen share": "share in labels",
    "tables: listed": "in table",
    "language model: over kept": "language model",
}


@dataclass(eq=False)
class LegacyModel:
    settings: LegacySettings
    threshold: float
    feature_names: list[str]
    memory: LabelCounts
    word_tables: LegacyTables
    screener: Ranker
    ranker: Ranker
    table: EntryTable  # holds every lexicon word that is not plainly fine

    @classmethod
    def from_bytes(cls, data: bytes) -> "LegacyModel":
        meta, arrays = unpack(data)
        rankers: dict[str, Any] = {name: Ranker.from_arrays(arrays, name) for name in ("screener", "ranker")}
        settings = LegacySettings.from_dict(meta.pop("settings"))
        meta["word_tables"] = LegacyTables(*meta["word_tables"])
        return cls(settings, table=EntryTable.from_arrays(arrays), **meta, **rankers)


class LegacyEnsemble:
    """The `ensemble` method of a pipeline saved in format 1."""

    splits_compounds = False

    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.model = resources.get(LEGACY_FILE, LegacyModel.from_bytes)
        self.threshold = self.model.threshold
        self.sources = LegacyGenerator(
            resources, self.model.memory, self.model.word_tables, self.model.settings
        )
        # The screener reads the first features, which need no context, and the ranker reads them all.
        names, width = self.model.feature_names, len(self.model.screener.means)
        self._type_names, self._context_names = names[:width], names[width:]
        self._entries = BatchCache(self._look_up)
        self._wide_entries: BatchCache[str, Entry] = BatchCache(
            lambda spellings: self.work_out(spellings, wide=True), 2000
        )
        # Loaded now, so that workers forked later share them.
        _ = resources.lm, resources.bigrams, resources.vectors, Retriever.load(resources)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        proposals: list[Proposal] = [{} for _ in messages]
        sites = self._sites(messages)
        if not sites:
            return proposals
        rows, owners = site_rows(messages, sites, self.sources, self._context_names)
        given = np.array([messages[site.message].targets is not None and site.width == 1 for site in sites])
        probabilities = rank(
            self.model.ranker, self.model.settings, self.model.feature_names, rows, owners, given[owners]
        )
        chances, starts = probabilities.tolist(), group_starts(owners).tolist()
        for site, start in zip(sites, starts):
            if chances[start] > (LEGACY_SURELY_KEPT if site.width == 1 else 0.5):
                continue
            ranked = [
                Candidate(
                    form,
                    chances[row],
                    site.width if form else 1,
                    self._evidence(rows[row]) if explain else None,
                )
                for row, form in enumerate(site.entry.forms, start)
            ]
            proposals[site.message][site.first] = sorted(ranked, key=itemgetter(1), reverse=True)
        return proposals

    def _sites(self, messages: Sequence[Message]) -> list[Site]:
        lexicon, sites = self.resources.lexicon, []
        for cache, given in ((self._entries, False), (self._wide_entries, True)):
            found = {
                n: places(m, lexicon) for n, m in enumerate(messages) if (m.targets is not None) == given
            }
            entries = cache.get([place[2] for own in found.values() for place in own])
            sites += [
                Site(number, index, width, entries[spelling])
                for number, own in found.items()
                for index, width, spelling in own
                if entries[spelling] is not PLAIN_ENTRY
            ]
        return sites

    def _look_up(self, spellings: list[str]) -> list[Entry]:
        table, known = self.model.table, self.resources.lexicon.index
        unseen = [spelling for spelling in spellings if spelling not in known]
        fresh = dict(zip(unseen, self.work_out(unseen)))
        return [table[s] if s in table.index else fresh.get(s, PLAIN_ENTRY) for s in spellings]

    def work_out(self, spellings: Sequence[str], wide: bool = False) -> list[Entry]:
        entries = dict.fromkeys(spellings, PLAIN_ENTRY)
        for start in range(0, len(spellings), QUERIES_AT_ONCE):
            queries = [Query(spelling, wide) for spelling in spellings[start : start + QUERIES_AT_ONCE]]
            offers = {
                query: offer for query, offer in zip(queries, self.sources.offers(queries)) if offer.forms[1:]
            }
            if queries := list(offers):
                described = describe(queries, list(offers.values()), self.sources, self._type_names)
                entries.update(
                    zip(
                        (query.spelling for query in queries), screen(queries, described, self.model.screener)
                    )
                )
        return [entries[spelling] for spelling in spellings]

    def _evidence(self, row: np.ndarray) -> dict[str, float]:
        values = dict(zip(self.model.feature_names, row.tolist()))
        return {label: values[name] for name, label in EXPLAINED.items() if name in values}
