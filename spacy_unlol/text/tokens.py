"""What the context model sees of a word: more than its key, since a comma is not a bracket."""

from .words import CLASSES, NUMBER, OTHER, PUNCT, STOP, fold, spelling_of

LONGEST_CODE = 12
_MARKS = {"“": '"', "”": '"', "‘": "'", "’": "'", "–": "—", "…": "..."}


def token_of(word: str, key: str) -> str:
    """A word's spelling, a mark's first character, a small number or short code as it is, or else the class."""
    if key not in CLASSES:
        return spelling_of(word, key)
    if key in (STOP, PUNCT) and word:
        if word.startswith(".."):
            return "..."
        return _MARKS.get(word[0], word[0]) if word[0] != "&" or len(word) == 1 else word[:LONGEST_CODE]
    if key == NUMBER:
        return word if len(word) <= 2 else key
    if key == OTHER and 0 < len(word) <= LONGEST_CODE and word.isprintable() and " " not in word:
        return key if fold(word) in CLASSES else fold(word)
    return key
