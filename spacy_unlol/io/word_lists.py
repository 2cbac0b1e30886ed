"""A user's list of words, in the layouts that editors, spreadsheets and scripts give it."""

import csv
import json
import logging
import re
from contextlib import suppress
from pathlib import Path

from ..errors import UnlolError
from .compression import suffix_of
from .lines import read_lines

WORD_COLUMNS = ("word", "words", "term", "terms", "phrase", "token", "text", "name")
_COUNT = re.compile(r"[+-]?\d[\d.,]*(?:[eE][+-]?\d+)?%?").fullmatch
_BESIDE_COUNTS = (re.compile(r"\d+ +(.+)"), re.compile(r"(.+?):? +\d+"))

logger = logging.getLogger("spacy_unlol")


def read_words(path: Path) -> list[str]:
    """A file's words or phrases, as written: one a line, with or without counts; a table's column; or JSON.

    A file without any raises UnlolError, since an empty blocklist would turn the slur guard off.
    """
    lines = list(read_lines(path))
    if bad := next((line for line in lines if line.problem), None):
        raise UnlolError(f"{path}, line {bad.number}: {bad.problem}")
    texts = [line.text.strip(" \n") for line in lines]
    texts = [text for text in texts if text.strip() and not re.match(r"#+(?:\s|$)|sep=.$", text)]
    if texts and (suffix_of(path) in (".json", ".jsonl") or re.match(r'[\[{]\s*(?:$|["{\]}])', texts[0])):
        words = _json_words(path, texts)
    else:
        words = _table_words(path, texts)
    if not (words := [word.strip() for word in words if word.strip()]):
        raise UnlolError(f"{path} holds no words. Write one a line, or leave the flag out.")
    return words


def _json_words(path: Path, texts: list[str]) -> list[str]:
    with suppress(ValueError, RecursionError):
        value = json.loads("\n".join(texts))
        if isinstance(value, dict) and all(isinstance(count, int | float) for count in value.values()):
            return list(value)
        value = next(iter(value.values())) if isinstance(value, dict) and len(value) == 1 else value
        if isinstance(value, list) and all(isinstance(word, str) for word in value):
            return value
    raise UnlolError(f'{path} is JSON, but not a list of words. Write ["a", "b"], or one word a line.')


def _table_words(path: Path, texts: list[str]) -> list[str]:
    # A comma in a few lines is a part of their phrases.
    delimiter = next(
        (mark for mark in "\t;|," if 2 * sum(mark in text for text in texts) >= len(texts)), "\t"
    )
    try:
        rows = [next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)) for text in texts]
    except csv.Error as error:
        raise UnlolError(f"{path} is not a list of words ({error}). Write one word a line.") from None
    header = [cell.strip().casefold() for cell in rows[0]] if rows else []
    named = [header.index(name) for name in WORD_COLUMNS if name in header]
    if named and len(header) > 1 and (len(rows) > 1 or header[0] == "word"):
        return [cell for row in rows[1:] for cell in row[named[0] : named[0] + 1]]
    filled = [[cell for cell in row if cell.strip()] for row in rows]
    if all(len(row) <= 1 for row in filled):
        return _without_counts(path, [cell.strip() for row in filled for cell in row])
    words = [[cell for cell in row if not _COUNT(cell.strip())] for row in filled]
    if len(words) > 1 and all(len(row) <= 1 for row in words[1:]) and any(len(row) > 1 for row in filled[1:]):
        return [
            cell for row in words if len(row) == 1 for cell in row
        ]  # a first row of several is the header
    if len(words) == 1:
        return words[0]
    raise UnlolError(
        f"{path} has several columns, and its first row names none `word`. Name one so, "
        'or write one word a line, in "quotes" if it holds a comma.'
    )


def _without_counts(path: Path, texts: list[str]) -> list[str]:
    """`12 ozempic` and `ozempic 12` are counts only if every line is so: `windows 10` is a phrase."""
    for pattern in _BESIDE_COUNTS if len(texts) > 1 else ():
        matches = [match for text in texts if (match := pattern.fullmatch(text))]
        if len(matches) == len(texts):
            logger.warning(f"{path}: the number in each line is taken for a count, and left out.")
            return [match[1] for match in matches]
    return texts
