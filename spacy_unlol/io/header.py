"""Finding a table's delimiter and header, without ever taking a row of data for one."""

import logging
import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import UnlolError
from .columns import find_column, matching
from .tables import Row, RowReader

SEARCHED_ROWS = 30
_NUMBER_OR_DATE = re.compile(r"\s*[+-]?\d+(?:[-+./:T ]\d+)*Z?\s*")

logger = logging.getLogger("spacy_unlol")


class Header(NamedTuple):
    """How a table is laid out."""

    cells: list[str]
    delimiter: str
    column: int  # the one that holds the text
    padded: bool  # whether it is typed as `id, text`
    titled: bool  # whether a title stands above it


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
    index = _checked_column(reader.name, above, row, column)
    reader.skip(sum(each.height for each in above))
    later = (reader.line(0) or first).text.split(delimiter)[1:]
    reader.skip(row.height)
    padded = bool(later) and all(cell.startswith(" ") for cell in later)
    return Header(row.cells, delimiter, index, padded, any(map(_filled, above)))


def header_among(name: str, rows: list[Row], column: str | None) -> Row:
    """The header among the first rows of a sheet, whose cells are already apart and end at the last filled one."""
    width = max(len(row.cells) for row in rows)
    padded = [
        row._replace(cells=row.cells + [""] * (width - len(row.cells))) if row.cells else row for row in rows
    ]
    start = _header_index(padded, column)
    _checked_column(name, rows[:start], rows[start], column, "row")
    return rows[start]


def _checked_column(name: str, above: list[Row], row: Row, column: str | None, unit: str = "line") -> int:
    try:
        index = _text_column(above, row, column)
    except UnlolError as error:
        raise UnlolError(f"{name}, {unit} {row.line}: {error}") from None
    if any(map(_filled, above)):
        logger.warning(f"{name}: the header is on {unit} {row.line}; the title above it is left out.")
    elif not matching(row.cells, column):
        remedy = "--format text" if unit == "line" else "add one"
        logger.warning(f"{name}: {unit} {row.line} is taken as the header. If there is none: {remedy}.")
    return index


def _text_column(above: list[Row], header: Row, column: str | None) -> int:
    if header.problem:
        raise UnlolError(header.problem)
    if not column and len(above) > 1 and all(map(_filled, above[-2:])):
        raise UnlolError(
            "it could be the header under a title, or a row of data. Name the text's column with --column."
        )
    remedy = "The header must be the first row: add one, or remove what stands above it."
    try:
        index = find_column(header.cells, column)
    except UnlolError as error:
        raise UnlolError(f"{error} {remedy}") from None
    if not column and len(header.cells) > 1 and _NUMBER_OR_DATE.fullmatch(header.cells[0]):
        raise UnlolError(
            f"it starts with a number or date, as a row of data does. {remedy} Or confirm it with --column."
        )
    return index


def _read_top(reader: RowReader, delimiter: str, column: str | None) -> _Reading:
    rows: list[Row] = []
    with suppress(UnlolError):  # under a wrong delimiter, a quotation mark may seem never to close
        while len(rows) < SEARCHED_ROWS and (row := reader.row(sum(r.height for r in rows), delimiter)):
            rows.append(row)
    if not rows:
        return _Reading(delimiter, [], Row(1, [], 1, "its quotation marks do not pair up. Mend the header."))
    widths = [len(row.cells) for row in rows if _filled(row)][:2]
    regular = len(widths) == 2 and widths[0] == widths[1] > 1
    start = _header_index(rows, column)
    return _Reading(delimiter, rows[:start], rows[start], regular)


def _header_index(rows: list[Row], column: str | None) -> int:
    start = next((i for i, row in enumerate(rows) if _filled(row)), 0)
    for i in range(start + 1, len(rows)):
        if matching(rows[i].cells, column) and _is_titled(rows[start:i], rows[i], rows[i + 1 :], column):
            return i
    return start


def _is_titled(above: list[Row], header: Row, below: list[Row], column: str | None) -> bool:
    """Whether the rows above a possible header are plainly a title, and not a header and data themselves."""
    titles = [row for row in above if _filled(row)]
    following = next((row for row in below if _filled(row)), None)
    double_spaced = above[-1].blank and bool(below) and below[0].blank
    set_apart = not _filled(above[-1]) and not double_spaced
    if any(row.height > 1 and row.problem for row in above):
        return False
    if any(map(_NUMBER_OR_DATE.fullmatch, header.cells)):
        return False
    # A first row that names the column is the header, unless it is a lone title that the header repeats.
    if (named := matching(titles[0].cells, column)) and (
        len(titles) > 1 or not matching(header.cells, titles[0].cells[named[0]])
    ):
        return False
    if _filled(header) == 1:
        return (
            set_apart and len(titles) == 1 and _extent(titles[0]) == 1 and not matching(titles[0].cells, None)
        )
    if following is None or len(following.cells) == 1:
        return False
    if set_apart and all(_extent(row) < _filled(header) for row in titles):
        return True
    if column and not named and all(len(row.cells) < _filled(header) for row in titles):
        return True
    # `text, me later`, in a table of one column
    is_prose = any(cell.startswith(" ") for cell in header.cells)
    return not is_prose and all(_extent(row) == 1 for row in titles)


def _extent(row: Row) -> int:
    """How many cells there are up to the last filled one."""
    return max((i for i, cell in enumerate(row.cells, 1) if cell.strip()), default=0)


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)
