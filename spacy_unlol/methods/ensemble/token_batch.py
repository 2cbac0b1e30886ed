"""A batch of messages as arrays, with one position for each token."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...resources.cloze_model import REACH, ending_row
from ...text.words import spelling_of
from ..shared.protocol import Message
from .lookup import SHAPE_SHIFT, TRAIT_SHIFT, Lookup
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

    def _read_as_neighbours(self) -> None:
        vocab, positions = self.lexical.vocab, self.computed_positions
        substitutes = self.lookup.table.substitutes[self.ids]
        self.own_rows = vocab.cloze_rows[self.ids]
        self.computed_entries = None
        if len(positions):
            spellings = self.spellings(positions)
            self.computed_entries = entries = self.lookup.entries(spellings)
            substitutes[positions] = entries.substitutes
            self.traits[positions] |= error_traits(entries.chances)
            unseen = self.ids[positions] == vocab.unknown
            self.own_rows[positions[unseen]] = [*map(ending_row, compress(spellings, unseen))]
        replaced = substitutes >= 0
        self.context_ids = np.where(replaced, substitutes, self.ids)
        self.context_rows = np.where(replaced, vocab.cloze_rows[substitutes], self.own_rows)
