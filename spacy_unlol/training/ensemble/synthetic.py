"""Synthetic errors, put into words that were right, of the kinds that labelled messages hold too few of."""

import random
import string
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...candidates.edits import KEYBOARD_NEIGHBOURS
from ...candidates.own import is_inflection
from ...en import tables
from ...en.patterns import (
    BESIDE_SPACE_BAR,
    PREFIXES,
    VOWELS,
)
from ...methods.ensemble.lexical import COMMON_SIZE, LexicalResources
from ...methods.shared.protocol import Message
from ...resources.ngrams import ngram_codes
from ...text.words import STOP
from .altering import Replacement, altered
from .examples import STANDARD, Example

# For each word that can take the error, the chance that it does.
TYPO_RATE, CAPITAL_TYPO_RATE, SHORT_TYPO_RATE, REAL_WORD_RATE = 0.03, 0.05, 0.012, 0.01
LENGTHENING_RATE, VERB_RATE, DOUBLE_CONTRACTION_RATE = 0.002, 0.06, 0.6
RUN_ON_RATE, SPLIT_RATE, MOVED_SPACE_RATE, GLUED_RATE = 0.003, 0.05, 0.002, 0.15
MISTYPED_SPACE_SHARE = 0.3
REAL_WORD_TYPO_SHARE = 0.5  # of the typos that make another word, how many are used
# The least ln(1 + count) of a word that takes an error, of one with a capital, and of a run-on's parts.
WELL_KNOWN, WELL_KNOWN_NAME, RUN_ON_PART = 2.0, 6.0, 7.0
EVERYDAY_VERB = 10.0  # nobody gives `-ed` to one as common as this
# Rare words are misspelled more often, and a new field has more of them.
RARE_WORD_FREQUENCY, RARE_WORD_FACTOR = 6.5, 4

Miswriting = tuple[
    str | None, int
]  # what is written, if anything usable came out, in place of how many words


class Noise:
    """Makes errors. `typo_pairs` are real ones, as (written, form)."""

    def __init__(
        self, lexical: LexicalResources, typo_pairs: Iterable[tuple[str, str]], rng: random.Random
    ) -> None:
        self._lexical, self._rng = lexical, rng
        self._typos: defaultdict[str, list[str]] = defaultdict(list)
        for written, form in typo_pairs:
            self._typos[form].append(written)
        self._verb_spellings: defaultdict[str, list[str]] = defaultdict(list)
        for spelling in sorted(tables.verb_spellings().keys() & lexical.tables.shorthand.keys()):
            for form in lexical.tables.shorthand[spelling]:
                self._verb_spellings[form].append(spelling)
        self._mix_ups: defaultdict[str, list[str]] = defaultdict(list)
        for spelling, forms in lexical.labels.forms.items():
            if lexical.stats(spelling).size <= 35:
                for form in (form for form, counts in forms.items() if counts[STANDARD] > 1):
                    self._mix_ups[form].append(spelling)

    def errors(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies of the examples that get any `changes`."""
        for example in examples:
            if changes := self.changes(example):
                yield altered(example, changes, weight)

    def changes(self, example: Example) -> list[Replacement]:
        """Typos, lengthening, faults of spacing, regularized verbs and mix-ups of real words, as chance has it."""
        message, index, changes = example.message, 0, []
        labelled = {i for first, width in example.answers for i in range(first, first + width)}
        usable = {i for i in message.open_indices() if message.words[i].replace("'", "").isalpha()} - labelled
        while index < len(message.words):
            written, width = self._error(message, index, usable) if index in usable else (None, 1)
            if written:
                changes.append((index, width, written, " ".join(message.keys[index : index + width])))
            index += width + 2 * bool(written)
        return changes

    def glued_sentences(self, examples: Iterable[Example], weight: float) -> Iterator[Example]:
        """Copies in which a full stop and its space are lost, as where an export drops a line break."""
        for example in examples:
            words, keys = example.message.words, example.message.keys
            changes = [
                (i, 3, words[i] + words[i + 2], f"{keys[i]} {keys[i + 2]}")
                for i in range(len(words) - 2)
                if keys[i + 1] == STOP and words[i].islower() and words[i + 2].istitle()
                if all(key in self._lexical.run_on_parts for key in keys[i : i + 3 : 2])
                and self._rng.random() < GLUED_RATE
            ]
            if changes:
                yield altered(example, changes[:1], weight)

    def _error(self, message: Message, index: int, usable: set[int]) -> Miswriting:
        """Another spelling of the words from `index`, if chance has it."""
        key, capital, known = message.keys[index], not message.words[index].islower(), self._lexical.stats
        least = min(WELL_KNOWN_NAME if capital else WELL_KNOWN, known("the").frequency / 2)
        if not known(key).listed or known(key).frequency < least:
            return None, 1
        following = message.keys[index + 1] if index + 1 in usable else None
        return (
            self._misspelled(key, following, capital)
            or self._misspaced(key, following, capital)
            or self._lengthened(key, capital)
            or self._run_on(message.keys, index, usable)
        )

    def _misspelled(self, word: str, following: str | None, capital: bool) -> Miswriting | None:
        chance, choice, frequency = self._rng.random, self._rng.choice, self._lexical.stats(word).frequency
        if word in self._mix_ups and chance() < REAL_WORD_RATE:
            return choice(self._mix_ups[word]), 1
        if (pair := f"{word} {following}") in self._verb_spellings and chance() < DOUBLE_CONTRACTION_RATE:
            return choice(self._verb_spellings[pair]), 2
        if word in self._verb_spellings and frequency < EVERYDAY_VERB and chance() < VERB_RATE:
            return choice(self._verb_spellings[word]), 1
        rate = SHORT_TYPO_RATE if len(word) <= 4 else CAPITAL_TYPO_RATE if capital else TYPO_RATE
        rate *= RARE_WORD_FACTOR if frequency < RARE_WORD_FREQUENCY else 1
        return (self._typo(word), 1) if len(word) > 2 and chance() < rate else None

    def _misspaced(self, first: str, second: str | None, capital: bool) -> Miswriting | None:
        chance, common = self._rng.random, self._lexical.common_words
        if not capital and chance() < SPLIT_RATE and (apart := self._written_apart(first)):
            return apart, 1
        if not second or not common.issuperset((first, second)):
            return None
        if chance() < MOVED_SPACE_RATE:
            moved = self._rng.choice([(first[:-1], first[-1] + second), (first + second[0], second[1:])])
            return (" ".join(moved) if all(moved) and not common.issuperset(moved) else None), 2
        return None

    def _lengthened(self, word: str, capital: bool) -> Miswriting | None:
        if not word.isalpha() or len(word) < 2 or self._rng.random() >= LENGTHENING_RATE * (1 + 4 * capital):
            return None
        at = self._rng.choice([len(word) - 1] * 3 + [i for i, letter in enumerate(word) if letter in VOWELS])
        return word[:at] + word[at] * self._rng.randint(2, 4) + word[at:], 1

    def _run_on(self, keys: list[str], index: int, usable: set[int]) -> Miswriting:
        chance, known = self._rng.random, self._lexical.stats
        width = self._rng.choice((2, 3, 3, 4)) if chance() < RUN_ON_RATE else 0
        words = keys[index : index + width]
        if not width or not usable.issuperset(range(index, index + width)):
            return None, 1
        if min(known(word).frequency for word in words) <= RUN_ON_PART:
            return None, 1
        mistyped = width == 2 and chance() < MISTYPED_SPACE_SHARE
        whole = (self._rng.choice(BESIDE_SPACE_BAR) * mistyped).join(words).replace("'", "")
        return (None if known(whole).listed else whole), width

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
