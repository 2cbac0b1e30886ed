"""A batch of messages as arrays, and the sites in it: the words, or pairs of words, that have candidates."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...arrays import find_sorted, groups_of, spans
from ...resources.cloze_model import REACH, ending_row
from ...resources.ngrams import ngram_codes
from ...text.words import spelling_of
from ..shared.protocol import Message
from .lookup import SHAPE_SHIFT, TRAIT_SHIFT, Lookup
from .network import FeatureBlock
from .spelling_table import DROPPED, SpellingTable
from .traits import Trait, error_traits

_EDGE = [None] * REACH
_WORD, _ATTACHED = Trait.WORD.value, Trait.ATTACHED.value


@dataclass(eq=False)
class CandidateTable:
    """Sites and their rows, one for each candidate. The first `tabled` sites have their entries in the table."""

    table: SpellingTable
    others: SpellingTable | None
    tabled: int
    # One for each site:
    firsts: np.ndarray  # positions in the batch
    lasts: np.ndarray
    numbers: np.ndarray  # of its entry
    is_target: np.ndarray  # whether the word is known to need a change
    # One for each row:
    groups: np.ndarray
    rows: np.ndarray  # in its entries
    priors: np.ndarray

    def column(self, name: str) -> np.ndarray:
        """The named array of the entries, with a value for each row."""
        indices = self.rows if name in SpellingTable.PER_ROW else self.numbers[self.groups]
        tabled = getattr(self.table, name)
        if self.others is None or self.tabled == len(self.firsts):
            return tabled.take(indices, axis=0)
        split = self.groups.searchsorted(self.tabled)
        others = getattr(self.others, name)
        return np.concatenate([tabled.take(indices[:split], axis=0), others.take(indices[split:], axis=0)])

    def blocks(self) -> list[FeatureBlock]:
        """The rows' features that do not depend on the message."""
        table = self.table
        return [
            (table.spelling_names, self.column("spelling_features")),
            (table.form_names, self.column("form_features")),
        ]

    def only(self, wanted: np.ndarray) -> "CandidateTable":
        """The wanted rows, and the sites that still have one."""
        groups = self.groups[wanted]
        left = np.zeros(len(self.firsts), bool)
        left[groups] = True
        return CandidateTable(
            self.table,
            self.others,
            int(np.count_nonzero(left[: self.tabled])),
            self.firsts[left],
            self.lasts[left],
            self.numbers[left],
            self.is_target[left],
            left.cumsum()[groups] - 1,
            self.rows[wanted],
            self.priors[wanted],
        )


class TokenBatch:
    """All messages' words in one row, with five edge tokens between messages. `starts` says where each begins."""

    def __init__(self, messages: Sequence[Message], lookup: Lookup) -> None:
        self._messages, self._lookup, self.lexical = messages, lookup, lookup.lexical
        words: list = [*_EDGE]
        closed: list[int] = []
        starts, attached, self._targets = [], [], []
        for message in messages:
            starts.append(start := len(words))
            words += message.words
            words += _EDGE
            attached += [start + i for i in message.attached]
            if message.targets is not None:
                closed += range(start, len(words))
                self._targets += [
                    (start + i, message.words[i], message.keys[i]) for i in message.open_indices()
                ]
            elif message.settled:
                closed += [start + i for i in message.settled]
        self.starts = np.array([*starts, len(words)])
        codes = np.fromiter(map(lookup.codes.__getitem__, words), np.int64, len(words))
        for position, word, key in self._targets:
            codes[position] = lookup.codes.of(word, key)
        self.ids, self.shapes = codes & (1 << SHAPE_SHIFT) - 1, codes >> SHAPE_SHIFT & 7
        self.traits = codes >> TRAIT_SHIFT | lookup.traits[self.ids]
        if attached:
            self.traits[attached] |= _ATTACHED
        self._open = (self.traits & _WORD > 0) & ~lookup.is_own[self.ids]
        if closed:
            self._open[closed] = False
        self._is_fresh = lookup.is_fresh[self.ids]
        self._fresh = (self._open & self._is_fresh).nonzero()[0]
        self._read_as_neighbours()

    def locate(self, positions: np.ndarray) -> tuple[list[int], list[int]]:
        """Each position's message, and its index in that message."""
        numbers = self.starts.searchsorted(positions, "right") - 1
        return numbers.tolist(), (positions - self.starts[numbers]).tolist()

    def _read_as_neighbours(self) -> None:
        """Set the ids and the gap network's rows under which each token is context for the others."""
        substitutes, own_rows = self._lookup.table.substitutes[self.ids], self.lexical.vocab.cloze_rows
        self.own_rows = own_rows[self.ids]
        self._fresh_entries = None
        if len(self._fresh):
            messages = self._messages
            spellings = [
                spelling_of(messages[n].words[i], messages[n].keys[i])
                for n, i in zip(*self.locate(self._fresh))
            ]
            found = self._lookup.fresh.get(spellings)
            self._fresh_entries = entries = SpellingTable.joined([found[spelling] for spelling in spellings])
            substitutes[self._fresh] = entries.substitutes
            self.traits[self._fresh] |= error_traits(entries.chances)
            unseen = self.ids[self._fresh] == self.lexical.vocab.unknown
            self.own_rows[self._fresh[unseen]] = [*map(ending_row, compress(spellings, unseen))]
        replaced = substitutes >= 0
        self.context_ids = np.where(replaced, substitutes, self.ids)
        self.context_rows = np.where(replaced, own_rows[substitutes], self.own_rows)

    def table(self, convention: int) -> CandidateTable:
        """Every open word and pair of words with every candidate that the convention has for it."""
        lookup, ids, table = self._lookup, self.ids, self._lookup.table
        singles = (self._open & ~self._is_fresh).nonzero()[0]
        lefts = (self._open[:-1] & self._open[1:]).nonzero()[0]
        pairs = find_sorted(lookup.pair_codes, ngram_codes(ids[lefts], ids[1:][lefts]))
        firsts, lasts, numbers = singles, singles, ids[singles]
        if len(found := (pairs >= 0).nonzero()[0]):
            firsts, lasts = (
                np.concatenate([singles, lefts[found]]),
                np.concatenate([singles, lefts[found] + 1]),
            )
            numbers = np.concatenate([numbers, pairs[found] + len(lookup.traits)])
        rows, sizes = spans(table.bounds[numbers], table.bounds[1:][numbers])
        priors, tabled = table.priors.take(rows, axis=0), len(firsts)
        others, positions = self._other_entries()
        if others is not None:
            firsts, lasts = np.concatenate([firsts, positions]), np.concatenate([lasts, positions])
            numbers = np.concatenate([numbers, np.arange(len(others))])
            rows = np.concatenate([rows, np.arange(len(others.forms))])
            sizes = np.concatenate([sizes, others.bounds[1:] - others.bounds[:-1]])
            priors = np.concatenate([priors, others.priors])
        is_target, groups = np.zeros(len(firsts), bool), groups_of(sizes)
        own = priors[:, convention].astype(np.float32)
        wanted = own > DROPPED
        if self._targets:  # a target has every form, under the best prior that any convention gives it
            is_target[-len(self._targets) :] = True
            own = np.where(own > DROPPED, own, priors.max(axis=1))
            wanted |= is_target[groups]
        return CandidateTable(
            table, others, tabled, firsts, lasts, numbers, is_target, groups, rows, own
        ).only(wanted)

    def _other_entries(self) -> tuple[SpellingTable | None, np.ndarray]:
        """The entries of the fresh words and then of the targets, and their positions."""
        if not self._targets:
            return self._fresh_entries, self._fresh
        spellings = [spelling_of(word, key) for _, word, key in self._targets]
        found = self._lookup.targets.get(spellings)
        parts = [*filter(None, [self._fresh_entries]), *(found[spelling] for spelling in spellings)]
        return SpellingTable.joined(parts), np.append(
            self._fresh, [position for position, _, _ in self._targets]
        )
