"""Which words speak for another language than English, and how strongly."""

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class LanguageTable:
    """Evidence is about ln P(word | other language) - ln P(word | English). Lists are joined by spaces."""

    markers: dict[str, str]  # for each language, words that English messages hardly use, even as shorthand
    foreign: dict[str, dict[str, str]]  # for each language, its common words by their evidence
    english: dict[str, str]  # English words by their evidence, in a language that does not list them

    @cached_property
    def marked(self) -> dict[str, list[str]]:
        """For each marker, its languages."""
        found: dict[str, list[str]] = {}
        for language, words in self.markers.items():
            for word in words.split():
                found.setdefault(word, []).append(language)
        return found

    @cached_property
    def listed(self) -> dict[str, dict[str, float]]:
        """For each language, the evidence of the words that it lists."""
        return {language: _by_word(levels) for language, levels in self.foreign.items()}

    @cached_property
    def against(self) -> dict[str, float]:
        """Each English word's evidence, which is below 0."""
        return _by_word(self.english)


def _by_word(levels: dict[str, str]) -> dict[str, float]:
    found: dict[str, float] = {}
    for evidence, words in levels.items():
        found |= dict.fromkeys(words.split(), float(evidence))
    return found
