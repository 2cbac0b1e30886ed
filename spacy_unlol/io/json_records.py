"""Records from JSON Lines, and from one JSON array of any size."""

import json
import re
from collections.abc import Iterator

from ..errors import UnlolError
from .columns import find_field
from .lines import MAX_LINE_LENGTH, Line
from .source import Record

# Whole strings, which may hold anything, and the marks that give JSON its shape. A lone quote opens a cut string.
_MARK = re.compile(r'"(?:[^"\\\n]++|\\.)*+"|["\[\]{},]')
_INDENTATION = re.compile(r"\n\s*")  # never inside a string


def json_record(line: Line, column: str | None) -> Record:
    """The record for one JSON object."""
    raw = line.text.strip()
    try:
        if line.problem:
            raise UnlolError(line.problem)
        try:
            row = json.loads(raw)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "too deep or too large")
            raise UnlolError(
                f"it is not valid JSON ({reason}). Write one object a line, or one array."
            ) from None
        if not isinstance(row, dict):
            raise UnlolError('it is not a JSON object. Write each message as {"text": "..."}.')
        value = find_field(row, column)
    except UnlolError as error:
        return Record(line.number, "", [raw], str(error))
    return Record(line.number, "" if value is None else str(value), [raw])


def array_items(name: str, pieces: Iterator[Line]) -> Iterator[Line]:
    """Each item of a JSON array as a line of its own, as written. A string becomes an object with that `text`."""
    item, scanned, depth, number, problem, closed = "", 0, 0, 1, None, False
    for piece in pieces:
        if not item.strip():
            item, scanned, number = "", 0, piece.number
        item, start, problem = item + piece.text, 0, problem or piece.problem
        for mark in _MARK.finditer(item, scanned):
            if closed or (mark[0] == '"' and not piece.ending):
                break
            scanned = mark.end()
            depth += (mark[0] in ("[", "{")) - (mark[0] in ("]", "}"))
            closed = depth == 0
            if closed or (depth == 1 and mark[0] in ("[", ",")):
                if text := _INDENTATION.sub(" ", item[start : mark.start()].strip()):
                    yield Line(number, f'{{"text": {text}}}' if text[0] == '"' else text, problem)
                start, number, problem = scanned, piece.number, piece.problem
        item, scanned = item[start:], scanned - start
        if start and not item.strip():
            problem = None
        if closed and item.strip():
            raise UnlolError(
                f"{name}, line {piece.number}: text follows the JSON array. Write one array, or one object a line."
            )
        if len(item) > MAX_LINE_LENGTH:
            raise UnlolError(
                f"{name}, line {number}: an item is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                "Split it, or close its brackets."
            )
    if not closed:
        raise UnlolError(f"{name}, line {number}: the JSON array is never closed. Is the file cut short?")
