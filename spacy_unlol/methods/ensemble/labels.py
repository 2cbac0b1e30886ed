"""How often labelled messages kept each spelling, and what else they made of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...resources.wordbook import Wordbook
from ..shared.protocol import KEPT

# The first two are the conventions. Learners' essays have their typos labelled and nothing else.
LABEL_SETS = ("standard", "multilexnorm", "typos")
NEVER = (0,) * len(LABEL_SETS)

Counts = Sequence[int]  # one for each label set


@dataclass(eq=False)
class Labels:
    """`forms[spelling][form]` counts the changes. `kept` has a row for each wordbook id."""

    wordbook: Wordbook
    kept: np.ndarray
    forms: dict[str, dict[str, list[int]]]

    @classmethod
    def of(cls, sightings: Mapping[tuple[int, str, str], int], wordbook: Wordbook) -> "Labels":
        """From the count of each (label set, spelling, form or KEPT)."""
        labels = cls(wordbook, np.zeros((len(wordbook.tokens), len(LABEL_SETS)), np.uint16), {})
        for (label_set, spelling, form), count in sorted(sightings.items()):
            if form == KEPT and spelling in wordbook.index:
                labels.kept[wordbook.index[spelling], label_set] = min(count, np.iinfo(np.uint16).max)
            elif form != KEPT or " " in spelling:
                labels.forms.setdefault(spelling, {}).setdefault(form, list(NEVER))[label_set] = count
        return labels

    def totals(self, spelling: str) -> tuple[Counts, Counts]:
        """How often the spelling was kept, and how often changed."""
        forms, number = self.forms.get(spelling, {}), self.wordbook.index.get(spelling)
        kept = forms.get(KEPT, NEVER) if number is None else self.kept[number].tolist()
        if not forms:
            return kept, NEVER
        return kept, [*map(sum, zip(NEVER, *(counts for form, counts in forms.items() if form != KEPT)))]
