"""Synthetic examples of right words that look like errors, so that the context has to decide.

Names, acronyms, units, labels and numbers are swapped for spellings of their shape that the labels elsewhere correct.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import compress, pairwise

from ...en.patterns import (
    MISTAKABLE_POSSESSIVES,
    ONE_LETTER_WORDS,
    PLAIN_POSSESSIVES,
)
from ...methods.ensemble.lexical import COMMON_SIZE, LexicalResources
from ...methods.shared.protocol import KEPT, Message
from ...resources.lexicon import Kind
from ...text.words import CLASSES, Shape, shape_of, starts_sentence
from .altering import altered
from .examples import STANDARD, Example

# For each word of the kind, the chance that it is swapped.
NAME_RATE, ACRONYM_RATE, UNIT_RATE, LABEL_RATE, DIGIT_RATE = 0.1, 0.25, 0.7, 0.5, 0.2
TERM_RATE, INITIALS_RATE, IDENTIFIER_RATE = 0.3, 0.05, 0.002
POSSESSIVE_RATES = (0.05, 0.5)  # inside a sentence, and at its start
MORE_NUMERIC_COPIES = 3  # messages hold few quantities and labels, so these are swapped several times
# A term is rare in the corpus and in use in general English. Both are in ln(1 + count).
MOST_TERM_FREQUENCY, LEAST_GENERAL_FREQUENCY = 5.0, 4.5
MISTAKEN_TERM_SHARE = 0.25
WORD, LETTER, DIGIT = "word", "a", "9"


class LookAlikes:
    def __init__(self, lexical: LexicalResources, rng: random.Random) -> None:
        self._lexical, self._rng = lexical, rng
        self._look_alikes: defaultdict[str, list[str]] = defaultdict(list)  # by their pattern
        for spelling in lexical.labels.forms:
            kept, changed = lexical.labels.totals(spelling)
            if len(spelling) <= 4 and changed[STANDARD] > max(kept[STANDARD] / 10, 4):
                self._look_alikes[_pattern(spelling)] += [spelling] * round(math.log(changed[STANDARD]))

    def shorthand(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies in which words that have to stay look like shorthand."""
        for example in examples:
            words = example.message.words
            places = [i for i in range(len(words)) if (i, 1) not in example.answers]
            numeric = [i for i in places if _has_digit(words[i]) or (i and words[i - 1][-1].isdigit())]
            for own in (places, *[numeric] * MORE_NUMERIC_COPIES):
                changes = []
                for i in own:
                    pattern, rate = self._swap(example.message, i)
                    if rate and self._rng.random() < rate and self._look_alikes[pattern]:
                        changes.append((i, 1, self._rng.choice(self._look_alikes[pattern]), KEPT))
                if changes:
                    yield altered(example, changes, weight)

    def terms(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies in which a rare word is swapped for another that is in use elsewhere, as a new field's terms are.

        Some are words that a label once took for a typo, which they were only there.
        """
        terms = self._rare_listed_words()
        mistaken = [term for term in terms if term in self._lexical.labels.forms] or terms
        for example in examples if terms else ():
            message = example.message
            changes = [
                (
                    i,
                    1,
                    self._rng.choice(mistaken if self._rng.random() < MISTAKEN_TERM_SHARE else terms),
                    KEPT,
                )
                for i in message.open_indices()
                if (i, 1) not in example.answers
                and message.words[i].islower()
                and self._is_term(message.keys[i])
                and self._rng.random() < TERM_RATE
            ]
            if changes:
                yield altered(example, changes, weight)

    def _is_term(self, word: str) -> bool:
        stats = self._lexical.stats(word)
        is_listed = stats.listed_word or stats.kind == Kind.WORD
        return (
            is_listed and stats.size > COMMON_SIZE and stats.frequency < MOST_TERM_FREQUENCY and len(word) > 4
        )

    def _rare_listed_words(self) -> list[str]:
        if not (general := self._lexical.general):
            return []
        tokens = self._lexical.vocab.tokens
        in_use = compress(tokens, (general.log_counts(tokens) >= LEAST_GENERAL_FREQUENCY).tolist())
        return [word for word in in_use if word.isalpha() and self._is_term(word)]

    def initials(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies in which a first name is swapped for initials that look like shorthand."""
        pool = [word.upper() for word in self._look_alikes[WORD] if len(word) == 2]
        for example in examples if pool else ():
            words, keys, stats = example.message.words, example.message.keys, self._lexical.stats
            names = {i for i, word in enumerate(words) if word.istitle() and stats(keys[i]).title_share > 0.6}
            changes = [
                (i, 1, self._rng.choice(pool), KEPT)
                for i in sorted(names)
                if i + 1 in names and i - 1 not in names and self._rng.random() < INITIALS_RATE
            ]
            if changes:
                yield altered(example, changes, weight)

    def identifiers(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies in which two words that belong together are a name in code, as `lastName` is."""
        common = self._lexical.common_words
        for example in examples:
            words = example.message.words
            changes = [
                (i, 2, first + second.title(), KEPT)
                for i, (first, second) in enumerate(pairwise(words))
                if first in common and second in common and min(len(first), len(second)) > 1
                if self._rng.random() < IDENTIFIER_RATE
            ]
            if changes:
                yield altered(example, changes[:1], weight)

    def possessives(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies with one possessive for another. Labels picked for errors show `its` and `your` mostly wrong."""
        for example in examples:
            keys = example.message.keys
            changes = [
                (i, 1, self._rng.choice(MISTAKABLE_POSSESSIVES), KEPT)
                for i, key in enumerate(keys[:-1])
                if key in PLAIN_POSSESSIVES
                and (i, 1) not in example.answers
                and keys[i + 1] not in CLASSES
                and self._rng.random() < POSSESSIVE_RATES[starts_sentence(keys, i)]
            ]
            if changes:
                yield altered(example, changes, weight)

    def _swap(self, message: Message, index: int) -> tuple[str, float]:
        """The pattern of the spellings that could stand in this word's place, and how often one should."""
        word, key = message.words[index], message.keys[index]
        if len(word) <= 3 and word.isalnum() and (pattern := _pattern(word.lower())) != WORD:
            return pattern, DIGIT_RATE if pattern == DIGIT else LABEL_RATE * (key not in ONE_LETTER_WORDS)
        if key in CLASSES:
            return WORD, 0.0
        stats = self._lexical.stats(key)
        if len(key) <= 3 and stats.size > 20 and index and message.words[index - 1][-1].isdigit():
            return self._rng.choice([WORD, LETTER]), UNIT_RATE
        if stats.upper_share > 0.5 and len(key) <= 5:
            return WORD, ACRONYM_RATE
        if shape_of(word) != Shape.TITLE or stats.title_share < 0.6:
            return WORD, 0.0
        if not starts_sentence(message.keys, index):
            return WORD, NAME_RATE
        # At a sentence's start, only a name that goes on can be told from shorthand.
        goes_on = any(shape_of(other) == Shape.TITLE for other in message.words[index + 1 : index + 2])
        return self._rng.choice([WORD] * 5 + [LETTER]), float(goes_on)


def _has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


def _pattern(spelling: str) -> str:
    """WORD for several letters, and otherwise `a` for each letter and `9` for each digit."""
    if spelling.isalpha() and len(spelling) > 1:
        return WORD
    return "".join(DIGIT if c.isdigit() else LETTER if c.isalpha() else c for c in spelling)
