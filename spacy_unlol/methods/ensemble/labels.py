"""How often labelled messages kept each spelling, and what else they made of it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...resources.corpus_vocabulary import CorpusVocabulary
from ..shared.protocol import KEPT

# The first two are the conventions. Learners' essays have their typos labelled and nothing else.
LABEL_SETS = ("standard", "multilexnorm", "typos")
NO_LABELS = (0,) * len(LABEL_SETS)

LabelSetCounts = Sequence[int]  # one for each label set


class PackedForms(Mapping[str, dict[str, list[int]]]):
    """Saved label counts. Each spelling's are parsed when asked for, since parsing all would slow the start."""

    def __init__(self, packed: dict[str, str]) -> None:
        self._packed = packed

    def __getitem__(self, spelling: str) -> dict[str, list[int]]:
        return json.loads(self._packed[spelling])

    def get(self, spelling: str, default: Any = None) -> Any:
        return self[spelling] if spelling in self._packed else default

    def __contains__(self, spelling: object) -> bool:
        return spelling in self._packed

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed)

    def __len__(self) -> int:
        return len(self._packed)


@dataclass(eq=False)
class Labels:
    """`forms[spelling][form]` counts the changes. `kept` has a row for each vocabulary id."""

    vocab: CorpusVocabulary
    kept: np.ndarray
    forms: Mapping[str, dict[str, list[int]]]

    @classmethod
    def of(cls, label_counts: Mapping[tuple[int, str, str], int], vocab: CorpusVocabulary) -> "Labels":
        """From the count of each (label set, spelling, form or KEPT)."""
        kept = np.zeros((len(vocab.tokens), len(LABEL_SETS)), np.uint16)
        forms: dict[str, dict[str, list[int]]] = {}
        for (label_set, spelling, form), count in sorted(label_counts.items()):
            if form == KEPT and spelling in vocab.index:
                kept[vocab.index[spelling], label_set] = min(count, np.iinfo(kept.dtype).max)
            elif form != KEPT or " " in spelling:
                forms.setdefault(spelling, {}).setdefault(form, list(NO_LABELS))[label_set] = count
        return cls(vocab, kept, forms)

    def packed_forms(self) -> dict[str, str]:
        """What PackedForms reads."""
        return {spelling: json.dumps(forms, separators=(",", ":")) for spelling, forms in self.forms.items()}

    def totals(self, spelling: str) -> tuple[LabelSetCounts, LabelSetCounts]:
        """How often the spelling was kept, and how often changed."""
        forms, number = self.forms.get(spelling, {}), self.vocab.index.get(spelling)
        kept = forms.get(KEPT, NO_LABELS) if number is None else self.kept[number].tolist()
        if not forms:
            return kept, NO_LABELS
        return kept, [*map(sum, zip(NO_LABELS, *(counts for form, counts in forms.items() if form != KEPT)))]
