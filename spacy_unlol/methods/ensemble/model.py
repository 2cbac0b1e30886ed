"""A trained ensemble, and its saved file."""

from dataclasses import asdict, dataclass, field

import numpy as np

from ...candidates.edit_costs import EditCosts
from ...candidates.near import NearIndex
from ...candidates.scan import Scanner
from ...resources.cloze_model import ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.general_frequencies import GeneralFrequencies
from ...resources.letters import LetterModel
from ...resources.mapped import Buffer, pack_mapped, unpack_mapped
from ...resources.ngrams import Ngrams
from ...resources.store import Resources
from .labels import Labels, PackedForms
from .lexical import LexicalResources, Search, WrittenTables
from .network import Network
from .settings import EnsembleSettings
from .spelling_table import SpellingTable
from .width import Width

SCANNER_ARRAYS = ("numbers", "shelves", "letter_sets")


@dataclass(eq=False)
class EnsembleModel:
    """The corpus vocabulary, the n-grams and the cloze model have files of their own. The rest is in this one."""

    FILE = "ensemble.arrays"

    settings: EnsembleSettings
    lexical: LexicalResources
    table: SpellingTable
    pair_codes: np.ndarray
    screener: Network
    gate: Network
    rankers: dict[str, list[Network]]  # for each convention that the model has labels for, the cheapest first
    threshold: float
    # With a field or a vocabulary, for each vocabulary id: ln of how much likelier the word is there than elsewhere.
    field_biases: np.ndarray | None = None
    width: Width = field(default_factory=Width)  # what the table was cut to, and the rankers trained on

    def to_bytes(self) -> bytes:
        lexical, near = self.lexical, self.lexical.near
        scorers = {"screener": self.screener, "gate": self.gate}
        for convention, own in self.rankers.items():
            scorers |= {f"{convention} {number}": ranker for number, ranker in enumerate(own)}
        meta = {
            "settings": asdict(self.settings),
            "threshold": self.threshold,
            "features": {name: scorer.names for name, scorer in scorers.items()},
            "table_features": [self.table.spelling_names, self.table.form_names],
            "labels": lexical.labels.packed_forms(),
            "tables": lexical.tables,
            "own_words": sorted(lexical.own_words),
            "search": lexical.search._asdict(),
            "width": asdict(self.width),
            "slips": lexical.edit_costs.rules,
        }
        arrays = {
            **self.table.arrays(),
            "pair_codes": self.pair_codes,
            "kept": lexical.labels.kept,
            "letters": lexical.letters.log_probabilities.astype(np.float32),
            "near.ids": lexical.vocab.ids(near.words),
            **{f"near.{name}": getattr(near, name) for name in ("priors", "hashes", "postings")},
            **{f"scan.{name}": getattr(near.scanner, name) for name in SCANNER_ARRAYS},
            "common_ids": np.sort(lexical.vocab.ids([*lexical.common_words])),
        }
        if lexical.general:
            arrays["general"] = lexical.general.table.slots
        if self.field_biases is not None:
            arrays["field_biases"] = self.field_biases
        for name, scorer in scorers.items():
            arrays |= scorer.arrays(name)
        return pack_mapped(meta, arrays)

    def files(self) -> dict[str, bytes]:
        """This file and the context model's, by name."""
        parts = (self, self.lexical.vocab, self.lexical.ngrams, self.lexical.cloze)
        return {part.FILE: part.to_bytes() for part in parts}

    @classmethod
    def load(cls, resources: Resources) -> "EnsembleModel":
        """The model in these files, parsed once for all pipelines that share them."""
        return resources.get(cls.FILE, lambda data: cls._from_bytes(data, resources))

    @classmethod
    def _from_bytes(cls, data: Buffer, resources: Resources) -> "EnsembleModel":
        meta, arrays = unpack_mapped(data)
        vocab = resources.get(CorpusVocabulary.FILE, CorpusVocabulary.from_bytes)
        words = tuple(map(vocab.tokens.__getitem__, arrays["near.ids"].tolist()))
        lexical = LexicalResources(
            vocab,
            resources.get(Ngrams.FILE, Ngrams.from_bytes),
            resources.get(ClozeModel.FILE, ClozeModel.from_bytes),
            Labels(vocab, arrays["kept"], PackedForms(meta["labels"])),
            WrittenTables(*meta["tables"]),
            EditCosts(meta["slips"]),
            LetterModel(arrays["letters"]),
            NearIndex(words, arrays["near.priors"], arrays["near.hashes"], arrays["near.postings"]),
            frozenset(meta["own_words"]),
            Search(**meta.get("search", {})),
            GeneralFrequencies(Ngrams(arrays["general"])) if "general" in arrays else None,
        )
        if "common_ids" in arrays:  # format 2 leaves these two to be worked out, which slows its start
            lexical.common_words = frozenset(map(vocab.tokens.__getitem__, arrays["common_ids"].tolist()))
            lexical.near.scanner = Scanner(words, *(arrays[f"scan.{name}"] for name in SCANNER_ARRAYS))
        scorers = {name: Network.from_arrays(names, arrays, name) for name, names in meta["features"].items()}
        screener, gate = scorers.pop("screener"), scorers.pop("gate")
        rankers: dict[str, list[Network]] = {}
        for name in sorted(scorers):
            rankers.setdefault(name.split()[0], []).append(scorers[name])
        return cls(
            EnsembleSettings.from_dict(meta["settings"]),
            lexical,
            SpellingTable.from_arrays(meta["table_features"], arrays),
            arrays["pair_codes"],
            screener,
            gate,
            rankers,
            meta["threshold"],
            arrays.get("field_biases"),
            Width.from_dict(meta.get("width", {})),
        )
