"""The word list joined with corpus counts: which words are standard, known or noisy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..en import patterns
from ..errors import UnlolError
from ..io.lines import read_lines
from ..io.word_lists import words_among
from ..text.words import CLASSES, NUMBER, UNKNOWN, cut_repeats, fold
from .archive import Arrays, pack, pack_strings, unpack, unpack_strings

LARGEST_STANDARD_SIZE = 50
EVERYDAY_SIZE = 20  # SCOWL's sizes up to this hold the words that everyone uses
UNLISTED_SIZE = 100
# A short entry from the rare end of the list that is frequent in messages is shorthand: `tho`, `dis`, `wen`.
SHORTHAND_LENGTH_BY_SIZE = {40: 3, 50: 4}
SHORTHAND_FREQUENCY, SHORTHAND_COUNT = 5e-5, 50
NAME_TITLE_SHARE = 0.25


class Status(IntEnum):
    """How a word is treated: a noisy one may be corrected, and a standard one may be a correction."""

    NOISY = 0
    KNOWN = 1  # left alone, but never offered as a correction
    STANDARD = 2
    CLASS = 3


class Kind(IntEnum):
    """What the word list says a word is."""

    UNLISTED = 0
    WORD = 1
    BRITISH = 2
    NAME = 3
    ABBREVIATION = 4


class Usage(NamedTuple):
    """How often a corpus has a word, and how it writes it."""

    tokens: int = 0
    title_share: float = 0.0  # both shares are among tokens that follow a word in lower case
    upper_share: float = 0.0
    lengthened_share: float = 0.0


def read_word_list(path: Path) -> dict[str, tuple[int, Kind]]:
    """One word a line, optionally followed by `TAB size TAB kind` as in the bundled list.

    A list without tabs may have any layout that `--vocabulary` takes.
    """
    lines = list(read_lines(path))
    if bad := next((line for line in lines if line.problem), None):
        raise UnlolError(f"{path}, line {bad.number}: {bad.problem}")
    texts = [line.text.strip() for line in lines]
    if not any("\t" in text for text in texts):
        texts = words_among(path, texts)
    entries = {}
    for number, text in enumerate(texts, 1):
        word, size, kind = [*text.split("\t"), "", ""][:3]
        try:
            entry = min(int(size or 10), UNLISTED_SIZE), Kind[(kind or "word").upper()]
        except (ValueError, KeyError):
            raise UnlolError(
                f"{path}, line {number}: expected a word, or `word TAB size TAB kind` with a kind "
                "of word, british, name or abbreviation. Mend the line."
            ) from None
        if word and cut_repeats(fold(word)) == fold(word):
            entries[fold(word)] = entry
    if not entries:
        raise UnlolError(f"{path} holds no words. Give a file with one word a line.")
    return entries


@dataclass(eq=False)
class Lexicon:
    """Words in order of falling frequency, with one array entry each."""

    FILE = "lexicon.npz"

    words: Sequence[str]
    counts: np.ndarray
    status: np.ndarray
    sizes: np.ndarray  # SCOWL's sizes: 10 for the commonest words
    kinds: np.ndarray
    shares: np.ndarray  # title, upper and lengthened, as in Usage

    def __post_init__(self) -> None:
        if any(len(column) != len(self.words) for column in self._columns().values()):
            raise ValueError("the columns differ in length")
        self.index = dict(zip(self.words, range(len(self.words))))
        self.unknown = self.index[UNKNOWN]
        self.standard_ids = np.flatnonzero(self.status == Status.STANDARD)
        self.standard_words = tuple(self.words[i] for i in self.standard_ids.tolist())
        self.standard = frozenset(self.standard_words)
        self.total = max(int(self.counts.sum()), 1)

    @classmethod
    def build(
        cls,
        usage: dict[str, Usage],
        word_list: dict[str, tuple[int, Kind]],
        *,
        min_standard_count: int = 3,
        min_noisy_count: int = 2,
    ) -> "Lexicon":
        """Join a corpus's usage of each key with the word list, and give each word its status."""
        listed = {**word_list, **dict.fromkeys(patterns.ALWAYS_STANDARD | patterns.CLITICS, (10, Kind.WORD))}
        kept = {w for w, u in usage.items() if u.tokens >= min_noisy_count or w in listed}
        kept |= {word for word in listed if not word.endswith("'s")} | CLASSES | patterns.CLITICS
        words = sorted(kept, key=lambda word: (-usage.get(word, Usage()).tokens, word))
        usages = [usage.get(word, Usage()) for word in words]
        entries = [listed.get(word, (UNLISTED_SIZE, Kind.UNLISTED)) for word in words]
        frequent = max(SHORTHAND_FREQUENCY * sum(u.tokens for u in usage.values()), SHORTHAND_COUNT)
        status = [_status(w, u, *e, min_standard_count, frequent) for w, u, e in zip(words, usages, entries)]
        if Status.STANDARD not in status:
            raise UnlolError(
                f"No word of the word list occurs {min_standard_count} times in the corpus. "
                "Give more English messages, or lower --min-count."
            )
        return cls(
            words,
            np.array([u.tokens for u in usages], np.int64),
            np.array(status, np.uint8),
            np.array([size for size, _ in entries], np.uint8),
            np.array([kind for _, kind in entries], np.uint8),
            np.array([u[1:] for u in usages]).round(2).astype(np.float16),
        )

    def to_bytes(self) -> bytes:
        """The lexicon as the contents of its file."""
        return pack({}, words=pack_strings(self.words), **self._columns())

    @classmethod
    def from_bytes(cls, data: bytes) -> "Lexicon":
        """Read what `to_bytes` wrote."""
        _, arrays = unpack(data)
        return cls(unpack_strings(arrays.pop("words")), **arrays)

    def _columns(self) -> Arrays:
        return {name: getattr(self, name) for name in ("counts", "status", "sizes", "kinds", "shares")}

    def ids(self, keys: Iterable[str]) -> np.ndarray:
        """Words that the lexicon lacks get the id of the unknown class."""
        index, unknown = self.index, self.unknown
        return np.array([index.get(key, unknown) for key in keys], np.int64)

    @cached_property
    def log_counts(self) -> np.ndarray:
        """ln(1 + count). The unknown class stands for an unseen word here, so it gets 0."""
        values = np.log1p(self.counts)
        values[self.unknown] = 0
        return values

    def is_noisy(self, key: str) -> bool:
        """Whether a word is neither standard nor known. A possessive follows its noun."""
        position = self.index.get(key)
        if position is not None and self.status[position] != Status.NOISY:
            return False
        return not key.endswith("'s") or len(key) <= 3 or self.is_noisy(key[:-2])

    def lm_token(self, key: str) -> str:
        """What the language model sees for a word that stays as written."""
        if key in self.standard or key in CLASSES:
            return key
        return NUMBER if key in patterns.DIGIT_WORDS else UNKNOWN


def _status(word: str, usage: Usage, size: int, kind: Kind, min_count: int, frequent: float) -> Status:
    if word in CLASSES:
        return Status.CLASS
    if word in patterns.CLITICS:
        return Status.KNOWN
    if kind == Kind.UNLISTED or (len(word) == 1 and word not in patterns.ONE_LETTER_WORDS):
        return Status.NOISY
    # The list's rare words, names and abbreviations hold `wat`, `Ur` and `DAT`: usage tells them apart.
    doubtful = Status.NOISY if usage.tokens >= SHORTHAND_COUNT and len(word) <= 5 else Status.KNOWN
    if kind == Kind.NAME and usage.title_share + usage.upper_share < NAME_TITLE_SHARE:
        return doubtful
    if kind == Kind.ABBREVIATION:
        return Status.KNOWN if usage.upper_share >= NAME_TITLE_SHARE else doubtful
    if size > LARGEST_STANDARD_SIZE:
        return doubtful
    short = word.isalpha() and 1 < len(word) <= SHORTHAND_LENGTH_BY_SIZE.get(size, 0)
    if kind == Kind.WORD and short and usage.tokens > frequent:
        return Status.NOISY
    return Status.STANDARD if usage.tokens >= min_count else Status.KNOWN
