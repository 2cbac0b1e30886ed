"""Finding a table's delimiter and header, without ever taking a row of data for one."""

import logging
import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import UnlolError
from .columns import find_column, matching
from .tables import Row, RowReader

SEARCHED_ROWS = 30
_NUMBER = re.compile(r"\s*[+-]?\d+(?:\.\d+)?\s*")

logger = logging.getLogger("spacy_unlol")


class Header(NamedTuple):
    """How a table is laid out."""

    cells: list[str]
    delimiter: str
    column: int  # the one that holds the text
    padded: bool  # whether it is typed as `id, text`


class _Reading(NamedTuple):
    """The top of a table under one delimiter."""

    delimiter: str
    above: list[Row]
    header: Row
    regular: bool = False  # whether it starts with two rows of the same, several columns


def read_header(reader: RowReader, delimiters: str, column: str | None) -> Header | None:
    """Move the reader past the header, and return that; None for an empty file. Of two delimiters, the earlier wins."""
    if (first := reader.line(0)) and (declared := re.fullmatch(r'"?sep=(.)"?\s*', first.text, re.I)):
        delimiters = delimiters if len(delimiters) == 1 else declared[1]
        reader.skip(1)
    while (first := reader.line(0)) and not first.text.strip():
        reader.skip(1)
    if first is None:
        return None
    readings = [_read_top(reader, delimiter, column) for delimiter in delimiters]
    if any(top.regular for top in readings):  # under a wrong delimiter, their rows would pass for titles
        readings = [top for top in readings if top.regular or not any(map(_filled, top.above))]
    delimiter, above, row, _ = max(
        readings, key=lambda top: (bool(matching(top.header.cells, column)), len(top.header.cells))
    )
    try:
        index = _text_column(row, column)
    except UnlolError as error:
        raise UnlolError(f"{reader.name}, line {row.line}: {error}") from None
    if any(map(_filled, above)):
        logger.warning(f"{reader.name}: the header is on line {row.line}; the title above it is left out.")
    elif not matching(row.cells, column):
        logger.warning(
            f"{reader.name}: line {row.line} is taken as the header. If there is none: --format text."
        )
    reader.skip(sum(each.height for each in above))
    later = (reader.line(0) or first).text.split(delimiter)[1:]
    reader.skip(row.height)
    return Header(row.cells, delimiter, index, bool(later) and all(cell.startswith(" ") for cell in later))


def _text_column(header: Row, column: str | None) -> int:
    if header.problem:
        raise UnlolError(header.problem)
    remedy = "The header must be the first row: add one, or remove what stands above it."
    try:
        index = find_column(header.cells, column)
    except UnlolError as error:
        raise UnlolError(f"{error} {remedy}") from None
    if not column and len(header.cells) > 1 and _NUMBER.fullmatch(header.cells[0]):
        raise UnlolError(
            f"it starts with a number, as a row of data does. {remedy} Or confirm it with --column."
        )
    return index


def _read_top(reader: RowReader, delimiter: str, column: str | None) -> _Reading:
    rows: list[Row] = []
    with suppress(UnlolError):  # under a wrong delimiter, a quotation mark may seem never to close
        while len(rows) < SEARCHED_ROWS and (row := reader.row(sum(r.height for r in rows), delimiter)):
            rows.append(row)
    if not rows:
        return _Reading(delimiter, [], Row(1, [], 1, "its quotation marks do not pair up. Mend the header."))
    start = next((i for i, row in enumerate(rows) if _filled(row)), 0)
    widths = [len(row.cells) for row in rows if _filled(row)][:2]
    regular = len(widths) == 2 and widths[0] == widths[1] > 1
    for i in range(start + 1, len(rows)):
        if matching(rows[i].cells, column) and _is_titled(rows[start:i], rows[i], rows[i + 1 :]):
            start = i
            break
    return _Reading(delimiter, rows[:start], rows[start], regular)


def _is_titled(above: list[Row], header: Row, below: list[Row]) -> bool:
    """Whether the rows above a possible header are plainly a title, and not a header and data themselves."""
    titles, set_apart = [row for row in above if _filled(row)], not _filled(above[-1])
    following = next((row for row in below if _filled(row)), None)
    if any(map(_NUMBER.fullmatch, header.cells)) or any(row.height > 1 and row.problem for row in above):
        return False
    if _filled(header) == 1:
        return (
            set_apart and len(titles) == 1 and _filled(titles[0]) == 1 and not matching(titles[0].cells, None)
        )
    if following is None or len(following.cells) == 1:
        return False
    if set_apart and all(_filled(row) < _filled(header) for row in titles):
        return True
    is_prose = any(
        cell.startswith(" ") for cell in header.cells
    )  # `text, me later`, in a table of one column
    return not is_prose and all(row.cells[0].strip() and _filled(row) == 1 for row in titles)


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)
