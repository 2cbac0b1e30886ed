"""What no model gets to decide: the user's own phrases, blocked words, plain names and other languages."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from ..en.patterns import FIRST_PERSON, HONORIFICS
from ..methods.shared.protocol import Message
from ..resources.lexicon import Kind, Lexicon
from ..text.words import CLASSES, OTHER, STOP, fold, split_words, starts_sentence

T = TypeVar("T")

LANGUAGE_WINDOW = 6
COMMON_WORD_SIZE = 20
NAME_WINDOW = 4
NO_NAMES = CLASSES | FIRST_PERSON
TITLE_ENDS = HONORIFICS | {STOP}


class Phrases(Generic[T]):
    """Finds words, or runs of words, in any case."""

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        self._values = {tuple(split_words(fold(phrase))): value for phrase, value in entries}
        self._widths = sorted({len(words) for words in self._values}, reverse=True)

    def find(self, words: list[str]) -> Iterator[tuple[int, int, T]]:
        """(index, width, value) of each match, preferring the longest."""
        folded = [fold(word) for word in words] if self._values else []
        index = 0
        while index < len(folded):
            phrases = (tuple(folded[index : index + width]) for width in self._widths)
            match = next((phrase for phrase in phrases if phrase in self._values), ())
            if match:
                yield index, len(match), self._values[match]
            index += len(match) or 1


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


def foreign_indices(message: Message, lexicon: Lexicon, markers: frozenset[str]) -> list[int]:
    """The words in stretches where `markers`, other languages' common words, outnumber English ones."""
    if markers.isdisjoint(message.keys) and OTHER not in message.keys:
        return []
    foreign = [
        key in markers or (key == OTHER and word.isalpha() and not word.isascii())
        for word, key in zip(message.words, message.keys)
    ]
    if not any(foreign):
        return []
    sizes = lexicon.sizes[lexicon.ids(message.keys)].tolist()
    english = [size <= COMMON_WORD_SIZE and len(key) > 2 for size, key in zip(sizes, message.keys)]
    found = []
    for i in range(len(foreign)):
        near = slice(max(i - LANGUAGE_WINDOW, 0), i + LANGUAGE_WINDOW + 1)
        if sum(foreign[near]) > max(sum(english[near]), 1):
            found.append(i)
    return found
