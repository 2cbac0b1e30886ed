"""An entry is all that is known about a spelling before its message is read: its candidates and their features."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import group_bounds, groups_of, ranks_within, spans
from ...resources.archive import pack_strings, unpack_strings
from .. import CONVENTIONS
from .knowledge import Knowledge
from .offers import Offer
from .scorer import Block, Scorer, shares
from .spelling_features import (
    OF_FORM_ALONE,
    STEPS,
    Columns,
    form_features,
    habitat_features,
    label_features,
    spelling_features,
)

MOST_FORMS, MOST_FORMS_OF_TARGET = 6, 12
# The least log probability of a form before its context is read. Only for a common word can context overturn so
# much, and rare words are most of the table.
LEAST_PRIOR, LEAST_PRIOR_OF_RARE = -8.25, -6.0
RARE_TO_COMMON = (3.0, 7.0)  # in ln(1 + count)
DROPPED = -100.0  # the prior of a form that one convention does not offer
RARE = 6.0  # below this ln(1 + count), neighbours read a likely error as its correction
CONVENTION_FEATURE = "convention: multilexnorm"
OFFERS_AT_ONCE = 5000


class Described(NamedTuple):
    """Offers with the features that no label decides."""

    offers: Sequence[Offer]
    spellings: Columns
    forms: Columns


def describe(offers: Sequence[Offer], knowledge: Knowledge, habitats: np.ndarray | None = None) -> Described:
    """Every offer must have a form."""
    batches = [offers[start : start + OFFERS_AT_ONCE] for start in range(0, len(offers), OFFERS_AT_ONCE)]
    spellings = [spelling_features(batch, knowledge) for batch in batches]
    forms = [form_features(b, knowledge).beside(habitat_features(b, knowledge, habitats)) for b in batches]
    stacked = (
        Columns(parts[0].names, np.concatenate([p.values for p in parts])) for parts in (spellings, forms)
    )
    return Described(offers, *stacked)


@dataclass(eq=False)
class Entries:
    """Entry i has the rows from `bounds[i]` to `bounds[i + 1]`, which may be none."""

    PER_ENTRY = ("spelling_features", "chances", "stand_ins")
    PER_ROW = ("forms", "form_ids", "form_features", "priors")

    spelling_names: tuple[str, ...]
    form_names: tuple[str, ...]
    bounds: np.ndarray
    spelling_features: np.ndarray
    chances: np.ndarray  # percent, that the spelling changes, before its context is read
    stand_ins: np.ndarray  # the wordbook id that its neighbours read, or -1 for its own
    forms: np.ndarray
    form_ids: np.ndarray  # the wordbook ids of each form's first and last word
    form_features: np.ndarray
    priors: np.ndarray  # the screener's log odds, with a column for each convention

    def __len__(self) -> int:
        return len(self.chances)

    def take(self, numbers: np.ndarray) -> "Entries":
        """These entries, in this order."""
        rows, sizes = spans(self.bounds[numbers], self.bounds[numbers + 1])
        columns: dict[str, Any] = {name: getattr(self, name)[numbers] for name in self.PER_ENTRY}
        columns |= {name: getattr(self, name)[rows] for name in self.PER_ROW}
        return replace(self, bounds=np.append(0, sizes.cumsum()), **columns)

    def one(self, number: int) -> "Entries":
        """One entry, copied so that it does not keep the others in memory."""
        start, end = self.bounds[number : number + 2].tolist()
        own = [getattr(self, name)[number : number + 1].copy() for name in self.PER_ENTRY]
        rows = [getattr(self, name)[start:end].copy() for name in self.PER_ROW]
        return Entries(self.spelling_names, self.form_names, np.array([0, end - start]), *own, *rows)

    @staticmethod
    def joined(parts: Sequence["Entries"]) -> "Entries":
        """The parts' entries, one part after another."""
        if len(parts) == 1:
            return parts[0]
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in Entries.PER_ENTRY + Entries.PER_ROW
        }
        sizes = np.concatenate([[0], *(part.bounds[1:] - part.bounds[:-1] for part in parts)])
        return replace(parts[0], bounds=sizes.cumsum(), **columns)

    def blank(self, count: int = 1) -> "Entries":
        """Entries without candidates, with the same features as these."""
        features = np.zeros((count, len(self.spelling_names)), np.int8)
        own: list[np.ndarray] = [
            np.zeros(count + 1, np.int64),
            features,
            np.zeros(count, np.uint8),
            np.full(count, -1, np.int32),
        ]
        return Entries(
            self.spelling_names, self.form_names, *own, *(getattr(self, n)[:0] for n in self.PER_ROW)
        )

    def with_blanks(self, place: int, count: int) -> "Entries":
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

    def plus_rows(self, other: "Entries") -> "Entries":
        """One entry, with those forms of another single entry that it lacks."""
        known = set(self.forms)
        new = np.array([form not in known for form in other.forms], bool)
        columns: dict[str, Any] = {
            n: np.concatenate([getattr(self, n), getattr(other, n)[new]]) for n in self.PER_ROW
        }
        return replace(self, bounds=np.array([0, len(columns["forms"])]), **columns)

    def blocks(self, numbers: np.ndarray, rows: np.ndarray) -> list[Block]:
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
        return {**arrays, "forms": numbers.astype(np.int32), "form_strings": pack_strings(forms)}

    @classmethod
    def from_arrays(cls, names: Sequence[Sequence[str]], arrays: dict[str, np.ndarray]) -> "Entries":
        columns: dict[str, Any] = {field.name: arrays[field.name] for field in fields(cls)[2:]}
        columns["forms"] = np.array(unpack_strings(arrays["form_strings"]), object)[arrays["forms"]]
        return cls(tuple(names[0]), tuple(names[1]), **columns)


def convention_block(convention: int | np.ndarray, rows: int) -> Block:
    """The feature that tells a network which convention it is asked for."""
    return (CONVENTION_FEATURE,), (np.zeros(rows, np.int8) + convention)[:, None]


def unscreened(described: Described, knowledge: Knowledge) -> Entries:
    """Entries with every form that the labels or another source offer. A prior is 0, or DROPPED."""
    offers = described.offers
    counts = label_features(offers, knowledge.labels)
    groups = groups_of([len(offer.forms) for offer in offers])
    found = np.array([number < offer.found for offer in offers for number in range(len(offer.forms))])
    rows = np.flatnonzero(found | counts.values[:, OF_FORM_ALONE].any(axis=1))
    forms = np.array([form for offer in offers for form in offer.forms], object)[rows]
    ends = knowledge.wordbook.ids(
        [word for f in forms for word in (f.partition(" ")[0], f.rpartition(" ")[2])]
    )
    features, tables = described.forms.beside(counts), knowledge.tables
    barred = np.array([offer.spelling not in tables.expanded for offer in offers])[groups]
    barred &= features.values[:, features.names.index("tables: expansion")] > 0
    priors = np.zeros((len(rows), len(CONVENTIONS)), np.float16)
    priors[barred[rows], 0] = DROPPED
    return Entries(
        described.spellings.names,
        features.names,
        group_bounds(groups[rows], len(offers)),
        described.spellings.values,
        np.zeros(len(offers), np.uint8),
        np.full(len(offers), -1, np.int32),
        forms,
        ends.reshape(-1, 2),
        features.values[rows],
        priors,
    )


def screen(entries: Entries, screener: Scorer, for_targets: bool = False) -> Entries:
    """Score the forms without context, and keep each convention's best. `for_targets` keeps unlikely ones too."""
    groups = groups_of(np.diff(entries.bounds))
    priors = np.zeros((len(groups), len(CONVENTIONS)), np.float16)
    for convention in range(len(CONVENTIONS)):
        for start in range(0, len(groups), 20 * OFFERS_AT_ONCE):
            part = slice(start, start + 20 * OFFERS_AT_ONCE)
            blocks = entries.blocks(groups[part], np.arange(len(groups))[part])
            priors[part, convention] = screener(
                [*blocks, convention_block(convention, len(groups[part]))]
            ).clip(-60, 60)
    priors = np.where(entries.priors > DROPPED, (priors * STEPS).round() / STEPS, entries.priors)
    frequencies = entries.spelling_features[groups, entries.spelling_names.index("word: frequency")] / STEPS
    least = (
        0.0
        if for_targets
        else np.exp(np.interp(frequencies, RARE_TO_COMMON, (LEAST_PRIOR_OF_RARE, LEAST_PRIOR)))
    )
    most = MOST_FORMS_OF_TARGET if for_targets else MOST_FORMS
    wanted = np.array(
        [(ranks_within(groups, own) < most) & (shares(groups, own) >= least) for own in priors.T]
    ).T
    wanted &= priors > DROPPED
    probabilities = shares(groups, priors[:, 0])
    sure = (probabilities > 0.5) & (frequencies < RARE) & (entries.form_ids[:, 0] == entries.form_ids[:, 1])
    stand_ins = np.full(len(entries), -1, np.int32)
    stand_ins[groups[sure]] = entries.form_ids[sure, 0]
    rows = np.flatnonzero(wanted.any(axis=1))
    return replace(
        entries,
        bounds=group_bounds(groups[rows], len(entries)),
        chances=(100 * np.bincount(groups, probabilities, len(entries))).round().astype(np.uint8),
        stand_ins=stand_ins,
        forms=entries.forms[rows],
        form_ids=entries.form_ids[rows],
        form_features=entries.form_features[rows],
        priors=np.where(wanted, priors, np.float16(DROPPED))[rows],
    )
