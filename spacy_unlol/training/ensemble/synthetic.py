"""Examples made from others, for what labelled messages hold too little of.

Errors are put into words that were right. And names, acronyms, units, labels and numbers are swapped for
spellings of their shape that the labels elsewhere correct, so that the context has to decide.
Only the altered words are learned from.
"""

import math
import random
import string
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress

from ...candidates.edits import KEYBOARD_NEIGHBOURS
from ...candidates.own import is_inflection
from ...en import tables
from ...en.patterns import (
    BESIDE_SPACE_BAR,
    MISTAKABLE_POSSESSIVES,
    ONE_LETTER_WORDS,
    PLAIN_POSSESSIVES,
    PREFIXES,
    VOWELS,
)
from ...methods.ensemble.lexical import COMMON_SIZE, LexicalResources
from ...methods.shared.protocol import KEPT, Message
from ...resources.lexicon import Kind
from ...resources.ngrams import ngram_codes
from ...text.case import in_case
from ...text.words import CLASSES, Shape, keys_of, shape_of, starts_sentence
from .examples import STANDARD, Example

# For each word that can take the error, the chance that it does.
TYPO_RATE, CAPITAL_TYPO_RATE, LENGTHENING_RATE, RUN_ON_RATE, REAL_WORD_RATE = 0.03, 0.05, 0.002, 0.001, 0.01
NAME_RATE, ACRONYM_RATE, UNIT_RATE, LABEL_RATE, DIGIT_RATE = 0.1, 0.25, 0.7, 0.5, 0.2
MORE_NUMERIC_COPIES = 3  # messages hold few quantities and labels, so these are swapped several times
POSSESSIVE_RATES = (0.05, 0.5)  # inside a sentence, and at its start
MISTYPED_SPACE_SHARE = 0.3
# The least ln(1 + count) of a word that takes a typo, and of a run-on's parts.
WELL_KNOWN, WELL_KNOWN_NAME, RUN_ON_PART = 2.0, 6.0, 7.0
REAL_WORD_TYPO_SHARE = 0.5  # of the typos that make another word, how many are used
TERM_RATE, LEAST_TERM_FREQUENCY, MISTAKEN_TERM_SHARE, INITIALS_RATE = 0.3, 4.5, 0.25, 0.05
RARE_WORD_FREQUENCY, RARE_WORD_FACTOR = (
    6.5,
    4,
)  # rare words are misspelled more often, and a new field has more of them
SHORT_TYPO_RATE, TABLE_SPELLING_RATE = 0.012, 0.06
SPLIT_RATE, MOVED_SPACE_RATE, GLUED_RATE = 0.05, 0.002, 0.0005
WORD, LETTER, DIGIT = "word", "a", "9"
_CASES = {Shape.LONE_CAPITAL: Shape.UPPER}


class Noise:
    def __init__(self, lexical: LexicalResources, typo_pairs: Iterable[tuple[str, str]], seed: int) -> None:
        self._lexical, self._rng = lexical, random.Random(seed)
        self._typos: defaultdict[str, list[str]] = defaultdict(list)
        for written, form in typo_pairs:
            self._typos[form].append(written)
        self._verb_spellings: defaultdict[str, list[str]] = defaultdict(list)
        for spelling in sorted(tables.verb_spellings().keys() & lexical.tables.shorthand.keys()):
            for form in lexical.tables.shorthand[spelling]:
                self._verb_spellings[form].append(spelling)
        self._mix_ups: defaultdict[str, list[str]] = defaultdict(list)
        self._look_alikes: defaultdict[str, list[str]] = defaultdict(list)  # by their pattern
        for spelling, forms in lexical.labels.forms.items():
            kept, changed = lexical.labels.totals(spelling)
            if lexical.stats(spelling).size <= 35:
                for form in (form for form, counts in forms.items() if counts[STANDARD] > 1):
                    self._mix_ups[form].append(spelling)
            if len(spelling) <= 4 and changed[STANDARD] > max(kept[STANDARD] / 10, 4):
                self._look_alikes[_pattern(spelling)] += [spelling] * round(math.log(changed[STANDARD]))

    def errors(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies with typos, lengthening, faults of spacing, regularized verbs and mix-ups of real words."""
        for example in examples:
            message, index = example.message, 0
            labelled = {i for first, width in example.answers for i in range(first, first + width)}
            usable = {
                i for i in message.open_indices() if message.words[i].replace("'", "").isalpha()
            } - labelled
            changes: list[tuple[int, int, str, str]] = []
            while index < len(message.words):
                written, width = self._error(message, index, usable) if index in usable else (None, 1)
                if written:
                    changes.append((index, width, written, " ".join(message.keys[index : index + width])))
                index += width + 2 * bool(written)
            if changes:
                yield _altered(example, changes, weight)

    def look_alikes(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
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
                    yield _altered(example, changes, weight)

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
                yield _altered(example, changes, weight)

    def _is_term(self, word: str) -> bool:
        stats = self._lexical.stats(word)
        is_listed = stats.listed_word or stats.kind == Kind.WORD
        return (
            is_listed and stats.size > COMMON_SIZE and stats.frequency < WELL_KNOWN_NAME - 1 and len(word) > 4
        )

    def _rare_listed_words(self) -> list[str]:
        if not (general := self._lexical.general):
            return []
        tokens = self._lexical.vocab.tokens
        in_use = compress(tokens, (general.log_counts(tokens) >= LEAST_TERM_FREQUENCY).tolist())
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
                yield _altered(example, changes, weight)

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
                yield _altered(example, changes, weight)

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

    def _error(self, message: Message, index: int, usable: set[int]) -> tuple[str | None, int]:
        """Another spelling of the words from `index`, if chance has it, and how many words it covers."""
        key, chance, known = message.keys[index], self._rng.random, self._lexical.stats
        stats, capital = known(key), not message.words[index].islower()
        if not stats.listed or stats.frequency < min(
            WELL_KNOWN_NAME if capital else WELL_KNOWN, known("the").frequency / 2
        ):
            return None, 1
        if key in self._mix_ups and chance() < REAL_WORD_RATE:
            return self._rng.choice(self._mix_ups[key]), 1
        pair = " ".join(message.keys[index : index + 2]) if index + 1 in usable else ""
        if pair in self._verb_spellings and chance() < 10 * TABLE_SPELLING_RATE:
            return self._rng.choice(self._verb_spellings[pair]), 2
        if (
            key in self._verb_spellings
            and stats.frequency < RUN_ON_PART + 3
            and chance() < TABLE_SPELLING_RATE
        ):
            return self._rng.choice(self._verb_spellings[key]), 1
        rate = SHORT_TYPO_RATE if len(key) <= 4 else CAPITAL_TYPO_RATE if capital else TYPO_RATE
        if len(key) > 2 and chance() < rate * (
            RARE_WORD_FACTOR if stats.frequency < RARE_WORD_FREQUENCY else 1
        ):
            return self._typo(key), 1
        if not capital and chance() < SPLIT_RATE and (apart := self._written_apart(key)):
            return apart, 1
        if pair and self._lexical.common_words.issuperset(pair.split()):
            first, second = pair.split()
            if chance() < MOVED_SPACE_RATE:
                moved = self._rng.choice([(first[:-1], first[-1] + second), (first + second[0], second[1:])])
                return (
                    " ".join(moved)
                    if all(moved) and not self._lexical.common_words.issuperset(moved)
                    else None
                ), 2
            if (
                chance() < GLUED_RATE
                and not capital
                and min(len(first), len(second)) > 1
                and not known(first + second).listed
            ):
                return first + second.title(), 2
        if key.isalpha() and len(key) > 1 and chance() < LENGTHENING_RATE * (1 + 4 * capital):
            at = self._rng.choice(
                [len(key) - 1] * 3 + [i for i, letter in enumerate(key) if letter in VOWELS]
            )
            return key[:at] + key[at] * self._rng.randint(2, 4) + key[at:], 1
        width = self._rng.choice((2, 3, 3, 4)) if chance() < RUN_ON_RATE * 3 else 0
        keys = message.keys[index : index + width]
        if (
            width
            and usable.issuperset(range(index, index + width))
            and min(known(k).frequency for k in keys) > RUN_ON_PART
        ):
            mistyped = width == 2 and chance() < MISTYPED_SPACE_SHARE
            whole = (self._rng.choice(BESIDE_SPACE_BAR) * mistyped).join(keys).replace("'", "")
            return (None if known(whole).listed else whole), width
        return None, 1

    def _typo(self, word: str) -> str | None:
        """A misspelling, which may be another common word, but is no other form of this one."""
        chance, known = self._rng.random, self._lexical.stats
        typo = (
            self._rng.choice(self._typos[word])
            if word in self._typos and chance() < 0.6
            else self._random_typo(word)
        )
        if len(word) > 7 and chance() < 0.1:
            typo = self._random_typo(typo)
        own, other = known(word), known(typo)
        if other.size <= COMMON_SIZE:
            usable = other.frequency < own.frequency + 1 and typo != word and not is_inflection(word, typo)
            usable = usable and chance() < REAL_WORD_TYPO_SHARE
        else:
            usable = not other.listed and other.frequency <= max(own.frequency - 3, 0)
        return typo if usable and typo.isalpha() else None

    def _written_apart(self, word: str) -> str | None:
        """A compound as two words, unless the corpus writes it so about as often."""
        lexical = self._lexical
        for cut in range(3, len(word) - 2):
            first, second = word[:cut], word[cut:]
            if second in lexical.common_words and (first in lexical.common_words or first in PREFIXES):
                apart = lexical.ngrams.log_counts(ngram_codes(*lexical.vocab.ids([first, second])[:, None]))
                return f"{first} {second}" if apart.item() < lexical.stats(word).frequency - 1 else None
        return None

    def _random_typo(self, word: str) -> str:
        rng = self._rng
        at = 0 if rng.random() < 0.06 else rng.randrange(1, len(word))
        start, letter, end = word[:at], word[at], word[at + 1 :]
        near = rng.choice(KEYBOARD_NEIGHBOURS.get(letter, string.ascii_lowercase))
        vowel = rng.choice(VOWELS) if letter in VOWELS else letter * 2
        swapped = start + end[:1] + letter + end[1:]
        return rng.choice(
            [
                start + end,
                start + end,
                swapped,
                swapped,
                start + near + end,
                start + letter + near + end,
                start + vowel + end,
            ]
        )


def _has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


def _pattern(spelling: str) -> str:
    """WORD for several letters, and otherwise `a` for each letter and `9` for each digit."""
    if spelling.isalpha() and len(spelling) > 1:
        return WORD
    return "".join(DIGIT if c.isdigit() else LETTER if c.isalpha() else c for c in spelling)


def _altered(example: Example, changes: Sequence[tuple[int, int, str, str]], weight: float) -> Example:
    """A copy in which each (index, width) holds one or two new words in the old one's case, with a right form."""
    old, new = example.message, {change[0]: change[1:] for change in changes}
    words: list[str] = []
    answers: dict[tuple[int, int], tuple[str, ...]] = {}
    attached, index = [], 0
    while index < len(old.words):
        width, word = 1, old.words[index]
        if index in old.attached:
            attached.append(len(words))
        if index in new:
            width, written, form = new[index]
            shape = _CASES.get(shape_of(word), shape_of(word))
            *before, word = in_case(written, shape).split()
            answers[len(words), len(before) + 1] = (form,)
            if before:  # what each half alone should become is not known
                answers |= {(len(words), 1): (), (len(words) + 1, 1): ()}
            words += before
        words.append(word)
        index += width
    settled = set(range(len(words))) - {index for index, _ in answers}
    message = Message(words, keys_of(words), None, settled, attached)
    return replace(example, message=message, answers=answers, weight=weight, label_set=None)
