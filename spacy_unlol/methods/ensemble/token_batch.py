"""A batch of messages as arrays, with one position for each token."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...arrays import find_sorted
from ...resources.cloze_model import REACH, ending_row
from ...resources.ngrams import ngram_codes
from ...text.words import spelling_of
from ..shared.protocol import Message
from .lookup import SHAPE_SHIFT, TRAIT_SHIFT, Lookup
from .spacing import may_respace
from .traits import Trait, error_traits

_EDGE = [None] * REACH
_WORD, _ATTACHED = Trait.WORD.value, Trait.ATTACHED.value


class TokenBatch:
    """All messages' words in one row, with five edge tokens between messages. `starts` says where each begins.

    `words` has each token as it is written, and None for an edge. These arrays are (positions,):
    ids, shapes, traits: each token's id in the corpus vocabulary, its Shape, and its Trait bits.
    is_open: whether it is a word that may change, and no target.
    is_computed: whether its entry is worked out now, and not taken from the model's table.
    own_rows: its row in the cloze model.
    context_ids, context_rows: the id and row that its neighbours read, which for a sure error are its correction's.

    `stored_pairs` and `computed_pairs` are the positions at which a pair of words with forms of its own begins.
    `computed_entries` has an entry for each computed word, and then for each computed pair.
    """

    def __init__(self, messages: Sequence[Message], lookup: Lookup) -> None:
        self.messages, self.lookup, self.lexical = messages, lookup, lookup.lexical
        words: list = [*_EDGE]
        closed: list[int] = []
        starts, attached, targets = [], [], []
        for message in messages:
            starts.append(start := len(words))
            words += message.words
            words += _EDGE
            attached += [start + i for i in message.attached]
            if message.targets is not None:
                closed += range(start, len(words))
                targets += [(start + i, message.words[i], message.keys[i]) for i in message.open_indices()]
            elif message.settled:
                closed += [start + i for i in message.settled]
        self.words = words
        self.starts = np.array([*starts, len(words)])
        self.targets = np.array([position for position, _, _ in targets], int)
        codes = np.fromiter(map(lookup.codes.__getitem__, words), np.int64, len(words))
        for position, word, key in targets:
            codes[position] = lookup.codes.of(word, key)
        self.ids, self.shapes = codes & (1 << SHAPE_SHIFT) - 1, codes >> SHAPE_SHIFT & 7
        self.traits = codes >> TRAIT_SHIFT | lookup.traits[self.ids]
        if attached:
            self.traits[attached] |= _ATTACHED
        self.is_open = (self.traits & _WORD > 0) & ~lookup.is_own[self.ids]
        if closed:
            self.is_open[closed] = False
        self.is_computed = lookup.is_computed[self.ids]
        self.computed_positions = (self.is_open & self.is_computed).nonzero()[0]
        self._find_pairs()
        self._read_as_neighbours()

    def locate(self, positions: np.ndarray) -> tuple[list[int], list[int]]:
        """Each position's message, and its index in that message."""
        numbers = self.starts.searchsorted(positions, "right") - 1
        return numbers.tolist(), (positions - self.starts[numbers]).tolist()

    def spellings(self, positions: np.ndarray) -> list[str]:
        """The spelling of the word at each position."""
        messages = self.messages
        return [
            spelling_of(messages[n].words[i], messages[n].keys[i]) for n, i in zip(*self.locate(positions))
        ]

    def _find_pairs(self) -> None:
        lookup, ids = self.lookup, self.ids
        lefts = (self.is_open[:-1] & self.is_open[1:]).nonzero()[0]
        numbers = find_sorted(lookup.pair_codes, ngram_codes(ids[lefts], ids[1:][lefts]))
        is_stored = (numbers >= 0) & lookup.has_stored_width
        self.stored_pairs, self.stored_pair_entries = (
            lefts[is_stored],
            numbers[is_stored] + len(lookup.traits),
        )
        is_computed = (numbers >= 0) & ~is_stored
        if self.lexical.search.moves_spaces:
            odd = ((numbers < 0) & (lookup.is_odd[ids[lefts]] | lookup.is_odd[ids[1:][lefts]])).nonzero()[0]
            is_computed[odd] = may_respace(self.words, lefts[odd].tolist(), self.lexical)
        self.computed_pairs = lefts[is_computed]

    def _read_as_neighbours(self) -> None:
        vocab, positions = self.lexical.vocab, self.computed_positions
        substitutes = self.lookup.table.substitutes[self.ids]
        self.own_rows = vocab.cloze_rows[self.ids]
        self.computed_entries = None
        if len(positions) or len(self.computed_pairs):
            spellings = self.spellings(positions)
            halves = zip(self.spellings(self.computed_pairs), self.spellings(self.computed_pairs + 1))
            self.computed_entries = entries = self.lookup.entries([*spellings, *map(" ".join, halves)])
            substitutes[positions] = entries.substitutes[: len(positions)]
            self.traits[positions] |= error_traits(entries.chances[: len(positions)])
            unseen = self.ids[positions] == vocab.unknown
            self.own_rows[positions[unseen]] = [*map(ending_row, compress(spellings, unseen))]
        replaced = substitutes >= 0
        self.context_ids = np.where(replaced, substitutes, self.ids)
        self.context_rows = np.where(replaced, vocab.cloze_rows[substitutes], self.own_rows)
