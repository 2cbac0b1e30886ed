"""The model-written tables in `data/`."""

from functools import cache
from pathlib import Path

from . import DATA


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf8").splitlines() if line and not line.startswith("#")]


def _spellings(name: str) -> dict[str, list[str]]:
    """Lines of `standard form: spelling spelling ...`, turned around."""
    table: dict[str, list[str]] = {}
    for line in _lines(DATA / name):
        form, _, spellings = line.partition(": ")
        for spelling in spellings.split():
            table.setdefault(spelling, []).append(form)
    return table


def _words(name: str) -> frozenset[str]:
    return frozenset(word for line in _lines(DATA / name) for word in line.split())


@cache
def shorthand() -> dict[str, list[str]]:
    """Each shorthand spelling's standard forms."""
    return _spellings("shorthand.txt")


@cache
def acronyms() -> dict[str, str]:
    """Each chat acronym's expansion."""
    return {spelling: forms[0] for spelling, forms in _spellings("acronyms.txt").items()}


@cache
def new_words() -> frozenset[str]:
    """Words that are in good use, although the word list lacks them."""
    return _words("new_words.txt")


def foreign_words_by_language() -> dict[str, list[str]]:
    """Other languages' common words, under each language's code."""
    table: dict[str, list[str]] = {}
    for line in _lines(DATA / "foreign_words.txt"):
        if line.endswith(":"):
            words = table[line[:-1]] = []
        else:
            words += line.split()
    return table


@cache
def slurs() -> frozenset[str]:
    """The default blocklist, with each word's plurals."""
    return frozenset(word + ending for word in _words("slurs.txt") for ending in ("", "s", "z"))


@cache
def clipped_words() -> frozenset[str]:
    """Clipped words that the standard convention writes out."""
    return _words("clipped_words.txt")
