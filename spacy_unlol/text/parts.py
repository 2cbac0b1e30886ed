"""A finer split than `split_words`, which opens `well-knwon`, `awsome.we` and `_sooo_` to correction."""

import re
from itertools import chain, compress, count
from typing import Any, NamedTuple

from ..en import patterns, tables
from .negation import is_negative
from .protect import split_protected
from .words import (
    CACHE_SIZE,
    MAX_WORD_LENGTH,
    OTHER,
    Shape,
    has_quoted_ending,
    key_of,
    shape_of,
    split_chunk,
)

LONGEST_ENDING = 4

_LETTERS = r"[a-z]+(?:['’][a-z]+)?"
_HYPHENATED = re.compile(rf"[a-z]{{2,}}(?:-(?=[a-z]{{2}}){_LETTERS})+", re.I).fullmatch
_DOTTED = re.compile(rf"(?=[a-z]{{2}}){_LETTERS}\.({_LETTERS})", re.I).fullmatch
_SLASHED = re.compile(r"[a-z]{4,}/[a-z]{4,}", re.I).fullmatch
_BEFORE_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINT = re.compile(r"([./-])")
_UNDERSCORED = re.compile(r"(_{0,3})([^_]+)(_{0,3})").fullmatch
_EMPHASIS = re.compile(r"(?<!\w)(_{1,3})[^\W_][^_]{0,500}(?<=\S)\1(?!\w)").search


_CLOSING_MARKS = {mark: (mark, key_of(mark), True) for mark in ".,!?"}


class Parts(NamedTuple):
    """A line's words, their keys, and the indices of the words that no space stands before."""

    words: list[str]
    keys: list[str]
    attached: list[int]


class _Chunks(dict[str, tuple[Any, ...]]):
    """For each run of characters between spaces: a word, its key and whether it is attached, for each word in turn."""

    def __init__(self, quoted: bool, emphasis: bool) -> None:
        self._quoted, self._emphasis = quoted, emphasis

    def __missing__(self, chunk: str) -> tuple[Any, ...]:
        parts: tuple[Any, ...]
        if chunk.isalpha():
            parts = (chunk, key_of(chunk), False)
        elif chunk[-1] in _CLOSING_MARKS and chunk[:-1].isalpha() and len(chunk) <= MAX_WORD_LENGTH:
            parts = self[chunk[:-1]] + _CLOSING_MARKS[chunk[-1]]
        else:
            words = [p for word in split_chunk(chunk, self._quoted) for p in split_word(word, self._emphasis)]
            parts = tuple(chain(*zip(words, map(key_of, words), [False, *[True] * len(words)])))
        if len(self) >= CACHE_SIZE:
            self.clear()
        if len(chunk) <= MAX_WORD_LENGTH:
            self[chunk] = parts
        return parts


_CHUNKS = {
    (quoted, emphasis): _Chunks(quoted, emphasis) for quoted in (False, True) for emphasis in (False, True)
}


def split_parts(line: str) -> Parts:
    """The parts of one line. Together they hold every character that is not white space."""
    emphasis = has_emphasis(line)
    flat: list[Any] = []
    for number, stretch in enumerate(split_protected(line)):
        if number % 2:
            flat += (stretch, OTHER, False)
        else:
            chunks = _CHUNKS[has_quoted_ending(stretch), emphasis]
            for chunk in stretch.split():
                flat += chunks[chunk]
    return Parts(flat[::3], flat[1::3], [*compress(count(), flat[2::3])])


def has_emphasis(line: str) -> bool:
    """Whether underscores open and close a stretch, which those of `_id` do not."""
    return "_" in line and _EMPHASIS(line) is not None


def split_word(word: str, emphasis: bool) -> list[str]:
    """One word's parts, with the marks between them. Names in code, files and sites stay whole."""
    if word.isalpha() or len(word) > MAX_WORD_LENGTH:
        return [word]
    if emphasis and "_" in word and (match := _UNDERSCORED(word)):
        return [part for part in (match[1], *split_word(match[2], False), match[3]) if part]
    dotted = _DOTTED(word)
    joined = _opens_sentence(dotted[1]) if dotted else bool(_HYPHENATED(word) or _SLASHED(word))
    parts = _JOINT.split(word) if joined else [word]
    return [word] if any(shape_of(part) == Shape.MIXED for part in parts) else parts


def _opens_sentence(word: str) -> bool:
    """Whether what follows a dot is a word, and not the ending of a file's or site's name."""
    lower = word.lower()
    if len(word) <= 2 or lower in tables.dot_endings():
        return lower in patterns.SHORT_OPENERS
    if len(word) > LONGEST_ENDING or word.istitle() or not word.isalpha():
        return True
    return lower in tables.short_words() or lower in tables.shorthand() or is_negative(lower)


def cut_at_capitals(word: str) -> str:
    """`productGood` gives `product Good`."""
    return _BEFORE_CAPITAL.sub(" ", word)
