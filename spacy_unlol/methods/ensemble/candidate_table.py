"""The candidate table: what runs from `generate` through `prune` and `score` to `decide`.

A *span* is a word, or two neighbouring words, of a batch. A *row* is one form that a span may stand for.
Keeping the span as written has no row: it always scores 0. For `see u alot`:

| row | group | span   | form  | score |
|-----|-------|--------|-------|-------|
| 0   | 0     | `u`    | you   | 7.1   |
| 1   | 0     | `u`    | up    | -3.0  |
| 2   | 1     | `alot` | a lot | 9.4   |
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import group_softmax
from .network import FeatureBlock
from .spelling_table import SpellingTable
from .token_batch import TokenBatch


@dataclass(eq=False)
class CandidateTable:
    """A batch's spans and their forms. Rows are sorted by span, and every span has at least one.

    What does not depend on the message is not copied: `column` reads it from the spans' entries, which for the
    first `stored_spans` are in `stored`, and for the others in `computed`.
    """

    batch: TokenBatch
    convention: int  # an index of CONVENTIONS
    stored: SpellingTable
    computed: SpellingTable | None
    stored_spans: int
    firsts: np.ndarray  # (spans,) the position of the span's first word in the batch
    lasts: np.ndarray  # (spans,) the same of its last word
    entries: np.ndarray  # (spans,) the number of its entry
    is_target: np.ndarray  # (spans,) whether the caller knows that it needs a change
    groups: np.ndarray  # (rows,) the row's span
    entry_rows: np.ndarray  # (rows,) its row in `stored` or `computed`
    priors: np.ndarray  # (rows,) the screener's log odds against keeping the span, before any context
    scores: np.ndarray  # (rows,) the same log odds from the last stage that read the row
    features: FeatureBlock | None = None  # names, and values (rows, features), of what the gate read

    def __len__(self) -> int:
        return len(self.groups)

    @property
    def forms(self) -> np.ndarray:
        """(rows,) strings in lower case."""
        return self.column("forms")

    @property
    def widths(self) -> np.ndarray:
        """(spans,) how many words each has."""
        return self.lasts - self.firsts + 1

    def probabilities(self) -> np.ndarray:
        """(rows,) from the scores. What a span's rows leave of 1 goes to keeping it, unless it is a target."""
        return group_softmax(self.groups, self.scores, ~self.is_target[self.groups])

    def column(self, name: str) -> np.ndarray:
        """The named array of a SpellingTable, with a value for each row: (rows, ...)."""
        indices = self.entry_rows if name in SpellingTable.PER_ROW else self.entries[self.groups]
        stored = getattr(self.stored, name)
        if self.computed is None or self.stored_spans == len(self.firsts):
            return stored.take(indices, axis=0)
        split = self.groups.searchsorted(self.stored_spans)
        computed = getattr(self.computed, name)
        return np.concatenate([stored.take(indices[:split], axis=0), computed.take(indices[split:], axis=0)])

    def spelling_blocks(self) -> list[FeatureBlock]:
        """The rows' features that do not depend on the message."""
        return [
            (self.stored.spelling_names, self.column("spelling_features")),
            (self.stored.form_names, self.column("form_features")),
        ]

    def only(self, wanted: np.ndarray) -> "CandidateTable":
        """The rows that a mask (rows,) marks, and the spans that still have one."""
        groups = self.groups[wanted]
        left = np.zeros(len(self.firsts), bool)
        left[groups] = True
        return CandidateTable(
            self.batch,
            self.convention,
            self.stored,
            self.computed,
            int(np.count_nonzero(left[: self.stored_spans])),
            self.firsts[left],
            self.lasts[left],
            self.entries[left],
            self.is_target[left],
            left.cumsum()[groups] - 1,
            self.entry_rows[wanted],
            self.priors[wanted],
            self.scores[wanted],
            self.features and (self.features[0], self.features[1][wanted]),
        )

    def places(self) -> list[tuple[int, int, int, str]]:
        """For each row: its message's number, its first word's index there, its span's width, and its form."""
        messages, indices = self.batch.locate(self.firsts[self.groups])
        return list(zip(messages, indices, self.widths[self.groups].tolist(), self.forms.tolist()))
