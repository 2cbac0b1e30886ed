"""Text to words, and words to the keys that the models count.

A word may be more or less than a spaCy token: `gonna`, `b/c` and `#tag` are one word each.
"""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

from ..en import patterns
from .protect import WORD_RULES, split_protected

MAX_WORD_LENGTH = 60
MAX_CHUNK_LENGTH = 280  # a longer run without spaces is not split, which keeps the patterns' cost bounded
CACHE_SIZE = 20_000  # every cache is full within 100,000 messages, and memory is flat from there on

USER, TOPIC, URL, NUMBER = "<user>", "<topic>", "<url>", "<num>"
STOP, PUNCT, EMOTICON, OTHER = "<stop>", "<punct>", "<emo>", "<other>"
BEGIN, END, UNKNOWN = "<s>", "</s>", "<oov>"
CLASSES = frozenset({BEGIN, END, UNKNOWN, USER, TOPIC, URL, NUMBER, STOP, PUNCT, EMOTICON, OTHER})
MARKUP = frozenset({USER, TOPIC, URL})

_CLASSIFIERS = [(rule.name, re.compile(rule.pattern, re.I).fullmatch) for rule in WORD_RULES]
_BEFORE_WORD = "|".join([*(rule.pattern for rule in WORD_RULES), patterns.SLASH_FORM, patterns.CLIPPED_START])
_PIECES = {
    quoted: re.compile(rf"(?:{_BEFORE_WORD}|{clipped}{patterns.WORD_PATTERN})|(?P<mark>.)", re.I | re.S)
    for quoted, clipped in ((True, ""), (False, patterns.CLIPPED_END + "|"))
}
_SPELLING = re.compile(rf"[a-z0-9]+(?:'[a-z0-9]+)*|{patterns.SLASH_FORM}")
_REPEATS = re.compile(r"([^\W\d])\1{2,}")
# `xd` is an emoticon, and repeats are cut.
_is_own_key = re.compile(r"(?!x)(?!.*(.)\1\1)[a-z]+").fullmatch
_ODD_APOSTROPHE = re.compile(rf"(?<=\w)(?:{patterns.ODD_APOSTROPHE})(?=\w)")
_LONG_RUNS = re.compile(r"(.)\1{3,}")
_DOUBLES = re.compile(r"(.)\1+")


class Shape(IntEnum):
    """A word's pattern of capitals. NONE is for one without cased letters."""

    NONE = 0
    LOWER = 1
    TITLE = 2
    UPPER = 3
    LONE_CAPITAL = 4
    MIXED = 5


def split_words(text: str) -> list[str]:
    """The words of one line. Together they hold every character that is not white space."""
    parts = split_protected(text)
    return [word for i, part in enumerate(parts) for word in ([part] if i % 2 else _split_prose(part))]


def _split_prose(text: str) -> list[str]:
    quoted = has_quoted_ending(text)
    words: list[str] = []
    for chunk in text.split():
        if chunk.isalpha():
            words.append(chunk)
        else:
            words += split_chunk(chunk, quoted)
    return words


def has_quoted_ending(text: str) -> bool:
    """Whether the apostrophe of a word like `goin'` may close a quotation."""
    return ("in'" in text or "in’" in text) and bool(patterns.OPENING_QUOTE.search(text))


def split_chunk(chunk: str, quoted: bool) -> tuple[str, ...]:
    """The words of a run of characters without a space."""
    return (chunk,) if len(chunk) > MAX_CHUNK_LENGTH else _split_short_chunk(chunk, quoted)


@lru_cache(CACHE_SIZE)
def _split_short_chunk(chunk: str, quoted: bool) -> tuple[str, ...]:
    words: list[str] = []
    after_mark = False
    for match in _PIECES[quoted].finditer(chunk):
        is_mark = match["mark"] is not None
        if is_mark and after_mark:
            words[-1] += match[0]
        else:
            words.append(match[0])
        after_mark = is_mark
    return tuple(words)


def starts_of(words: Iterable[str], text: str, position: int = 0) -> list[int]:
    """The offset of each word that the text was split into, searching from `position`."""
    starts = []
    for word in words:
        starts.append(position := text.find(word, position))
        position += len(word)
    return starts


def keys_of(words: list[str]) -> list[str]:
    """Each word's class, such as `<url>`, or its spelling: lower case, repeats cut to two."""
    return [*map(key_of, words)]


def key_of(word: str) -> str:
    """One word's key."""
    if len(word) > MAX_WORD_LENGTH:
        return OTHER
    lower = word.lower()
    return lower if _is_own_key(lower) else _key(word)


@lru_cache(CACHE_SIZE)
def _key(word: str) -> str:
    lower = fold(word)
    if word in patterns.DIGIT_WORDS:
        return word
    for name, matches in _CLASSIFIERS:
        if matches(word):
            return name
    if not any(map(str.isalnum, word)):
        if any(mark in word for mark in ".!?…"):
            return STOP
        return PUNCT if max(word, default="") < "\u2100" else EMOTICON
    if lower in patterns.CLITICS:
        return lower
    if patterns.STANDARD_REPEATS.fullmatch(lower):
        return OTHER
    if patterns.MEASURE.fullmatch(lower):
        return NUMBER
    lower = lower.strip("'")
    if patterns.CODE.search(patterns.LEET_DOUBLE.sub("", lower)) or not _SPELLING.fullmatch(lower):
        return OTHER
    return cut_repeats(lower)


def fold(word: str) -> str:
    """The form in which words are compared: lower case, with straight apostrophes."""
    lower = word.lower()
    if lower.isascii() and lower.isalpha():
        return lower
    return _ODD_APOSTROPHE.sub("'", lower).replace("’", "'").replace("‘", "'")


def cut_repeats(word: str) -> str:
    """Cut every run of three or more of one letter to two: `coooool` gives `cool`."""
    return _REPEATS.sub(r"\1\1", word) if _REPEATS.search(word) else word


def spelling_of(word: str, key: str) -> str:
    """Like the key, but with repeats cut to three, so that `goood` is not `good`."""
    if len(word) == len(key) or key in CLASSES or not is_lengthened(word):
        return key
    return _LONG_RUNS.sub(r"\1\1\1", fold(word).strip("'"))


def collapse(word: str) -> str:
    """Cut every run of one letter to a single letter."""
    return _DOUBLES.sub(_first_character, word)


def _first_character(match: re.Match[str]) -> str:
    return match[1]


def is_lengthened(word: str) -> bool:
    """Whether the word has one letter three times in a row."""
    return _REPEATS.search(word.lower()) is not None


def shape_of(word: str) -> Shape:
    """The word's pattern of capitals."""
    return Shape.LOWER if word.islower() else _other_shape(word[:MAX_WORD_LENGTH])


@lru_cache(CACHE_SIZE)
def _other_shape(word: str) -> Shape:
    letters = [character for character in word if character.isalpha()]
    if not letters or not any(map(str.isupper, letters)):
        return Shape.NONE
    if word.isupper():
        return Shape.UPPER if len(letters) > 1 else Shape.LONE_CAPITAL
    return Shape.TITLE if letters[0].isupper() and "".join(letters[1:]).islower() else Shape.MIXED


def starts_sentence(keys: list[str], index: int) -> bool:
    """Whether only mentions, marks and the like stand between this word and a sentence's start."""
    for before in range(index - 1, max(index - 7, -1), -1):
        if keys[before] == STOP:
            return True
        if keys[before] not in (USER, PUNCT, EMOTICON, URL, "rt"):
            return False
    return True
