"""Finding the stretches of a message that are in another language."""

from collections.abc import Iterator

from ..methods.shared.protocol import Message
from ..resources.languages import LanguageTable
from ..text.words import CLASSES, OTHER, fold

OTHER_SCRIPT, UNLISTED = "other script", "unlisted"
LANGUAGES_TRIED = 3
LAST_LATIN_LETTER = "\u024f"
# The evidence of words that the table lacks.
RARE_WORD, ACCENTED_WORD, WORD_IN_OTHER_SCRIPT, LATIN_AMONG_OTHER_SCRIPT = 0.7, 2.0, 2.5, -0.5
# What a stretch must outweigh: for being there, and for each border that it has inside the message.
STRETCH_COST, BORDER_COST = 4.5, 1.5


def foreign_indices(message: Message, table: LanguageTable) -> list[int]:
    """The words in stretches that one other language explains better than English does."""
    keys = message.keys
    if (OTHER not in keys or _other_words_are_ascii(message)) and not _has_two_listed_words(keys, table):
        return []
    indices = [
        i
        for i, key in enumerate(keys)
        if key not in CLASSES or (key == OTHER and message.words[i].replace("'", "").isalpha())
    ]
    words = [fold(message.words[i]) if keys[i] == OTHER else keys[i] for i in indices]
    found: set[int] = set()
    for language in _likeliest_languages(words, table):
        for start, end in _stretches(*_evidence(words, language, table)):
            found.update(indices[start:end])
        if len(found) == len(indices):
            break
    return sorted(found)


def _other_words_are_ascii(message: Message) -> bool:
    words = message.words
    return "".join(words).isascii() or all(w.isascii() for w, key in zip(words, message.keys) if key == OTHER)


def _has_two_listed_words(keys: list[str], table: LanguageTable) -> bool:
    """A stretch needs them, and most messages can be passed at a glance."""
    if table.marked.keys().isdisjoint(keys):
        return False
    evidence = (map(table.listed[language].get, keys) for language in _marked_languages(keys, table))
    return any(sum(value > 0 for value in filter(None, values)) > 1 for values in evidence)


def _marked_languages(words: list[str], table: LanguageTable) -> list[str]:
    marked = {language for word in table.marked.keys() & words for language in table.marked[word]}
    return [language for language in table.markers if language in marked]


def _likeliest_languages(words: list[str], table: LanguageTable) -> list[str]:
    """Those with a marker here that list the most of the words. Accents alone stand for one that the table lacks."""
    marked = _marked_languages(words, table)
    marked.sort(key=lambda language: -len(table.listed[language].keys() & words))
    languages = marked[:LANGUAGES_TRIED]
    others = [word for word in words if not word.isascii()]
    if any(min(word) > LAST_LATIN_LETTER for word in others):
        return [*languages, OTHER_SCRIPT]
    return languages or [UNLISTED] * (len(others) > 1)


def _evidence(words: list[str], language: str, table: LanguageTable) -> tuple[list[float], list[bool]]:
    """Each word's evidence for the language, and whether it speaks for it by more than being rare."""
    listed, against, by_script = table.listed.get(language, {}), table.against, language == OTHER_SCRIPT
    rare, evidence, sure = LATIN_AMONG_OTHER_SCRIPT if by_script else RARE_WORD, [], []
    for word in words:
        value = listed.get(word)
        if value is None and not word.isascii():
            in_other_script = min(word) > LAST_LATIN_LETTER
            value = (WORD_IN_OTHER_SCRIPT if by_script else ACCENTED_WORD) * (in_other_script == by_script)
        evidence.append(against.get(word, rare) if value is None else value)
        sure.append(value is not None and value > 0)
    return evidence, sure


def _stretches(evidence: list[float], sure: list[bool]) -> Iterator[tuple[int, int]]:
    """The best way to cut the words into English and other stretches. One of the latter needs two sure words."""
    size = len(evidence)
    if sum(sure) < 2:
        return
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
