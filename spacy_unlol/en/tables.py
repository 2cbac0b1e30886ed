"""The tables in `data/`."""

import gzip
from functools import cache
from pathlib import Path

from . import DATA, GENERAL_WORDS, REGIONAL_SPELLINGS, SHORT_WORDS
from .patterns import VOWELS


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


def field_words() -> frozenset[str]:
    """Dishes, brands and other words of users' fields."""
    return _words("field_words.txt")


@cache
def dot_endings() -> frozenset[str]:
    """The endings of files' and sites' names."""
    return _words("dot_endings.txt")


@cache
def short_words() -> frozenset[str]:
    """See `derive.short_words`."""
    return _words(SHORT_WORDS.name)


def general_words() -> dict[str, tuple[float, str]]:
    """Each word's uses in a billion words of general English, and `word` or `name` if a list has it."""
    lines = gzip.decompress(GENERAL_WORDS.read_bytes()).decode().splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {word: (10 ** float(zipf), kind) for word, zipf, kind in rows}


@cache
def regional_spellings(dialect: str) -> dict[str, str]:
    """Each spelling that `american` or `british` English does not use, with the one that it does."""
    rows = map(str.split, gzip.decompress(REGIONAL_SPELLINGS.read_bytes()).decode().splitlines())
    return {written: form for wanted, written, form in rows if wanted == dialect}


def verb_spellings() -> dict[str, list[str]]:
    """The past tense of irregular verbs that were given `-ed`, and the forms of double contractions."""
    table: dict[str, list[str]] = {}
    for base, past in map(str.split, _lines(DATA / "irregular_verbs.txt")):
        regular = [base.removesuffix("e") + "ed"]
        if base[-1] == "y" and base[-2] not in VOWELS:
            regular.append(base[:-1] + "ied")
        elif base[-1] not in VOWELS + "wy" and base[-2] in VOWELS and base[-3] not in VOWELS:
            regular.append(base + base[-1] + "ed")
        table |= {spelling: [past] for spelling in regular}
    for verb in ("could", "might", "must", "should", "would"):
        endings = ("ntve", "n'tve", "nt've", "nta", "n'ta")
        table |= {verb + ending: [f"{verb}n't have"] for ending in endings}
    return table
