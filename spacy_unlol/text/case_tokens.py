"""What the truecaser sees of a word, and the four ways in which it can write one."""

import re
from enum import IntEnum
from typing import NamedTuple

from .words import EMOTICON, MARKUP, MAX_WORD_LENGTH, OTHER, PUNCT, STOP, collapse, fold, key_of

# Initials such as `u.s` and `ph.d` may have dots. Other dotted words are files, sites or code.
_CASED_WORD = re.compile(r"[^\W_]+(?:['’&-][^\W_]+)*['’]?|[^\W\d_]{1,2}(?:\.[^\W\d_])+").fullmatch
_DIGIT = re.compile(r"\d")
_PLAIN_MARKS = str.maketrans({"“": '"', "”": '"', "–": "—", "…": ".."})
_POSSESSIVE_ENDINGS = ("'s", "’s", "'S", "’S")


class Case(IntEnum):
    """MIXED is a word's own pattern, as in `iPhone`. A lone capital is TITLE."""

    LOWER = 0
    TITLE = 1
    UPPER = 2
    MIXED = 3


class CaseToken(NamedTuple):
    """`text` is a word in lower case without its `'s`, or stands for a mark, a number or markup."""

    text: str
    is_word: bool = False  # whether its case may change
    possessive: bool = False


def case_token(word: str) -> CaseToken:
    """The token of one word of a message."""
    key = key_of(word)
    if key in MARKUP or key == EMOTICON or len(word) > MAX_WORD_LENGTH:
        return CaseToken(key)
    if key in (STOP, PUNCT):
        marks = fold(word).translate(_PLAIN_MARKS)
        return CaseToken("..." if marks.startswith("..") else collapse(marks)[:2])
    if not _CASED_WORD(word) or word.lower() == word.upper():
        return CaseToken(_DIGIT.sub("0", word[:5]) if _DIGIT.match(word.lstrip("$£€")) else OTHER)
    stem = stem_of(word)
    return CaseToken(fold(stem), True, len(stem) < len(word))


def stem_of(word: str) -> str:
    """The word without its `'s`."""
    return word[:-2] if len(word) > 2 and word.endswith(_POSSESSIVE_ENDINGS) else word


def case_of(word: str) -> Case:
    """How a word is written, its `'s` aside."""
    stem = stem_of(word)
    if stem == stem.lower():
        return Case.LOWER
    if stem[0].isupper() and stem[1:] == stem[1:].lower():
        return Case.TITLE
    return Case.UPPER if stem.isupper() else Case.MIXED


def recased(word: str, case: int, pattern: str = "") -> str:
    """The word in a Case. MIXED takes the capitals of `pattern`. Only the case of its letters ever changes."""
    lower = word.lower()
    if case == Case.LOWER:
        form = lower
    elif case == Case.UPPER:
        stem = stem_of(lower)
        form = stem.upper() + lower[len(stem) :]
    elif case == Case.MIXED and pattern:
        form = "".join(a.upper() if b.isupper() else a for a, b in zip(lower, pattern.ljust(len(lower))))
    else:
        form = lower[0].upper() + lower[1:]
    return form if len(form) == len(word) and form.lower() == lower else word  # `ß` has no one capital
