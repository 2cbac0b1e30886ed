"""A user's list of words, in the layouts that editors, spreadsheets and scripts give it."""

import csv
import json
import logging
import re
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path

from ..errors import UnlolError
from .compression import suffix_of
from .lines import read_lines

WORD_COLUMNS = ("word", "words", "term", "terms", "phrase", "token", "text", "name")
_COUNT = re.compile(r"[+-]?\d[\d.,]*(?:[eE][+-]?\d+)?%?").fullmatch
_WHOLE = re.compile(r"\d{1,18}(?:[.,\s]\d{3}){0,6}").fullmatch
_BESIDE_COUNTS = (re.compile(r"\d+ +(.+)"), re.compile(r"(.+?):? +\d+"))

logger = logging.getLogger("spacy_unlol")


def read_words(path: Path) -> list[str]:
    """A file's words or phrases, as written: one a line, with or without counts; a table's column; or JSON.

    A file without any raises UnlolError, since an empty blocklist would turn the slur guard off.
    """
    lines = list(read_lines(path))
    if bad := next((line for line in lines if line.problem), None):
        raise UnlolError(f"{path}, line {bad.number}: {bad.problem}")
    if not (words := words_among(path, [line.text for line in lines])):
        raise UnlolError(f"{path} holds no words. Write one a line, or leave the flag out.")
    return words


def words_among(path: Path, lines: list[str]) -> list[str]:
    """As `read_words`, for lines that have been read. There may be none."""
    texts = [line.strip(" \n") for line in lines]
    texts = [text for text in texts if text.strip() and not re.match(r"#+(?:\s|$)|sep=.$", text)]
    if texts and (suffix_of(path) in (".json", ".jsonl") or re.match(r'[\[{]\s*(?:$|["{\]}])', texts[0])):
        words = _json_words(path, texts)
    else:
        words = _table_words(path, texts)
    return [word.strip() for word in words if word.strip()]


def table_delimiter(texts: list[str]) -> str | None:
    """The mark between the lines' cells, if they have any. A comma in a few lines is a part of their phrases."""
    return next((mark for mark in "\t;|," if 2 * sum(mark in text for text in texts) >= len(texts)), None)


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
    delimiter = table_delimiter(texts) or "\t"
    try:
        rows = [next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)) for text in texts]
    except csv.Error as error:
        raise UnlolError(f"{path} is not a list of words ({error}). Write one word a line.") from None
    rows = _without_total(_without_title(path, rows))
    header = [cell.strip().casefold() for cell in rows[0]] if rows else []
    named = [header.index(name) for name in WORD_COLUMNS if name in header]
    if named and len(header) > 1 and (len(rows) > 1 or header[0] == "word"):
        return [cell for row in rows[1:] for cell in row[named[0] : named[0] + 1]]
    filled = [[cell for cell in row if cell.strip()] for row in rows]
    if all(len(row) <= 1 for row in filled):
        return _without_counts(path, [cell.strip() for row in filled for cell in row])
    words = [[cell for cell in row if not _COUNT(cell.strip())] for row in filled]
    if all(len(row) <= 1 for row in words):
        return [cell for row in words for cell in row]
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


def _without_title(path: Path, rows: list[list[str]]) -> list[list[str]]:
    """Lines of one cell are a title if a header follows: several names, one of them the words'."""
    for i, row in enumerate(rows):
        if len(names := [cell.strip().casefold() for cell in row if cell.strip()]) > 1:
            is_header = set(names) & set(WORD_COLUMNS) and not any(map(_COUNT, names))
            if i and is_header and 2 * i <= len(rows):
                logger.warning(f"{path}: the title above its header is left out.")
                return rows[i:]
            break
    return rows


def _without_total(rows: list[list[str]]) -> list[list[str]]:
    """`total` is a word too, unless it comes last and its count is the sum of the others."""
    if not rows or not any(re.fullmatch(r"(?i)\s*(?:grand )?totals?:?\s*", cell) for cell in rows[-1]):
        return rows
    for column in zip_longest(*rows, fillvalue=""):
        counts = [int(re.sub(r"\D", "", cell)) for cell in column if _WHOLE(cell.strip())]
        if len(counts) > 2 and _WHOLE(column[-1].strip()) and counts[-1] == sum(counts[:-1]):
            return rows[:-1]
    return rows


def _without_counts(path: Path, texts: list[str]) -> list[str]:
    """`12 ozempic` and `ozempic 12` are counts only if every line is so: `windows 10` is a phrase."""
    for pattern in _BESIDE_COUNTS if len(texts) > 1 else ():
        matches = [match for text in texts if (match := pattern.fullmatch(text))]
        if len(matches) == len(texts):
            logger.warning(f"{path}: the number in each line is taken for a count, and left out.")
            return [match[1] for match in matches]
    return texts
