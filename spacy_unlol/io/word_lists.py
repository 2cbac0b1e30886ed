"""A user's list of words, in the layouts that editors, spreadsheets and scripts give it."""

import csv
import json
import logging
import re
from contextlib import suppress
from functools import partial
from itertools import chain, compress, count, zip_longest
from pathlib import Path

from ..errors import UnlolError
from .compression import suffix_of
from .lines import Line, read_lines
from .markdown import without_fence

WORD_COLUMNS = ("word", "words", "term", "terms", "phrase", "token", "text", "name")
MAX_PHRASE_WORDS = 4  # more are likelier a list with spaces between its words
_COUNT = re.compile(r"[+-]?\d[\d.,]*(?:\s+\d{3}[\d.,]*)*(?:[eE][+-]?\d+)?%?").fullmatch
# What may stand in place of a count, and so is no column's name: `n/a`, `#DIV/0!`, `about 12`.
_NO_NAME = re.compile(
    r"(?i)^(?:[+-]?inf(?:inity)?|nan|n/?a|null|none|unknown|\W+|#\w.*[!?]|#n/a)$|\b\d"
).search
_BULLET = re.compile(r"^\s*(?:[-*+•]|\d+[.)])\s+(?=[^\s\d,;|])")
_RULE = re.compile(r"[-:= ]{3,}").fullmatch  # under the header of a table in Markdown
_SINGLE_QUOTED = re.compile(r"(?:\s*'[^']*'\s*(?:,|$))+\s*").fullmatch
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
    if long := next((word for word in words if len(word.split()) > MAX_PHRASE_WORDS), None):
        logger.warning(f"{path}: {long[:40]!r} is read as one phrase. If those are words, write one a line.")
    return words


def words_among(path: Path, lines: list[str]) -> list[str]:
    """As `read_words`, for lines that have been read. There may be none."""
    texts = [line.text.strip(" \n") for line in without_fence(map(Line, count(1), lines))]
    texts = [text for text in texts if not re.match(r"#+(?:\s|$)|sep=.$", text)]
    if not (filled := [*filter(str.strip, texts)]):
        return []
    if suffix_of(path) in (".json", ".jsonl") or re.match(r"""[\[{]\s*(?:$|["'{\]}])""", filled[0]):
        words = _json_words(path, filled)
    else:
        items = _without_bullets(filled)
        words = [word.partition(" # ")[0] for word in _table_words(path, texts if items is filled else items)]
    return [word.strip() for word in words if word.strip()]


def table_delimiter(texts: list[str]) -> str | None:
    """The mark between the lines' cells, if they have any. A comma in a few lines is a part of their phrases."""
    return next((mark for mark in "\t;|," if 2 * sum(mark in text for text in texts) >= len(texts)), None)


def _json_words(path: Path, texts: list[str]) -> list[str]:
    with suppress(ValueError, RecursionError):
        value = json.loads("\n".join(texts))
        if isinstance(value, dict) and all(isinstance(n, int | float) for n in value.values()):
            return list(value)
        value = next(iter(value.values())) if isinstance(value, dict) and len(value) == 1 else value
        if isinstance(value, list) and all(isinstance(word, str) for word in value):
            return value
    raise UnlolError(
        f'{path} starts as JSON does, but is no JSON list of words. Write ["a", "b"], or one word a line.'
    )


def _without_bullets(texts: list[str]) -> list[str]:
    """The items of a list in Markdown or YAML, without the title or key above them."""
    items = [_BULLET.sub("", text) for text in texts]
    marked = [item != text for item, text in zip(items, texts)]
    if any(marked) and all(marked[1:]):
        return [*compress(items, marked)] if texts[0].endswith(":") else items
    return items if 2 * sum(marked) > len(texts) else texts


def _rows(path: Path, texts: list[str]) -> list[list[str]]:
    delimiter = table_delimiter([*filter(str.strip, texts)])
    # As Python prints a list. Anywhere else, an apostrophe is a part of a word: 'tis.
    quote = "'" if all(map(_SINGLE_QUOTED, filter(str.strip, texts))) else '"'
    parse = partial(csv.reader, delimiter=delimiter or "\t", quotechar=quote, skipinitialspace=True)
    if delimiter:  # in a table, a quoted cell may go on in the next line
        with suppress(csv.Error):
            rows = parse((f"{text}\n" for text in texts), strict=True)
            return [[" ".join(cell.split()) for cell in row] for row in rows]
    try:
        return [[cell.strip() for cell in next(parse([text]))] for text in texts]
    except csv.Error as error:
        raise UnlolError(f"{path} is not a list of words ({error}). Write one word a line.") from None


def _table_words(path: Path, texts: list[str]) -> list[str]:
    rows = _without_title(path, [row for row in _rows(path, texts) if not _RULE("".join(row))])
    rows = _without_total([row for row in rows if any(row)])
    header = [cell.casefold() for cell in rows[0]] if rows else []
    named = [header.index(name) for name in WORD_COLUMNS if name in header]
    if named and len(header) > 1 and (len(rows) > 1 or header[0] == "word"):
        return [cell for row in rows[1:] for cell in row[named[0] : named[0] + 1]]
    filled = [[*filter(None, row)] for row in rows]
    if all(len(row) == 1 for row in filled):
        if all(len(row) > 1 and not row[0] for row in rows) and all(_COUNT(row[0]) for row in filled):
            return []  # the counts of words that are missing
        return _without_counts(path, [row[0] for row in filled])
    words = [[cell for cell in row if not _COUNT(cell)] for row in filled]
    if len(words) == 1 or all(len(row) <= 1 for row in words):
        return [cell for row in words for cell in row]
    columns = [[*filter(None, column)] for column in zip_longest(*rows[1:], fillvalue="")]
    worded = [i for i, cells in enumerate(columns) if 2 * sum(map(bool, map(_COUNT, cells))) < len(cells)]
    if len(worded) == 1 < sum(map(bool, columns)):
        others = [cell for i, cell in enumerate(rows[0]) if cell and i != worded[0]]
        if others and not any(map(_NO_NAME, others)):
            logger.warning(f"{path}: its first row is taken as the header.")
            rows = rows[1:]
        return [cell for row in rows for cell in row[worded[0] : worded[0] + 1]]
    raise UnlolError(
        f"{path} has several columns, and its first row names none `word`. Name one so, "
        'or write one word a line, in "quotes" if it holds a comma.'
    )


def _without_title(path: Path, rows: list[list[str]]) -> list[list[str]]:
    """The rows without what stands above a header, or a phrase that an empty row sets apart from a whole table."""
    sizes = [sum(map(bool, row)) for row in rows]
    start = next((i for i, size in enumerate(sizes) if size > 1), 0)
    above, below = sum(sizes[:start]), [*filter(None, sizes[start:])]
    if len(below) > 2 and not any(map(_COUNT, rows[start])) and not _is_header(rows[start]):
        start += _is_header(rows[start + 1])  # under a row that names groups of columns
    if not any(sizes[:start]) or above > len(below):
        return rows
    set_apart = not sizes[start - 1] and min(below) > 1 and above < len(below)
    if _is_header(rows[start]) or (set_apart and " " in next(filter(None, chain(*rows[:start])))):
        logger.warning(f"{path}: the title above its table is left out.")
        return rows[start:]
    return rows


def _is_header(row: list[str]) -> bool:
    """Several names, one of them the words'."""
    names = [cell.casefold() for cell in row if cell]
    return len(names) > 1 and not set(names).isdisjoint(WORD_COLUMNS) and not any(map(_COUNT, names))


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
