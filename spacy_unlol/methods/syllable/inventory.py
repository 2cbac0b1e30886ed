"""The standard words' syllables and their sounds, and the potential that compares two syllables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import LCSseq, Levenshtein

from ...en import PRONUNCIATIONS
from ...en.sounds import Phones, consonants, is_vowel, letter_to_sound, standard_consonants
from ...errors import import_extra
from ...io.lines import read_lines
from ...progress import progress
from ...resources.archive import pack, pack_strings, unpack, unpack_strings
from ...resources.lexicon import Lexicon, Status
from ...text.words import CACHE_SIZE
from .syllabifier import Syllabifier, Syllables, train_syllabifier

PRONUNCIATIONS_PER_SYLLABLE = 3
NOISY_WORDS_FOR_NORMALIZERS = 10_000


class Syllable(NamedTuple):
    """A standard syllable's spelling and sound."""

    letters: str
    phones: Phones


@dataclass(eq=False)
class Inventory:
    """Each standard word's syllables, indexed by their consonants."""

    FILE = "syllables.npz"

    words: dict[str, tuple[Syllable, ...]]
    written_syllables: list[str]  # those of frequent noisy words: with the standard ones, what Z sums over

    def __post_init__(self) -> None:
        heard: defaultdict[str, Counter[Phones]] = defaultdict(Counter)
        self.by_consonants: defaultdict[tuple[Phones, ...], list[str]] = defaultdict(list)
        for word, syllables in self.words.items():
            self.by_consonants[tuple(consonants(s.phones) for s in syllables)].append(word)
            for letters, phones in syllables:
                heard[letters][phones] += 1
        self._heard = {
            s: [p for p, _ in c.most_common(PRONUNCIATIONS_PER_SYLLABLE)] for s, c in heard.items()
        }
        self.sounds = lru_cache(CACHE_SIZE)(self._sounds)
        self.written_as: defaultdict[Phones, list[str]] = defaultdict(list)
        for letters in dict.fromkeys([*self._heard, *self.written_syllables]):
            for key in self.matches(letters):
                self.written_as[key].append(letters)

    def _sounds(self, letters: str) -> list[tuple[Phones, set[Phones]]]:
        """A written syllable's pronunciations, each with the standard consonants that it may stand for."""
        heard = self._heard.get(letters) or [letter_to_sound(letters)]
        return [(phones, standard_consonants(consonants(phones))) for phones in heard]

    def matches(self, letters: str) -> list[Phones]:
        """The runs of standard consonants that a written syllable may stand for."""
        return sorted({key for _, keys in self.sounds(letters) for key in keys})

    def log_potential(self, written: str, standard: Syllable, weight: float, penalty: float | None) -> float:
        """ln Φ. Without a penalty, consonants outside the rules make the phonetic distance infinite."""
        spelling = LCSseq.similarity(written, standard.letters) - Levenshtein.distance(
            written, standard.letters
        )
        wanted, best = consonants(standard.phones), -math.inf
        for phones, allowed in self.sounds(written):
            if wanted in allowed or penalty is not None:
                sound = LCSseq.similarity(phones, standard.phones) - Levenshtein.distance(
                    phones, standard.phones
                )
                best = max(
                    best, weight * spelling + (1 - weight) * sound - (wanted not in allowed) * (penalty or 0)
                )
        return best

    def to_bytes(self) -> bytes:
        """The inventory as the contents of its file."""
        rows = (
            "\t".join([word, *(" ".join([s.letters, *s.phones]) for s in parts)])
            for word, parts in self.words.items()
        )
        return pack({"written": self.written_syllables}, words=pack_strings(rows))

    @classmethod
    def from_bytes(cls, data: bytes) -> "Inventory":
        """Read what `to_bytes` wrote."""
        meta, arrays = unpack(data)
        rows = [row.split("\t") for row in unpack_strings(arrays["words"])]
        syllables = {
            text: Syllable(text.split()[0], tuple(text.split()[1:]))
            for text in {t for row in rows for t in row[1:]}
        }
        return cls({row[0]: tuple(syllables[text] for text in row[1:]) for row in rows}, meta["written"])


def build_inventory(lexicon: Lexicon) -> dict[str, bytes]:
    """Hyphenation points stand in for a dictionary's syllables where they agree with the word's vowels."""
    hyphenator = import_extra("pyphen", "train").Pyphen(lang="en_US", left=1, right=2)
    spoken = {
        word: tuple(phones.split())
        for word, phones in (ln.text.split("\t") for ln in read_lines(PRONUNCIATIONS))
    }
    words = lexicon.standard_words
    hyphenated = {word: tuple(hyphenator.inserted(word.replace("'", "")).split("-")) for word in words}
    trusted = {
        w: parts for w, parts in hyphenated.items() if len(parts) == sum(map(is_vowel, spoken.get(w, ())))
    }
    model = train_syllabifier(trusted.values() or hyphenated.values())
    syllabifier = Syllabifier(model)
    entries = {}
    for word in progress(words, "Syllabifying"):
        options = [trusted[word]] if word in trusted else syllabifier.segmentations(word.replace("'", ""), 8)
        vowels = sum(map(is_vowel, spoken.get(word, ())))
        parts = next((option for option in options if len(option) == vowels), options[0])
        sounds = _share_out(spoken[word], parts) if len(parts) == vowels else map(letter_to_sound, parts)
        entries[word] = tuple(map(Syllable, parts, sounds))
    noisy = [w for w, status in zip(lexicon.words, lexicon.status) if status == Status.NOISY and w.isalpha()]
    written = {
        s
        for word in noisy[:NOISY_WORDS_FOR_NORMALIZERS]
        for parts in syllabifier.segmentations(word, 2)
        for s in parts
    }
    return {Syllabifier.FILE: model, Inventory.FILE: Inventory(entries, sorted(written)).to_bytes()}


def _share_out(phones: Phones, parts: Syllables) -> Iterable[Phones]:
    """Give each syllable one vowel, and cut the consonants between two vowels where the letters suggest."""
    vowels = [i for i, phone in enumerate(phones) if is_vowel(phone)]
    start = 0
    for letters, vowel, next_vowel in zip(parts, vowels, vowels[1:]):
        expected = consonants(letter_to_sound(letters))
        _, end = min(
            (Levenshtein.distance(consonants(phones[start:e]), expected), e)
            for e in range(vowel + 1, next_vowel + 1)
        )
        yield phones[start:end]
        start = end
    yield phones[start:]
