"""The context model's list of tokens: how often the corpus has each, how it writes it, and which lists hold it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import IntFlag
from itertools import compress

import numpy as np

from ..errors import UnlolError
from ..text.words import BEGIN, UNKNOWN
from .archive import pack_strings, unpack_strings
from .cloze_model import ENDING_ROWS, ending_row
from .lexicon import UNLISTED_SIZE, Kind
from .mapped import Buffer, pack_mapped, unpack_mapped
from .ngrams import NO_WORD

SAVED_CLOZE_ROWS = "gap_rows"  # their name in the saved format


class Flag(IntFlag):
    WORD = 1  # not a mark, number or code
    LISTED_WORD = 2  # in lower case in one of the further lists
    LISTED_NAME = 4  # with a capital in one of them


@dataclass(eq=False)
class CorpusVocabulary:
    """Tokens, those of training in order of falling frequency, with one array entry each. A token's id is its place."""

    FILE = "wordbook.arrays"

    tokens: Sequence[str]
    counts: np.ndarray
    case_shares: np.ndarray  # percent of Title Case and of capitals, inside sentences
    sizes: np.ndarray  # SCOWL's sizes: 10 for the commonest words
    kinds: np.ndarray
    flags: np.ndarray
    cloze_rows: np.ndarray

    def __post_init__(self) -> None:
        self.index = dict(zip(self.tokens, range(len(self.tokens))))
        self.unknown, self.boundary = self.index[UNKNOWN], self.index[BEGIN]
        self.total = max(int(self.counts.sum()), 1)
        self.log_counts = np.log1p(self.counts, dtype=np.float32)

    @classmethod
    def of(
        cls,
        counts: Mapping[str, int],
        case_shares: Mapping[str, Sequence[float]],
        word_list: Mapping[str, tuple[int, Kind]],
        flags: Mapping[str, int],
        own_rows: int,
    ) -> "CorpusVocabulary":
        """`counts` names the tokens. The commonest `own_rows` get rows of their own in the cloze model."""
        tokens = sorted(counts, key=lambda token: (-counts[token], token))
        listed = [word_list.get(token, (UNLISTED_SIZE, Kind.UNLISTED)) for token in tokens]
        rows = [ENDING_ROWS + i if i < own_rows else ending_row(token) for i, token in enumerate(tokens)]
        return cls(
            tokens,
            np.array([counts[token] for token in tokens], np.uint32),
            np.round(100 * np.array([case_shares.get(token, (0, 0)) for token in tokens])).astype(np.uint8),
            np.array([size for size, _ in listed], np.uint8),
            np.array([kind for _, kind in listed], np.uint8),
            np.array([flags.get(token, 0) for token in tokens], np.uint8),
            np.array(rows, np.uint16),
        )

    def with_counts(self, counts: Mapping[str, float]) -> "CorpusVocabulary":
        """A copy in which each word's count is at least the given one. New words come last, whatever their count."""
        new = [word for word in counts if word not in self.index]
        if len(self.tokens) + len(new) > NO_WORD:
            raise UnlolError(
                f"A model holds {NO_WORD:,} words, and these would add {len(new):,}. Give fewer."
            )

        def extended(column: np.ndarray, values: Sequence[int] | int) -> np.ndarray:
            return np.concatenate([column, np.full((len(new), *column.shape[1:]), values, column.dtype)])

        raised = extended(self.counts, 0)
        places = iter(range(len(self.tokens), len(raised)))
        ids = [self.index[word] if word in self.index else next(places) for word in counts]
        raised[ids] = np.maximum(raised[ids], list(counts.values()))
        return CorpusVocabulary(
            (*self.tokens, *new),
            raised,
            extended(self.case_shares, 0),
            extended(self.sizes, UNLISTED_SIZE),
            extended(self.kinds, Kind.UNLISTED),
            extended(self.flags, Flag.WORD),
            extended(self.cloze_rows, [*map(ending_row, new)]),
        )

    def words(self) -> list[str]:
        """The words that the corpus has."""
        return list(compress(self.tokens, ((self.flags & Flag.WORD.value > 0) & (self.counts > 0)).tolist()))

    def ids(self, tokens: Sequence[str]) -> np.ndarray:
        """Tokens that the corpus vocabulary lacks get the id of the unknown word."""
        index, unknown = self.index, self.unknown
        return np.array([index.get(token, unknown) for token in tokens], np.int32)

    def to_bytes(self) -> bytes:
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        columns[SAVED_CLOZE_ROWS] = columns.pop("cloze_rows")
        return pack_mapped({}, {**columns, "tokens": pack_strings(self.tokens)})

    @classmethod
    def from_bytes(cls, data: Buffer) -> "CorpusVocabulary":
        arrays = unpack_mapped(data)[1]
        arrays["cloze_rows"] = arrays.pop(SAVED_CLOZE_ROWS)
        return cls(unpack_strings(arrays.pop("tokens")), **arrays)
