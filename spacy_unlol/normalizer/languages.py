"""Finding the stretches of a message that are in another language."""

from collections.abc import Iterator

from ..methods.shared.protocol import Message
from ..resources.languages import LanguageTable
from ..text.words import CLASSES, OTHER, fold

OTHER_SCRIPT = "other script"
LAST_LATIN_LETTER = "\u024f"
# The evidence of words that the table lacks.
RARE_WORD, ACCENTED_WORD, WORD_IN_OTHER_SCRIPT, LATIN_AMONG_OTHER_SCRIPT = 0.7, 2.0, 2.5, -0.5
# What a stretch must outweigh: for being there, and for each border that it has inside the message.
STRETCH_COST, BORDER_COST = 4.5, 1.5


def foreign_indices(message: Message, table: LanguageTable) -> list[int]:
    """The words in stretches that one other language explains better than English does."""
    keys = message.keys
    if table.marker_set.isdisjoint(keys) and (OTHER not in keys or "".join(message.words).isascii()):
        return []
    words = {
        i: fold(word) if key == OTHER else key
        for i, (word, key) in enumerate(zip(message.words, keys))
        if key not in CLASSES or (key == OTHER and word.replace("'", "").isalpha())
    }
    languages = {
        language
        for word in words.values()
        if word in table.marker_set or not word.isascii()
        for language in _languages(word, table)
    }
    indices, found = list(words), set()
    for language in languages:
        evidence, sure = zip(*(_evidence(word, language, table) for word in words.values()))
        for start, end in _stretches(evidence, sure):
            found.update(indices[start:end])
    return sorted(found)


def _languages(word: str, table: LanguageTable) -> list[str]:
    """A word with an accent that no language lists stands for one that the table lacks."""
    return [*table.listings.get(word, [OTHER_SCRIPT if min(word) > LAST_LATIN_LETTER else ""])]


def _evidence(word: str, language: str, table: LanguageTable) -> tuple[float, bool]:
    """The word's evidence for the language, and whether the word is more than just rare."""
    if (listed := table.listings.get(word, {}).get(language)) is not None:
        return listed, listed > 0
    if min(word) > LAST_LATIN_LETTER:
        return (WORD_IN_OTHER_SCRIPT, True) if language == OTHER_SCRIPT else (0.0, False)
    if language == OTHER_SCRIPT:
        return table.against.get(word, LATIN_AMONG_OTHER_SCRIPT), False
    return (table.against.get(word, RARE_WORD), False) if word.isascii() else (ACCENTED_WORD, True)


def _stretches(evidence: tuple[float, ...], sure: tuple[bool, ...]) -> Iterator[tuple[int, int]]:
    """The best way to cut the words into English and other stretches. One of the latter needs two sure words."""
    size = len(evidence)
    # The best score and stretches so far, when the last word is English and when it is not.
    english: tuple[float, tuple] = (0.0, ())
    foreign: tuple[float, tuple, int] = (-STRETCH_COST, (), 0)
    for i, value in enumerate(evidence):
        if i and foreign[0] - BORDER_COST > english[0]:
            english = (foreign[0] - BORDER_COST, (*foreign[1], (foreign[2], i)))
        if (opened := english[0] - STRETCH_COST - BORDER_COST) > foreign[0]:
            foreign = (opened, english[1], i)
        foreign = (foreign[0] + value, *foreign[1:])
    for start, end in (*foreign[1], (foreign[2], size)) if foreign[0] > english[0] else english[1]:
        if len(anchors := [i for i in range(start, end) if sure[i]]) > 1:
            # Next to English, a rare word is more likely an English typo.
            yield anchors[0] if start else 0, anchors[-1] + 1 if end < size else size
