"""The spellings that a written word is tried under."""

from itertools import islice, product

from ...en.patterns import DIGIT_READINGS, LETTER_NAMES
from ...text.words import collapse

MAX_VARIANTS = 6


def variants(key: str) -> list[str]:
    """The word with its digits read as words or letters, and with its repeats cut to two and to one."""
    letters = [DIGIT_READINGS.get(character, (character,)) for character in key if character.isalnum()]
    read = ["".join(choice) for choice in islice(product(*letters), MAX_VARIANTS)]
    return list(dict.fromkeys([*read, *map(collapse, read), *filter(None, [LETTER_NAMES.get(key)])]))
