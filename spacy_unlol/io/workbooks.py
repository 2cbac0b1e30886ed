"""Reading one sheet of an Excel workbook."""

import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError, import_extra
from .columns import find_column, matching
from .header import SEARCHED_ROWS, header_among
from .source import Record, Source
from .tables import Row
from .values import as_cell

FORMULA_ROWS = 1000  # a workbook has all its formulas' results or none, so its first rows tell
# Excel's way to write a control character, or an underscore that would seem to start one.
_EXCEL_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.I)

logger = logging.getLogger("spacy_unlol")


class SheetLayout(NamedTuple):
    """Where a source's table lies."""

    path: Path
    sheet: str
    header_row: int


def open_workbook(path: Path | None, columns: Sequence[str | None], sheet: str | None) -> Source:
    """Start reading a sheet: the one named, or else the only one that has the text's column."""
    if path is None:
        raise UnlolError("A workbook cannot be read from standard input. Give the file's name.")
    with loaded_workbook(path, read_only=True, data_only=True) as book:
        chosen = _choose_sheet(path, book, columns[0], sheet)
        name = _name(path, book, chosen)
        # A sheet's declared size is often wrong, and a cell may lie to the right of the header.
        width = max(map(len, _rows(chosen)), default=0)
        if not width:
            raise UnlolError(f"{name} is empty. Check the path, or choose a sheet with --sheet.")
        header = header_among(name, _top(chosen), columns[0])
    names = header.cells + [""] * (width - len(header.cells))
    try:
        indices = [find_column(header.cells, column) for column in columns]
    except UnlolError as error:
        raise UnlolError(f"{name}: {error}") from None
    layout = SheetLayout(path, chosen.title, header.line)
    if _lacks_results(layout):
        logger.warning(
            f"{name}: its formulas have no results, and are read as empty cells. Save it in a spreadsheet first."
        )
    return Source(name, "xlsx", names, _records(layout, width, indices), layout)


def read_sheet(path: Path, column: str) -> tuple[str, list[Row]]:
    """What messages call the sheet that has this column, and all its rows, with whatever stands above the header."""
    with loaded_workbook(path, read_only=True, data_only=True) as book:
        chosen = _choose_sheet(path, book, column, None)
        return _name(path, book, chosen), _top(chosen, None)


@contextmanager
def loaded_workbook(path: Path, **options: bool) -> Iterator[Any]:
    """The workbook, as openpyxl loads it with these options. A failure inside the block is the file's."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with path.open("rb") as file:  # given a name, openpyxl would go by its suffix
            if file.read(4) == b"\xd0\xcf\x11\xe0":
                raise UnlolError(
                    f"{path} is an .xls workbook, or has a password. Save it as .xlsx without one first."
                )
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # of styles and extensions
                book = openpyxl.load_workbook(file, **options)
            yield book
    except UnlolError:
        raise
    except OSError as error:
        raise UnlolError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from None
    except Exception as error:  # openpyxl passes on whatever zipfile, the XML parser or its own checks raise
        raise UnlolError(
            f"Cannot read {path} as an Excel workbook ({error}). Save it as .xlsx again, or set --format."
        ) from None


def _choose_sheet(path: Path, book: Any, column: str | None, wanted: str | None) -> Any:
    sheets = book.worksheets
    if wanted:
        found = [sheets[i] for i in matching([sheet.title for sheet in sheets], wanted)]
    else:
        tops = {sheet: _top(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
        filled = [sheet for sheet, top in tops.items() if any(row.cells for row in top)]
        named = [sheet for sheet in filled if any(matching(row.cells, column) for row in tops[sheet])]
        found = named or filled or sheets[:1]
        if len(found) == 1 < len(filled):
            logger.warning(f"{path}: the sheet {found[0].title!r} is read. For another, set --sheet.")
    if len(found) != 1:
        problem = f"no sheet {wanted!r}" if wanted else "several sheets that could hold the text"
        listing = ", ".join(repr(sheet.title) for sheet in found or sheets)
        raise UnlolError(f"{path} has {problem}. Choose with --sheet: {listing}.")
    return found[0]


def _name(path: Path, book: Any, sheet: Any) -> str:
    return f"{path}, sheet {sheet.title!r}" if len(book.worksheets) > 1 else str(path)


def _rows(sheet: Any) -> Iterator[list[Any]]:
    """Each row's values from the first row and column on, without the empty cells at its end."""
    sheet.reset_dimensions()
    for values in sheet.iter_rows(values_only=True):
        row = [_EXCEL_ESCAPE.sub(_unescaped, value) if isinstance(value, str) else value for value in values]
        while row and row[-1] in (None, ""):
            row.pop()
        yield row


def _unescaped(match: re.Match[str]) -> str:
    return chr(int(match[1], 16))


def _top(sheet: Any, height: int | None = SEARCHED_ROWS) -> list[Row]:
    rows = enumerate(islice(_rows(sheet), height), 1)
    return [Row(number, [*map(as_cell, values)]) for number, values in rows]


def _lacks_results(layout: SheetLayout) -> bool:
    """Whether the first rows have formulas that were never calculated, as those that a script writes."""
    with loaded_workbook(layout.path, read_only=True) as book:
        sheet = book[layout.sheet]
        sheet.reset_dimensions()
        cells = (cell for row in islice(sheet.iter_rows(), FORMULA_ROWS) for cell in row)
        formulas = {(cell.row, cell.column) for cell in cells if cell.data_type == "f"}
    if not formulas:
        return False
    with loaded_workbook(layout.path, read_only=True, data_only=True) as book:
        rows = enumerate(islice(_rows(book[layout.sheet]), FORMULA_ROWS), 1)
        filled = ((r, c) for r, values in rows for c, value in enumerate(values, 1) if value is not None)
        return formulas.isdisjoint(filled)


def _records(layout: SheetLayout, width: int, indices: list[int]) -> Iterator[Record]:
    with loaded_workbook(layout.path, read_only=True, data_only=True) as book:
        for number, values in enumerate(_rows(book[layout.sheet]), 1):
            if number > layout.header_row and values:
                values += [None] * (width - len(values))
                texts = [None if values[i] is None else as_cell(values[i]) for i in indices]
                yield Record(number, texts, [*filter(None, texts)], None, values)
