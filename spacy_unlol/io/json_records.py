"""Records from JSON: lines, objects of several lines, one array, or lists inside objects."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from .columns import find_field
from .fields import Found, allowing_absences, with_texts
from .json_splitting import enclosed_parts, leads_through_list, top_level_items
from .lines import Line, whole_lines
from .source import Record, Source


def open_json(
    name: str, pieces: Iterator[Line], columns: Sequence[str | None], is_array: bool, suffix: str
) -> Source:
    """Start reading JSON whose first line is not blank. Its first lines tell how it is laid out."""
    spread, pieces = (True, pieces) if is_array else _has_several_lines(pieces)
    if parent := _common_parent(columns):
        enclosed, pieces = leads_through_list(pieces, parent)
        if enclosed:
            inner = [".".join(str(column).split(".")[len(parent) :]) for column in columns]
            found = (
                _record(part, inner)
                if is_message
                else (Record(part.number, (), [part.text], verbatim=True), {})
                for part, is_message in enclosed_parts(name, pieces, parent)
            )
            format = "json" if spread or suffix == ".json" else "jsonl"
            return Source(name, format, [], allowing_absences(name, found, columns), enclosed=True)
    lines = top_level_items(name, pieces, is_array) if spread else whole_lines(name, pieces)
    found = (_record(line, columns) for line in lines if line.text.strip())
    return Source(name, "json" if is_array else "jsonl", [], allowing_absences(name, found, columns))


def _common_parent(columns: Sequence[str | None]) -> list[str]:
    """The keys that lead to the object in which all the columns lie; none if they pick from a list by number."""
    parent = []
    for keys in zip(*((column or "").split(".")[:-1] for column in columns)):
        if len(set(keys)) > 1:
            break
        parent.append(keys[0].strip().casefold())
    numbered = any(key.isdecimal() for column in columns for key in (column or "").split("."))
    return [] if numbered else parent


def _has_several_lines(pieces: Iterator[Line]) -> tuple[bool, Iterator[Line]]:
    """Whether the first object goes on in the next line, as opposed to being a whole or a broken line."""
    first = next(pieces, None)
    if first is None:
        return False, pieces
    text = first.text.strip()
    if not text.startswith("{") or (text.endswith("}") and text.count("{") <= text.count("}")):
        return False, chain([first], pieces)
    if _is_valid(text) or (second := next((piece for piece in pieces if piece.text.strip()), None)) is None:
        return False, chain([first], pieces)
    goes_on = text.endswith("[") or not re.match(r"\{.*\}\s*$", second.text)
    return goes_on, chain([first, second], pieces)


def _is_valid(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _record(line: Line, columns: Sequence[str | None]) -> Found:
    record = Record(line.number, (), [line.text.strip()], line.problem)
    if line.problem:
        return record, {}
    try:
        row = json.loads(record.fields[0])
    except (ValueError, RecursionError) as error:
        reason = getattr(error, "msg", "too deep or too large")
        problem = f"it is not valid JSON ({reason}). Write one object a line, or one array."
        return record._replace(problem=problem), {}
    if row is None:
        return record._replace(texts=[None] * len(columns)), {}
    if not isinstance(row, dict):
        return record._replace(problem='it is not a JSON object. Write each message as {"text": "..."}.'), {}
    return with_texts(record, partial(find_field, row), columns)
