"""A trained ensemble, and its saved file."""

from dataclasses import asdict, dataclass

import numpy as np

from ...candidates.near import NearIndex
from ...candidates.slips import SlipModel
from ...resources.gap_network import GapNetwork
from ...resources.letters import LetterModel
from ...resources.mapped import Buffer, pack_mapped, unpack_mapped
from ...resources.ngrams import Ngrams
from ...resources.store import Resources
from ...resources.wordbook import Wordbook
from .entries import Entries
from .knowledge import Knowledge, Tables
from .labels import Labels, PackedForms
from .scorer import Scorer
from .settings import EnsembleSettings


@dataclass(eq=False)
class EnsembleModel:
    """The wordbook, the n-grams and the gap network have files of their own. The rest is in this one."""

    FILE = "ensemble.arrays"

    settings: EnsembleSettings
    knowledge: Knowledge
    table: Entries
    pair_codes: np.ndarray
    screener: Scorer
    gate: Scorer
    rankers: dict[str, list[Scorer]]  # for each convention that the model has labels for, the cheapest first
    threshold: float
    # With a field or a vocabulary, for each wordbook id: ln of how much likelier the word is there than elsewhere.
    field_biases: np.ndarray | None = None

    def to_bytes(self) -> bytes:
        knowledge, near = self.knowledge, self.knowledge.near
        scorers = {"screener": self.screener, "gate": self.gate}
        for convention, own in self.rankers.items():
            scorers |= {f"{convention} {number}": ranker for number, ranker in enumerate(own)}
        meta = {
            "settings": asdict(self.settings),
            "threshold": self.threshold,
            "features": {name: scorer.names for name, scorer in scorers.items()},
            "table_features": [self.table.spelling_names, self.table.form_names],
            "labels": knowledge.labels.packed_forms(),
            "tables": knowledge.tables,
            "own_words": sorted(knowledge.own_words),
            "slips": knowledge.slips.rules,
        }
        arrays = {
            **self.table.arrays(),
            "pair_codes": self.pair_codes,
            "kept": knowledge.labels.kept,
            "letters": knowledge.letters.log_probabilities.astype(np.float32),
            "near.ids": knowledge.wordbook.ids(near.words),
            **{f"near.{name}": getattr(near, name) for name in ("priors", "hashes", "postings")},
        }
        if self.field_biases is not None:
            arrays["field_biases"] = self.field_biases
        for name, scorer in scorers.items():
            arrays |= scorer.arrays(name)
        return pack_mapped(meta, arrays)

    def files(self) -> dict[str, bytes]:
        """This file and the context model's, by name."""
        parts = (self, self.knowledge.wordbook, self.knowledge.ngrams, self.knowledge.gap_network)
        return {part.FILE: part.to_bytes() for part in parts}

    @classmethod
    def load(cls, resources: Resources) -> "EnsembleModel":
        """The model in these files, parsed once for all pipelines that share them."""
        return resources.get(cls.FILE, lambda data: cls._from_bytes(data, resources))

    @classmethod
    def _from_bytes(cls, data: Buffer, resources: Resources) -> "EnsembleModel":
        meta, arrays = unpack_mapped(data)
        wordbook = resources.get(Wordbook.FILE, Wordbook.from_bytes)
        words = tuple(map(wordbook.tokens.__getitem__, arrays["near.ids"].tolist()))
        knowledge = Knowledge(
            wordbook,
            resources.get(Ngrams.FILE, Ngrams.from_bytes),
            resources.get(GapNetwork.FILE, GapNetwork.from_bytes),
            Labels(wordbook, arrays["kept"], PackedForms(meta["labels"])),
            Tables(*meta["tables"]),
            SlipModel(meta["slips"]),
            LetterModel(arrays["letters"]),
            NearIndex(words, arrays["near.priors"], arrays["near.hashes"], arrays["near.postings"]),
            frozenset(meta["own_words"]),
        )
        scorers = {name: Scorer.from_arrays(names, arrays, name) for name, names in meta["features"].items()}
        screener, gate = scorers.pop("screener"), scorers.pop("gate")
        rankers: dict[str, list[Scorer]] = {}
        for name in sorted(scorers):
            rankers.setdefault(name.split()[0], []).append(scorers[name])
        return cls(
            EnsembleSettings.from_dict(meta["settings"]),
            knowledge,
            Entries.from_arrays(meta["table_features"], arrays),
            arrays["pair_codes"],
            screener,
            gate,
            rankers,
            meta["threshold"],
            arrays.get("field_biases"),
        )
