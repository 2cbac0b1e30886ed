"""Which words speak for another language than English, and how strongly."""

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class LanguageTable:
    """Evidence is about ln P(word | other language) - ln P(word | English). Lists are joined by spaces."""

    markers: str  # words that English messages hardly use, even as shorthand
    foreign: dict[str, dict[str, str]]  # for each language, its common words by their evidence
    english: dict[str, str]  # English words by their evidence, in a language that does not list them

    @cached_property
    def marker_set(self) -> frozenset[str]:
        return frozenset(self.markers.split())

    @cached_property
    def listings(self) -> dict[str, dict[str, float]]:
        """For each word, its evidence in each language that lists it."""
        found: dict[str, dict[str, float]] = {}
        for language, levels in self.foreign.items():
            for evidence, words in levels.items():
                for word in words.split():
                    found.setdefault(word, {})[language] = float(evidence)
        return found

    @cached_property
    def against(self) -> dict[str, float]:
        """Each English word's evidence, which is below 0."""
        return {word: float(evidence) for evidence, words in self.english.items() for word in words.split()}
