"""What no model gets to decide: the user's own phrases, blocked words and plain names."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Generic, TypeVar

from ..en.patterns import ACRONYMS_WITH_OTHER_SENSES, ARTICLES, FIRST_PERSON, HONORIFICS
from ..methods.shared.protocol import Message
from ..resources.lexicon import Kind, Lexicon, Status
from ..text.decoration import undecorated
from ..text.parts import split_parts
from ..text.words import CLASSES, STOP, fold, split_words, starts_sentence

T = TypeVar("T")

NAME_WINDOW = 4
_list_item = re.compile(r"#([1-9]) |([1-9]) ?[.):,](?!\d)").match
NO_NAMES = CLASSES | FIRST_PERSON
TITLE_ENDS = HONORIFICS | {STOP}


def _splits(phrase: str) -> list[tuple[str, ...]]:
    """A phrase under both splits, since `well-known` is one word to some methods and three to others."""
    if phrase.isalpha():
        return [(phrase,)]
    return [tuple(split_words(phrase)), tuple(split_parts(phrase).words)]


class Phrases(Generic[T]):
    """Finds words, or runs of words, in any case."""

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        self._values = {
            words: value
            for phrase, value in entries
            for written in {phrase, undecorated(phrase)}
            for words in _splits(fold(written))
        }
        self._first_words = {words[0] for words in self._values}
        self._widths = sorted({len(words) for words in self._values}, reverse=True)

    def find(self, words: list[str]) -> list[tuple[int, int, T]]:
        """(index, width, value) of each match, preferring the longest."""
        if self._first_words.isdisjoint(folded := [fold(word) for word in words] if self._values else []):
            return []
        index, found = 0, []
        while index < len(folded):
            phrases = (tuple(folded[index : index + width]) for width in self._widths)
            match = next((phrase for phrase in phrases if phrase in self._values), ())
            if match:
                found.append((index, len(match), self._values[match]))
            index += len(match) or 1
        return found


class Blocklist:
    """`form in blocklist` holds if the form or one of its words is blocked, as a possessive too."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = frozenset(fold(word.strip()) for word in words)

    def __contains__(self, form: str) -> bool:
        if form in self._words or form.isalpha():
            return form in self._words
        return any(part in self._words or part.removesuffix("'s") in self._words for part in form.split())


def name_indices(message: Message, lexicon: Lexicon) -> list[int]:
    """Capitalized words inside a sentence that a title, another such word or the word list marks as names."""
    words, keys = message.words, message.keys
    capitalized = [
        i for i, word in enumerate(words) if word.istitle() and len(word) > 1 and keys[i] not in NO_NAMES
    ]
    titled = {
        i
        for i in capitalized
        if not HONORIFICS.isdisjoint(keys[max(i - 2, 0) : i]) and keys[i - 1] in TITLE_ENDS
    }
    inner = titled | {i for i in capitalized if not starts_sentence(keys, i)}
    return [
        i
        for i in inner
        if (
            i in titled
            or i - 1 in inner
            or i + 1 in inner
            or lexicon.kinds[lexicon.ids([keys[i]])[0]] == Kind.NAME
        )
        # Some People Write Every Word Like This.
        and any(
            word.isalpha() and word.islower() for word in words[max(i - NAME_WINDOW, 0) : i + NAME_WINDOW + 1]
        )
    ]


def list_numbers(words: list[str]) -> list[int]:
    """The digits that number a list's items: `2.` or `2)` where it opens the line, or after `1.` or before `3.`."""
    matches = enumerate(map(_list_item, map(" ".join, pairwise(words))))
    items = {i: int(match[1] or match[2]) for i, match in matches if match}
    found = set(items.values())
    return [i for i, n in items.items() if words[i].isdigit() and (not i or {n - 1, n + 1} & found)]


def has_other_sense(message: Message, index: int) -> bool:
    """Whether a chat acronym that is also a thing or a name is written as one: `GM cars`, `an atm`."""
    words, keys = message.words, message.keys
    if keys[index] not in ACRONYMS_WITH_OTHER_SENSES:
        return False
    stands_out = words[index].isupper() and any(word.islower() for word in words)
    return stands_out or (index > 0 and keys[index - 1] in ARTICLES)


def is_broken_word(first: str, second: str, lexicon: Lexicon) -> bool:
    """Whether the keys on either side of a hyphen and a line break are parts of one word, or may be.

    They are not where a standard word and a noisy one make no word together: then the hyphen is a dash.
    """
    whole, start, end = lexicon.status[lexicon.ids([first + second, first, second])].tolist()
    words = (Status.STANDARD, Status.KNOWN)
    return whole in words or end in words or start != Status.STANDARD
