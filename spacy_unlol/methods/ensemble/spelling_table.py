"""An entry is all that is known about a spelling before its message is read: its candidates and their features."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import expand_ranges, group_bounds, groups_of
from ...resources.archive import pack_strings, unpack_strings
from .. import CONVENTIONS
from .candidate_lists import CandidateList
from .lexical import LexicalResources
from .network import FeatureBlock
from .spelling_features import (
    OF_FORM_ALONE,
    Columns,
    form_features,
    label_features,
    mean_context_features,
    spelling_features,
)

DROPPED = -100.0  # the prior of a form that one convention does not offer
CONVENTION_FEATURE = "convention: multilexnorm"
SPELLINGS_AT_ONCE = 5000
SAVED_SUBSTITUTES = "stand_ins"  # their name in the saved format


class Featurized(NamedTuple):
    """Candidate lists with the features that no label decides."""

    lists: Sequence[CandidateList]
    spellings: Columns
    forms: Columns


def featurize(
    lists: Sequence[CandidateList], lexical: LexicalResources, mean_contexts: np.ndarray | None = None
) -> Featurized:
    """Every candidate list must have a form."""
    batches = [lists[start : start + SPELLINGS_AT_ONCE] for start in range(0, len(lists), SPELLINGS_AT_ONCE)]
    spellings = [spelling_features(batch, lexical) for batch in batches]
    forms = [
        form_features(b, lexical).beside(mean_context_features(b, lexical, mean_contexts)) for b in batches
    ]
    stacked = (
        Columns(parts[0].names, np.concatenate([p.values for p in parts])) for parts in (spellings, forms)
    )
    return Featurized(lists, *stacked)


@dataclass(eq=False)
class SpellingTable:
    """One entry for each spelling. Entry i has the rows from `bounds[i]` to `bounds[i + 1]`, which may be none."""

    PER_ENTRY = ("spelling_features", "chances", "substitutes")
    PER_ROW = ("forms", "form_ids", "form_features", "priors")

    spelling_names: tuple[str, ...]
    form_names: tuple[str, ...]
    bounds: np.ndarray  # (entries + 1,)
    spelling_features: np.ndarray  # (entries, spelling_names)
    chances: np.ndarray  # (entries,) percent, that the spelling changes, before its context is read
    substitutes: np.ndarray  # (entries,) the vocabulary id that its neighbours read, or -1 for its own
    forms: np.ndarray  # (rows,) strings
    form_ids: np.ndarray  # (rows, 2) the vocabulary ids of each form's first and last word
    form_features: np.ndarray  # (rows, form_names)
    priors: np.ndarray  # (rows, conventions) the screener's log odds

    def __len__(self) -> int:
        return len(self.chances)

    def take(self, numbers: np.ndarray) -> "SpellingTable":
        """These entries, in this order."""
        rows, sizes = expand_ranges(self.bounds[numbers], self.bounds[numbers + 1])
        columns: dict[str, Any] = {name: getattr(self, name)[numbers] for name in self.PER_ENTRY}
        columns |= {name: getattr(self, name)[rows] for name in self.PER_ROW}
        return replace(self, bounds=np.append(0, sizes.cumsum()), **columns)

    def one(self, number: int) -> "SpellingTable":
        """One entry, copied so that it does not keep the others in memory."""
        start, end = self.bounds[number : number + 2].tolist()
        own = [getattr(self, name)[number : number + 1].copy() for name in self.PER_ENTRY]
        rows = [getattr(self, name)[start:end].copy() for name in self.PER_ROW]
        return SpellingTable(self.spelling_names, self.form_names, np.array([0, end - start]), *own, *rows)

    @staticmethod
    def joined(parts: Sequence["SpellingTable"]) -> "SpellingTable":
        """The parts' entries, one part after another."""
        if len(parts) == 1:
            return parts[0]
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in SpellingTable.PER_ENTRY + SpellingTable.PER_ROW
        }
        sizes = np.concatenate([[0], *(part.bounds[1:] - part.bounds[:-1] for part in parts)])
        return replace(parts[0], bounds=sizes.cumsum(), **columns)

    def blank(self, count: int = 1) -> "SpellingTable":
        """Entries without candidates, with the same features as these."""
        features = np.zeros((count, len(self.spelling_names)), np.int8)
        own: list[np.ndarray] = [
            np.zeros(count + 1, np.int64),
            features,
            np.zeros(count, np.uint8),
            np.full(count, -1, np.int32),
        ]
        return SpellingTable(
            self.spelling_names, self.form_names, *own, *(getattr(self, n)[:0] for n in self.PER_ROW)
        )

    def with_blanks(self, place: int, count: int) -> "SpellingTable":
        """These entries with `count` blank ones put in before the one at `place`. The rows are shared."""
        blank = self.blank(count)
        columns: dict[str, Any] = {
            name: np.concatenate([own[:place], getattr(blank, name), own[place:]])
            for name in self.PER_ENTRY
            for own in [getattr(self, name)]
        }
        return replace(
            self, bounds=np.insert(self.bounds, place, np.full(count, self.bounds[place])), **columns
        )

    def plus_rows(self, other: "SpellingTable") -> "SpellingTable":
        """One entry, with those forms of another single entry that it lacks."""
        known = set(self.forms)
        new = np.array([form not in known for form in other.forms], bool)
        columns: dict[str, Any] = {
            n: np.concatenate([getattr(self, n), getattr(other, n)[new]]) for n in self.PER_ROW
        }
        return replace(self, bounds=np.array([0, len(columns["forms"])]), **columns)

    def blocks(self, numbers: np.ndarray, rows: np.ndarray) -> list[FeatureBlock]:
        """The features of some rows, given the entry that each is in."""
        return [
            (self.spelling_names, self.spelling_features[numbers]),
            (self.form_names, self.form_features[rows]),
        ]

    def arrays(self) -> dict[str, np.ndarray]:
        """All but the names. Each distinct form is stored once."""
        forms, numbers = np.unique(self.forms.astype(str), return_inverse=True)
        arrays = {field.name: getattr(self, field.name) for field in fields(self)[2:]}
        arrays["bounds"] = self.bounds.astype(np.int32)
        arrays[SAVED_SUBSTITUTES] = arrays.pop("substitutes")
        return {**arrays, "forms": numbers.astype(np.int32), "form_strings": pack_strings(forms)}

    @classmethod
    def from_arrays(cls, names: Sequence[Sequence[str]], arrays: dict[str, np.ndarray]) -> "SpellingTable":
        arrays = {**arrays, "substitutes": arrays[SAVED_SUBSTITUTES]}
        columns: dict[str, Any] = {field.name: arrays[field.name] for field in fields(cls)[2:]}
        columns["forms"] = np.array(unpack_strings(arrays["form_strings"]), object)[arrays["forms"]]
        return cls(tuple(names[0]), tuple(names[1]), **columns)


def convention_block(convention: int | np.ndarray, rows: int) -> FeatureBlock:
    """The feature that tells a network which convention it is asked for."""
    return (CONVENTION_FEATURE,), (np.zeros(rows, np.int8) + convention)[:, None]


def unscreened(featurized: Featurized, lexical: LexicalResources) -> SpellingTable:
    """Entries with every form that the labels or another source offer. A prior is 0, or DROPPED."""
    lists = featurized.lists
    counts = label_features(lists, lexical.labels)
    groups = groups_of([len(candidates.forms) for candidates in lists])
    found = np.array(
        [number < candidates.found for candidates in lists for number in range(len(candidates.forms))]
    )
    rows = np.flatnonzero(found | counts.values[:, OF_FORM_ALONE].any(axis=1))
    forms = np.array([form for candidates in lists for form in candidates.forms], object)[rows]
    ends = lexical.vocab.ids([word for f in forms for word in (f.partition(" ")[0], f.rpartition(" ")[2])])
    features, tables = featurized.forms.beside(counts), lexical.tables
    barred = np.array([candidates.spelling not in tables.expanded for candidates in lists])[groups]
    barred &= features.values[:, features.names.index("tables: expansion")] > 0
    priors = np.zeros((len(rows), len(CONVENTIONS)), np.float16)
    priors[barred[rows], 0] = DROPPED
    return SpellingTable(
        featurized.spellings.names,
        features.names,
        group_bounds(groups[rows], len(lists)),
        featurized.spellings.values,
        np.zeros(len(lists), np.uint8),
        np.full(len(lists), -1, np.int32),
        forms,
        ends.reshape(-1, 2),
        features.values[rows],
        priors,
    )
