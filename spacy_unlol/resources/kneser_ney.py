"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), written as ARPA."""

import gzip
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import count_codes
from ..errors import UnlolError
from ..text.words import BEGIN, UNKNOWN
from .lexicon import Lexicon, Status
from .shards import Shards, message_numbers

FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)  # for a corpus too small to estimate them
ROWS_PER_WRITE = 100_000


@dataclass
class Level:
    """The n-grams of one order, each packed into an integer whose highest digit is the first word."""

    codes: np.ndarray
    counts: np.ndarray
    probabilities: np.ndarray
    backoffs: np.ndarray
    kept: np.ndarray


def estimate_arpa(
    shards: Shards, lexicon: Lexicon, *, order: int = 3, prune: Sequence[int] = (0,), clean_only: bool = False
) -> bytes:
    """A gzipped ARPA model of the standard words and classes.

    An n-gram seen at most `prune[n - 1]` times is dropped; the last value serves the higher orders too.
    `clean_only` leaves out every message that has a word which is not standard.
    """
    kept_ids = np.flatnonzero(lexicon.status >= Status.STANDARD)
    vocabulary = [lexicon.words[i] for i in kept_ids.tolist()]
    unknown, begin = vocabulary.index(UNKNOWN), vocabulary.index(BEGIN)
    vocabulary.append("<unk>")
    _check_settings(len(vocabulary), order, prune)
    to_token = np.full(len(lexicon.words), unknown)
    to_token[kept_ids] = np.arange(len(kept_ids))

    def token_shards() -> Iterator[np.ndarray]:
        for shard in shards:
            tokens = to_token[shard]
            if clean_only:
                numbers = message_numbers(shard, lexicon)
                tokens = tokens[np.bincount(numbers, tokens == unknown)[numbers] == 0]
            yield tokens

    thresholds = [*prune, *[prune[-1]] * order][:order]
    return _write_arpa(_estimate(token_shards, len(vocabulary), begin, thresholds), vocabulary)


def _check_settings(size: int, order: int, prune: Sequence[int]) -> None:
    highest = max(n for n in range(1, 7) if size**n < 2**63)
    if not 2 <= order <= highest:
        raise UnlolError(f"With {size:,} words the order must be from 2 to {highest}, not {order}.")
    if not prune or prune[0] != 0 or list(prune) != sorted(prune):
        raise UnlolError(f"Pruning thresholds must start at 0 and not fall, as in 0 0 1. Got {list(prune)}.")


def _ngrams(tokens: np.ndarray, n: int, size: int, begin: int) -> np.ndarray:
    count = max(len(tokens) - n + 1, 0)
    codes, inside = tokens[:count].astype(np.int64), np.ones(count, bool)
    for offset in range(1, n):
        following = tokens[offset : offset + count]
        codes = codes * size + following
        inside &= following != begin
    return codes[inside]


def _estimate(
    shards: Callable[[], Iterator[np.ndarray]], size: int, begin: int, thresholds: list[int]
) -> list[Level]:
    levels = []
    for n, threshold in enumerate(thresholds, 1):
        codes, counts = count_codes(_ngrams(tokens, n, size, begin) for tokens in shards())
        if not len(codes):
            raise UnlolError(f"The corpus gives no {n}-gram to count. Give more messages, or lower --order.")
        if n == 1:
            codes, counts = np.arange(size), np.bincount(codes, counts, size).astype(np.int64)
        kept = (counts > threshold) | (n == 1)
        levels.append(Level(codes, counts, np.zeros(len(codes)), np.ones(len(codes)), kept))
    for n, level in enumerate(levels, 1):
        adjusted = level.counts
        if n < len(levels):  # lower orders count the words that precede them, where any can
            suffixes = np.searchsorted(level.codes, levels[n].codes % size**n)
            preceding = np.bincount(suffixes, minlength=len(level.codes))
            adjusted = np.where((level.codes // size ** (n - 1) == begin) & (n > 1), level.counts, preceding)
        discounted = (adjusted - _discounts(adjusted)[np.minimum(adjusted, 3)]) * level.kept
        if n == 1:
            own = discounted / adjusted.sum()
            level.probabilities = own + (1 - own.sum()) / (size - 1)
            continue
        lower = levels[n - 2]
        contexts = np.searchsorted(lower.codes, level.codes // size)
        own = discounted / np.bincount(contexts, adjusted)[contexts]
        lower.backoffs = 1 - np.bincount(contexts, own, len(lower.codes))
        shorter = lower.probabilities[np.searchsorted(lower.codes, level.codes % size ** (n - 1))]
        level.probabilities = own + lower.backoffs[contexts] * shorter
    levels[0].probabilities[begin] = 1.0
    return levels


def _discounts(counts: np.ndarray) -> np.ndarray:
    seen = np.bincount(np.minimum(counts, 5), minlength=6)
    if seen[1:5].all():
        y = seen[1] / (seen[1] + 2 * seen[2])
        discounts = np.array([0.0, *(k - (k + 1) * y * seen[k + 1] / seen[k] for k in (1, 2, 3))])
        if (discounts[1:] > 0).all():
            return discounts
    return np.array(FALLBACK_DISCOUNTS)


def _write_arpa(levels: list[Level], vocabulary: list[str]) -> bytes:
    buffer = io.BytesIO()
    words, size = np.array(vocabulary, object), len(vocabulary)
    with gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=6, mtime=0) as file:
        sizes = "".join(f"ngram {n}={level.kept.sum()}\n" for n, level in enumerate(levels, 1))
        file.write(f"\\data\\\n{sizes}".encode())
        for n, level in enumerate(levels, 1):
            file.write(f"\n\\{n}-grams:\n".encode())
            kept = np.flatnonzero(level.kept)
            for rows in np.split(kept, range(ROWS_PER_WRITE, len(kept), ROWS_PER_WRITE)):
                columns = [words[level.codes[rows] // size**power % size] for power in reversed(range(n))]
                logs = np.log10(level.probabilities[rows]).tolist()
                backoffs = [f"\t{b:.3f}" if b else "" for b in np.log10(level.backoffs[rows]).tolist()]
                lines = (
                    f"{p:.3f}\t{' '.join(gram)}{b}\n" for p, gram, b in zip(logs, zip(*columns), backoffs)
                )
                file.write("".join(lines).encode())
        file.write(b"\n\\end\\\n")
    return buffer.getvalue()
