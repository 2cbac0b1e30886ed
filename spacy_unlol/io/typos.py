"""Readers for collections of real typos, and for further lists of words and names."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from ..errors import UnlolError
from ..text.words import fold
from .header import SEARCHED_ROWS
from .labelled import Labelled
from .lines import read_lines
from .word_lists import table_delimiter, words_among

WRONG, RIGHT = ".wrong", ".right"
_PAIR_COLUMNS = ("misspelling", "correction")
_IN_QUOTES = re.compile(r'^"(.*)"$')
_TRAILING_COUNT = re.compile(r"[\t,;]\d+$")
_LISTED_WORD = re.compile(r"[a-z]+(?:['-][a-z]+)*").fullmatch

logger = logging.getLogger("spacy_unlol")


def _texts(path: Path, encoding: str | None = None) -> list[str]:
    lines = list(read_lines(path, encoding))
    if bad := next((line for line in lines if line.problem), None):
        raise UnlolError(f"{path}, line {bad.number}: {bad.problem}")
    while lines and not lines[-1].text.strip():
        lines.pop()
    return [line.text.strip() for line in lines]


def read_parallel(path: Path, encoding: str | None = None) -> list[Labelled]:
    """NAME.wrong beside NAME.right, line by line. Lines whose numbers of words differ are left out."""
    other = path.with_suffix(RIGHT)
    wrong, right = _texts(path, encoding), _texts(other, encoding)
    if len(wrong) != len(right):
        raise UnlolError(
            f"{path} has {len(wrong):,} lines and {other} has {len(right):,}. Give one line for each."
        )
    pairs = ((a.split(), b.split()) for a, b in zip(wrong, right))
    return [Labelled(words, forms) for words, forms in pairs if words and len(words) == len(forms)]


def read_typo_pairs(path: Path) -> list[tuple[str, str]]:
    """(written, form) from lines of `written->form` or `written TAB form`.

    A table may instead name its columns Misspelling and Correction. Entries with several forms, or with
    anything but one word on each side, are left out.
    """
    rows = [
        [_IN_QUOTES.sub(r"\1", cell.strip()) for cell in re.split(r"->|\t", fold(text))]
        for text in _texts(path)
        if text
    ]
    columns = [0, 1]
    if header := next((row for row in rows[:SEARCHED_ROWS] if set(_PAIR_COLUMNS) <= set(row)), None):
        columns, rows = [header.index(name) for name in _PAIR_COLUMNS], rows[rows.index(header) + 1 :]
    found = ((row[columns[0]], row[columns[1]]) for row in rows if len(row) > max(columns))
    if not (pairs := [pair for pair in found if pair[0] != pair[1] and all(map(_LISTED_WORD, pair))]):
        raise UnlolError(f"{path} holds no typos. Write lines of `written->form` or `written TAB form`.")
    return pairs


def read_listed_words(path: Path) -> Iterator[str]:
    """The words of a list, or of a folder of lists, without Hunspell's `/flags`, `#` comments and counts."""
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        texts = _texts(file)
        if table_delimiter([*filter(None, map(_without_notes, texts))]):
            texts = words_among(file, texts)
        words = (_TRAILING_COUNT.sub("", _without_notes(text)) for text in texts)
        if not (found := [word for word in words if word and " " not in word]):
            logger.warning(f"{file} holds no single words, and adds nothing. Write one word a line.")
        yield from found


def _without_notes(text: str) -> str:
    return text.partition("#")[0].partition("/")[0].strip()
