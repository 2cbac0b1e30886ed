"""From a candidate table to what the network reads.

The encoder reads a message once, as it is written. For a word in doubt it also reads *markers*: a mask, and each
likely form. They follow the message but have the word's position, and see the message without that word.
The message does not see them. So one pass also tells what the context expects there, and how each form fits.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ...arrays import group_bounds
from ..ensemble.candidate_table import CandidateTable
from ..ensemble.network import joined
from .subwords import MOST_SUBWORDS, Subwords, Window, unshouted

MARKED_CHANCES = (0.003, 0.998)  # a form gets a marker if the default method's probability lies between these
MOST_MARKER_SUBWORDS = 64  # of one window
CAPITALIZED_SHARE = 0.6
GATE_COLUMNS = (
    "screener: prior",
    "case: title",
    "case: upper",
    "case: lone capital",
    "convention: multilexnorm",
)
NO_SUBWORD = -1


class Place(IntEnum):
    """The tokens that the network reads for a row. One that the row lacks is token 0."""

    FIRST = 0  # of the written span
    LAST = 1
    MASK = 2
    FORM_FIRST = 3  # of the form's marker
    FORM_LAST = 4


@dataclass(eq=False, slots=True)
class Passage:
    """One window with its markers, and the rows of the table that it is read for."""

    # (tokens, 5) each token's id, its position, its marker's number or 0, and the range of tokens hidden from it.
    tokens: np.ndarray
    rows: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # (rows,) in the table
    places: np.ndarray = field(default_factory=lambda: np.zeros((0, len(Place)), np.int16))
    # (rows, 2, MOST_SUBWORDS) the form's subwords and the written span's.
    subwords: np.ndarray = field(default_factory=lambda: np.zeros((0, 2, MOST_SUBWORDS), np.int32))

    @classmethod
    def of_window(cls, window: Window) -> "Passage":
        """The window alone, with no markers and no rows."""
        return cls(np.array(_text_tokens(window), np.int32))


def _text_tokens(window: Window) -> list[tuple[int, ...]]:
    return [(token, position, 0, 0, 0) for position, token in enumerate(window.ids)]


def row_features(table: CandidateTable) -> tuple[tuple[str, ...], np.ndarray]:
    """The names and values (rows, features) of what the network knows of a row beside its message."""
    assert table.features
    names, values = table.features
    gate = GATE_COLUMNS, values[:, [*map(names.index, GATE_COLUMNS)]]
    return joined([gate, *table.spelling_blocks(), (("gate: target",), table.is_target[table.groups, None])])


def passages_of(table: CandidateTable, subwords: Subwords) -> Iterator[tuple[int, Window, Passage]]:
    """For each window that has a span of this scored table: its message's number, itself, and its passage."""
    batch, widths, forms = table.batch, table.widths.tolist(), table.forms.tolist()
    chances, bounds = table.probabilities(), group_bounds(table.groups, len(widths)).tolist()
    marked = ((chances > MARKED_CHANCES[0]) & (chances < MARKED_CHANCES[1])).tolist()
    spans: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for span, (number, index) in enumerate(zip(*batch.locate(table.firsts))):
        spans[number].append((index, span))
    for number, own in spans.items():
        message = batch.messages[number]
        words = unshouted(message.words)
        for window in subwords.windows(words, message.attached):
            builder = _PassageBuilder(window, subwords.mask)
            for index, span in sorted(pair for pair in own if pair[0] in window.own):
                is_capital, is_attached = words[index].istitle(), index in message.attached
                rows = range(*bounds[span : span + 2])
                cased = (
                    form[0].upper() + form[1:]
                    if is_capital or batch.lexical.stats(form).title_share > CAPITALIZED_SHARE
                    else form
                    for form in map(forms.__getitem__, rows)
                )
                pieces = [subwords.of(form, is_attached) for form in cased]
                builder.add(window.subword_range(index, widths[span]), rows, pieces, marked)
            if builder.rows:
                yield number, window, builder.passage()


class _PassageBuilder:
    def __init__(self, window: Window, mask: int) -> None:
        self._ids, self._mask, self._tokens = window.ids, mask, _text_tokens(window)
        self.rows: list[int] = []
        self._places: list[tuple[int, ...]] = []
        self._subwords: list[list[int]] = []

    def add(
        self, written: tuple[int, int], rows: range, forms: Sequence[Sequence[int]], marked: Sequence[bool]
    ) -> None:
        """One span: its range of tokens, its rows, and each row's subwords. `marked` is for the whole table."""
        start, end = written
        has_room = len(self._tokens) - len(self._ids) < MOST_MARKER_SUBWORDS
        mask = self._marker([self._mask], written)[0] if has_room and any(marked[r] for r in rows) else 0
        own = _padded(self._ids[start:end])
        for row, form in zip(rows, forms):
            marker = self._marker(form, written) if mask and marked[row] else (0, 0)
            self._places.append((start, end - 1, mask, *marker))
            self._subwords.append(_padded(form) + own)
        self.rows += rows

    def _marker(self, ids: Sequence[int], written: tuple[int, int]) -> tuple[int, int]:
        first = len(self._tokens)
        self._tokens += [(token, written[0] + i, first, *written) for i, token in enumerate(ids)]
        return first, len(self._tokens) - 1

    def passage(self) -> Passage:
        subwords = np.array(self._subwords, np.int32).reshape(-1, 2, MOST_SUBWORDS)
        return Passage(
            np.array(self._tokens, np.int32), np.array(self.rows), np.array(self._places, np.int16), subwords
        )


def _padded(ids: Sequence[int]) -> list[int]:
    return [*ids, *[NO_SUBWORD] * MOST_SUBWORDS][:MOST_SUBWORDS]
