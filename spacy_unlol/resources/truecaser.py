"""The model behind `restore_case`: counts pick the words whose case is in doubt, and a network reads their windows."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..text.case_tokens import Case, CaseToken, case_token
from ..text.words import CACHE_SIZE, MAX_WORD_LENGTH
from .archive import pack_strings, unpack_strings
from .case_pairs import SHIFT_STEPS, CasePairs
from .layers import Layers
from .mapped import Buffer, pack_mapped, unpack_mapped

CASE_REACH = 4  # words read on each side
AFFIX_ROWS = 4096  # embeddings of first letters, and as many of last letters; the words' own come after them
EDGE_ID, UNSEEN_ID = 0, 1  # the ids of a message's edge, and of a token that the model lacks
STATISTIC_STEPS = 4  # for each unit of a statistic, which is saved as a whole number
CAPITAL_ODDS, CAREFUL_USES = 0, 1  # two of the statistics: log odds inside a sentence, and ln(1 + uses) there
LEAST_DOUBTED_ODDS = -4.0  # with lower log odds of a capital, a word inside a sentence is in lower case
WINDOWS_AT_ONCE = 2048  # bounds the network's input
IS_WORD, IS_POSSESSIVE, MAY_END_SENTENCE = 1, 2, 4
_OPENING_MARKS = frozenset(".!?:\"'(<*—-)>[|")  # a sentence may start after a token that starts with one
_WINDOW = np.arange(-CASE_REACH, CASE_REACH + 1)
_PAIR_WINDOW = np.arange(-2, 2)


def token_code(token: CaseToken, token_id: int, own_rows: int) -> tuple[int, int, int, int]:
    """A token's id, its two rows of embeddings and its flags. Only the first `own_rows` ids have a row of their own."""
    first, last = (zlib.crc32(part.encode("utf8", "replace")) for part in (token.text[:3], token.text[-3:]))
    has_row = token_id < own_rows and token_id != UNSEEN_ID
    flags = IS_WORD * token.is_word | IS_POSSESSIVE * token.possessive
    flags |= MAY_END_SENTENCE * (not token.text or token.text[0] in _OPENING_MARKS)
    row = 2 * AFFIX_ROWS + token_id if has_row else first % AFFIX_ROWS
    return token_id, row, AFFIX_ROWS + last % AFFIX_ROWS, flags


def in_doubt(flags: np.ndarray, odds: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Which of a run of tokens the network has to read. `odds` (tokens,) and `shifts` (tokens, 2) are as saved."""
    raised = np.maximum(np.maximum(shifts[:, 0], np.roll(shifts[:, 1], 1)), 0)
    likely = (
        odds * np.float32(1 / STATISTIC_STEPS) + raised * np.float32(1 / SHIFT_STEPS) > LEAST_DOUBTED_ODDS
    )
    return (flags & IS_WORD > 0) & (likely | (np.roll(flags, 1) & MAY_END_SENTENCE > 0))


def window_positions(positions: np.ndarray) -> np.ndarray:
    """The positions that the network reads for each word: (words, 2 * CASE_REACH + 1)."""
    return positions[:, None] + _WINDOW


def token_vectors(embedded: np.ndarray, statistics: np.ndarray, flags: np.ndarray) -> np.ndarray:
    """Each token's embedding, statistics and `'s`, joined along the last axis."""
    scaled = statistics * np.float32(0.25 / STATISTIC_STEPS)
    return np.concatenate(
        [embedded, scaled, (flags & IS_POSSESSIVE > 0)[..., None]], axis=-1, dtype=np.float32
    )


def network_inputs(windows: np.ndarray, shifts: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A row for each word, from its window's `token_vectors` and the shifts of the four nearest pairs."""
    near = shifts[positions[:, None] + _PAIR_WINDOW] * np.float32(0.5 / SHIFT_STEPS)
    return np.hstack([windows.reshape(len(positions), -1), near.reshape(len(positions), -1)])


class Truecaser:
    """`tokens[id]` has the column `id` of the statistics. `patterns` are forms such as `iPhone`."""

    FILE = "truecaser.arrays"

    def __init__(self, tokens: Sequence[str], patterns: Sequence[str], arrays: dict[str, np.ndarray]) -> None:
        self._ids = dict(zip(tokens, range(len(tokens))))
        self._patterns = {pattern.lower(): pattern for pattern in patterns}
        self._arrays, self._statistics = arrays, np.ascontiguousarray(arrays["statistics"].T)
        self._pairs = CasePairs(arrays["pair_hashes"], arrays["pair_shifts"])
        depth = sum(name.startswith("W") for name in arrays)
        self._layers = Layers((arrays[f"W{i}"], arrays[f"b{i}"]) for i in range(depth))
        self._code = lru_cache(CACHE_SIZE)(self._packed_code)

    def _packed_code(self, word: str) -> bytes:
        token = case_token(word) if word else CaseToken("")
        own_rows = len(self._arrays["embeddings"]) - 2 * AFFIX_ROWS
        return np.array(token_code(token, self._ids.get(token.text, UNSEEN_ID), own_rows), np.int32).tobytes()

    def guess(self, words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """Each word's flags (words,) and its probability of each Case (words, 4). Its own case is not read.

        `words` holds messages, with CASE_REACH empty strings before and after each.
        """
        short = (word[: MAX_WORD_LENGTH + 1] for word in words)  # the cache holds no long ones
        codes = np.frombuffer(b"".join(map(self._code, short)), np.int32).reshape(-1, 4)
        ids, flags = codes[:, 0], codes[:, 3]
        statistics, shifts = self._statistics[ids], self._pairs.along(ids)
        embeddings, scales = self._arrays["embeddings"], self._arrays["embedding_scales"]
        embedded = sum(embeddings[rows] * scales[rows][:, None] for rows in (codes[:, 1], codes[:, 2]))
        vectors = token_vectors(np.asarray(embedded), statistics, flags)
        probabilities = np.zeros((len(ids), len(Case)), np.float32)
        probabilities[:, Case.LOWER] = 1
        doubted = np.flatnonzero(in_doubt(flags, statistics[:, CAPITAL_ODDS], shifts))
        for start in range(0, len(doubted), WINDOWS_AT_ONCE):
            some = doubted[start : start + WINDOWS_AT_ONCE]
            scores = self._layers(network_inputs(vectors[window_positions(some)], shifts, some))
            odds = np.exp(scores - scores.max(axis=1, keepdims=True))
            probabilities[some] = odds / odds.sum(axis=1, keepdims=True)
        return flags, probabilities

    def knows(self, token: str) -> bool:
        """Whether the corpus or a list had this word, which is in lower case."""
        return token in self._ids

    def pattern(self, token: str) -> str:
        """The token's form with inner capitals, or "" if it has none."""
        return self._patterns.get(token, "")

    def to_bytes(self) -> bytes:
        """The model's file."""
        strings = {"tokens": pack_strings(self._ids), "patterns": pack_strings(self._patterns.values())}
        return pack_mapped({}, {**self._arrays, **strings})

    @classmethod
    def from_bytes(cls, data: Buffer) -> "Truecaser":
        """Read what `to_bytes` wrote."""
        arrays = unpack_mapped(data)[1]
        return cls(unpack_strings(arrays.pop("tokens")), unpack_strings(arrays.pop("patterns")), arrays)
