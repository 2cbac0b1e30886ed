"""Records from JSON: lines, objects of several lines, one array, or lists inside objects."""

import json
import logging
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice, takewhile

from .columns import find_field
from .fields import Found, allowing_absences, with_texts
from .json_splitting import enclosed_parts, leads_through_list, top_level_items
from .lines import MAX_LINE_LENGTH, Line, whole_lines
from .source import Record, Source

logger = logging.getLogger("spacy_unlol")


def open_json(
    name: str, pieces: Iterator[Line], columns: Sequence[str | None], is_array: bool, suffix: str
) -> Source:
    """Start reading JSON whose first line is not blank. Its first lines tell how it is laid out."""
    spread, pieces = (True, pieces) if is_array else _has_several_lines(pieces)
    if parent := _common_parent(columns):
        enclosed, pieces = leads_through_list(pieces, parent)
        if enclosed:
            inner = [".".join(str(column).split(".")[len(parent) :]) for column in columns]
            found = _enclosed_records(name, pieces, parent, inner)
            format = "json" if spread or suffix == ".json" else "jsonl"
            return Source(name, format, [], allowing_absences(name, found, columns), enclosed=True)
    lines = top_level_items(name, pieces, is_array) if spread else whole_lines(name, pieces)
    found = (_record(line, columns) for line in lines if line.text.strip())
    return Source(name, "json" if is_array else "jsonl", [], allowing_absences(name, found, columns))


def _enclosed_records(
    name: str, pieces: Iterator[Line], parent: list[str], inner: list[str]
) -> Iterator[Found]:
    any_message = False
    for part, is_message in enclosed_parts(name, pieces, parent):
        any_message = any_message or is_message
        yield (
            _record(part, inner) if is_message else (Record(part.number, (), [part.text], verbatim=True), {})
        )
    if not any_message:
        logger.warning(
            f"{name}: {'.'.join(parent)!r} holds no objects, so nothing is read. "
            f'Check --column, or write each message as {{"{inner[0]}": "..."}}.'
        )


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
    head = [first, *islice((piece for piece in pieces if piece.text.strip()), 2)]
    if len(head) == 1 or _error_position(text) is None:
        return False, chain(head, pieces)
    # Broken lines of JSON Lines soon stop being the start of one object.
    uncut = takewhile(lambda piece: len(piece.text) <= MAX_LINE_LENGTH, head)
    start = "".join(piece.text for piece in uncut).rstrip()
    error = _error_position(start)
    return text == "{" or error in (None, len(start)), chain(head, pieces)


def _error_position(text: str) -> int | None:
    """Where the first value of a text stops being JSON; None if it is whole."""
    try:
        json.JSONDecoder().raw_decode(text.lstrip())
    except (ValueError, RecursionError) as error:
        return getattr(error, "pos", 0) + len(text) - len(text.lstrip())
    return None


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
