"""Ways to put a missing space back."""

from ..resources.lexicon import Lexicon


def splits(word: str, lexicon: Lexicon) -> list[tuple[str, str]]:
    """Every cut into two standard words."""
    standard = lexicon.standard
    return [
        (word[:i], word[i:]) for i in range(1, len(word)) if word[:i] in standard and word[i:] in standard
    ]
