"""Labelled messages made from well-formed corpus messages, by adding noise that we can undo.

They teach what a few thousand tweets cannot: ordinary typos, and all the good text to leave alone.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...candidates.edits import KEYBOARD_NEIGHBOURS
from ...candidates.splits import splits
from ...en.patterns import DIGIT_WORDS, LAUGHTER, VOWELS
from ...io.labelled import Labelled
from ...text.case import case_at, in_case
from ...text.words import CLASSES, NUMBER, Shape, cut_repeats, is_lengthened, shape_of, split_words
from ..shared.protocol import Message
from .sources import JOINED_RATIO, Sources

NOISY_COPIES = 2
LOWER_CASE_SHARE = 0.4
TYPO_RATE, LENGTHENING_RATE, APOSTROPHE_RATE, JOIN_RATE, SPLIT_RATE = 0.012, 0.003, 0.25, 0.002, 0.04
CODE_RATE, DECOY_RATE, FUNCTION_WORDS = 0.1, 0.02, 300
MOST_SHORTHAND = 0.05  # the highest rate at which a word is swapped for one spelling


class Noise:
    def __init__(self, sources: Sources, seed: int) -> None:
        self.sources, self.lexicon, self.rng = sources, sources.resources.lexicon, random.Random(seed)
        self._spellings: defaultdict[str, list[tuple[str, float]]] = defaultdict(list)
        for spelling, forms in sources.shorthand.items():
            for form in forms:
                self._spellings[form].append((spelling, self._shorthand_rate(spelling, form) / len(forms)))
        self._codes = [s for s in sources.shorthand if len(s) == 2 and s[0].isalpha() and s[1].isdigit()]
        self._decoys = [
            s for s in sources.shorthand if s.isalpha() and (len(s) == 1 or self._is_real_word(s))
        ]

    def _is_real_word(self, spelling: str) -> bool:
        return spelling in self.lexicon.standard and self.lexicon.sizes[self.lexicon.index[spelling]] <= 20

    def _count(self, phrase: str) -> float:
        ids = self.lexicon.ids(phrase.split())
        if self.lexicon.unknown in ids:
            return 0.0
        return float(
            self.lexicon.counts[ids[0]]
            if len(ids) == 1
            else self.sources.resources.phrase_counts([phrase])[0]
        )

    def _shorthand_rate(self, spelling: str, form: str) -> float:
        """Near the corpus's own rate, with rare spellings lifted. A real word's count says little."""
        ratio = (self._count(spelling) + 1) / (self._count(form) + 20)
        if self.lexicon.is_noisy(spelling):
            return min(0.1 * ratio**0.5, 2 * MOST_SHORTHAND)
        return min(0.1 * ratio, MOST_SHORTHAND) * self._stands_in(spelling, form)

    def _stands_in(self, spelling: str, form: str) -> float:
        """Roughly the share of a real word's tokens that stand for `form`, by how alike the two are used."""
        written, meant = self.lexicon.ids([spelling]), self.lexicon.ids([form])
        return max(float(self.sources.resources.vectors.cosine(written, meant)[0]), 0.1) ** 2

    def messages(self, texts: Iterable[str]) -> Iterator[Labelled]:
        for text in texts:
            message = Message.of(split_words(text))
            if self._well_formed(message):
                for _ in range(NOISY_COPIES):
                    labelled = self._corrupt(message, self.rng.choice((0.3, 1.0, 2.0)))
                    lower = self.rng.random() < LOWER_CASE_SHARE
                    yield labelled._replace(words=[w.lower() for w in labelled.words]) if lower else labelled

    def _well_formed(self, message: Message) -> bool:
        """Cased text in which each word that the lexicon lacks is plainly a name, a code or a noise."""
        shapes = [shape_of(word) for word, key in zip(message.words, message.keys) if key not in CLASSES]
        if len(shapes) < 4 or shapes[0] == Shape.LOWER or 3 * shapes.count(Shape.LOWER) < len(shapes):
            return False
        for i, (word, key) in enumerate(zip(message.words, message.keys)):
            if key in CLASSES or key in self.sources.new_words or LAUGHTER.fullmatch(key):
                continue
            if is_lengthened(word) or word == "i":
                return False
            if self.lexicon.is_noisy(key) and key not in self.sources.acronyms:
                named = shape_of(word) > Shape.LOWER and i > 0 and message.keys[i - 1] not in CLASSES
                if not named or (len(key) > 1 and key in self.sources.shorthand) or key == "u":
                    return False
        return True

    def _corrupt(self, message: Message, level: float) -> Labelled:
        words: list[str] = []
        golds: list[str] = []
        i = 0
        while i < len(message.words):
            written, width = (
                self._noise(message, i, level) if message.keys[i] in self.lexicon.standard else (None, 1)
            )
            if written is None:
                words.append(self._decoy(message, i))
                golds.append(words[-1])
            else:
                parts = in_case(written, case_at(message.words, message.keys, i)).split()
                words += parts
                golds += [" ".join(message.keys[i : i + width]), *[""] * (len(parts) - 1)]
            i += width
        return Labelled(words, golds)

    def _decoy(self, message: Message, i: int) -> str:
        """Mostly the word itself; sometimes one that looks like shorthand and, in this place, is not."""
        word, key = message.words[i], message.keys[i]
        if word in set("356789"):
            return self.rng.choice(sorted(DIGIT_WORDS))
        if key == NUMBER and self._codes and self.rng.random() < CODE_RATE:
            return self.rng.choice(self._codes).upper()
        content = word.islower() and len(key) > 3 and self.lexicon.index.get(key, 0) > FUNCTION_WORDS
        return (
            self.rng.choice(self._decoys)
            if content and self._decoys and self.rng.random() < DECOY_RATE
            else word
        )

    def _noise(self, message: Message, i: int, level: float) -> tuple[str | None, int]:
        """Another spelling of the word at `i`, or of it and the next, and how many words it covers."""
        key, following = message.keys[i], [*message.keys[i + 1 : i + 2], ""][0]

        def happens(rate: float) -> bool:
            return self.rng.random() < rate * level

        for width, form in ((2, f"{key} {following}"), (1, key)):
            for spelling, rate in self._spellings.get(form, ()):
                if happens(rate):
                    return spelling, width
        if "'" in key:
            bare = key.replace("'", "")
            # `well` and `were` are mostly themselves, and `dogs` is no slip for `dog's`.
            rate = APOSTROPHE_RATE * min(self._count(key) / (self._count(bare) + 1), 1)
            return (bare if happens(rate) else None), 1
        if shape_of(message.words[i]) != Shape.LOWER and i > 0:
            return None, 1
        if len(key) > 3 and happens(TYPO_RATE * len(key) / 4):
            typo = self._typo(key)
            return (
                typo
                if self.lexicon.is_noisy(cut_repeats(typo)) and self._count(typo) < self._count(key) / 10
                else None
            ), 1
        if len(key) > 1 and happens(LENGTHENING_RATE):
            at = self.rng.choice([len(key) - 1, *(j for j, letter in enumerate(key) if letter in VOWELS)])
            return key[:at] + key[at] * self.rng.randint(2, 4) + key[at:], 1
        if (
            following.isalpha()
            and following in self.lexicon.standard
            and happens(JOIN_RATE)
            and self.lexicon.is_noisy(key + following)
        ):
            return key + following, 2
        if len(key) > 5 and happens(SPLIT_RATE):
            attested = [
                p
                for p in map(" ".join, splits(key, self.lexicon))
                if 2 < self._count(p) < self._count(key) / JOINED_RATIO
            ]
            return (self.rng.choice(attested) if attested else None), 1
        return None, 1

    def _typo(self, word: str) -> str:
        at = self.rng.randrange(1, len(word))
        start, letter, end = word[:at], word[at], word[at + 1 :]
        near = self.rng.choice(KEYBOARD_NEIGHBOURS.get(letter, letter))
        vowel = self.rng.choice(VOWELS) if letter in VOWELS else letter * 2
        swapped = start[:-1] + letter + start[-1] + end
        return self.rng.choice(
            [
                start + end,
                start + end,
                swapped,
                start + near + end,
                start + letter + near + end,
                start + vowel + end,
                start + vowel + end,
            ]
        )
