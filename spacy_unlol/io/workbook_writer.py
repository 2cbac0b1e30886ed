"""Writing Excel workbooks, in which a text is always a text and never a formula."""

import logging
import re
import sys
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from itertools import count
from pathlib import Path
from typing import Any

from ..errors import UnlolError, import_extra
from .atomic import if_stopped
from .lines import without_surrogates
from .source import NewColumn, Record, Source
from .values import as_cell, as_json_value
from .workbooks import SheetLayout, loaded_workbook

MAX_SHEET_ROWS, MAX_SHEET_COLUMNS, MAX_CELL_LENGTH, EXCEL_DIGITS = 1_048_576, 16_384, 32_767, 15
_NOT_FOR_XML = re.compile(r"[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_COPIED = re.compile(r"xl/(?:drawings/drawing|slicers/|threadedComments/|embeddings/|vbaProject)")

WriteRow = Callable[[Record, Sequence[Any]], None]

logger = logging.getLogger("spacy_unlol")


@contextmanager
def workbook_writer(
    stream: Any, source: Source, added: Sequence[NewColumn], suffix: str = ""
) -> Iterator[WriteRow]:
    """A function that writes a record's new values: into a copy of its workbook, or with its row into a new one."""
    names = [new.name for new in added]
    if len(source.header) + len(names) > MAX_SHEET_COLUMNS:
        raise UnlolError(
            f"A sheet holds {MAX_SHEET_COLUMNS:,} columns, and {source.name} needs more. Write CSV."
        )
    extend = isinstance(source.layout, SheetLayout)
    with (
        if_stopped(_remove_temporary_sheets),
        _extended(source, names, suffix) if extend else _new(source, names) as (book, write),
    ):
        yield write
        book.save(stream)


def _remove_temporary_sheets() -> None:
    """openpyxl writes each sheet to a temporary file, and removes an unfinished one only at a normal exit."""
    for name in getattr(sys.modules.get("openpyxl.worksheet._writer"), "ALL_TEMP_FILES", ()):
        Path(name).unlink(missing_ok=True)


@contextmanager
def _new(source: Source, names: list[str]) -> Iterator[tuple[Any, WriteRow]]:
    book = import_extra("openpyxl", "excel").Workbook(write_only=True)
    sheet, numbers = book.create_sheet(), count(1)
    new_cell = import_extra("openpyxl.cell", "excel").WriteOnlyCell

    def append(values: Sequence[Any], line: int) -> None:
        if next(numbers) > MAX_SHEET_ROWS:
            raise UnlolError(f"A sheet holds {MAX_SHEET_ROWS:,} rows, and {source.name} has more. Write CSV.")
        sheet.append([_filled(new_cell(sheet), value, source, line) for value in values])

    append([*source.header, *names], 1)
    try:
        yield book, lambda record, values: append([*(record.typed or record.fields), *values], record.line)
    finally:
        if not sheet.closed:
            sheet.close()


@contextmanager
def _extended(source: Source, names: list[str], suffix: str) -> Iterator[tuple[Any, WriteRow]]:
    """The other sheets, formulas and styles stay, so the whole workbook is in memory."""
    layout = source.layout
    # Excel opens a file named .xlsm only if it has the type for macros, and one named .xlsx only if not.
    with loaded_workbook(layout.path, rich_text=True, keep_vba=suffix == ".xlsm") as book:
        _report_losses(layout, book)
    sheet = book[layout.sheet]
    # A formula that was never calculated has no value, and merged cells have none, yet both take their columns.
    filled = (cell.column for cell in _cells(sheet) if cell.value is not None)
    last = max([len(source.header), *filled, *(merged.max_col for merged in sheet.merged_cells.ranges)])

    def write(row: int, values: Sequence[Any]) -> None:
        for column, value in enumerate(values, last + 1):
            _filled(sheet.cell(row, column), value, source, row)

    write(layout.header_row, names)
    model = next(cell for cell in sheet[layout.header_row] if cell.value is not None)
    for column in range(last + 1, last + 1 + len(names)):
        for style in ("font", "fill", "border", "alignment"):
            setattr(sheet.cell(layout.header_row, column), style, copy(getattr(model, style)))
    yield book, lambda record, values: write(record.line, values)


def _cells(sheet: Any) -> Any:
    return sheet._cells.values()  # `iter_rows` would create every empty cell up to the last styled one


def _report_losses(layout: SheetLayout, book: Any) -> None:
    if any(cell.data_type == "f" for sheet in book.worksheets for cell in _cells(sheet)):
        logger.warning(
            f"{layout.path}: its formulas are copied without their results, until a spreadsheet saves the copy. "
            "For the results alone, write CSV."
        )
    with zipfile.ZipFile(layout.path) as archive:
        if any(map(_NOT_COPIED.match, archive.namelist())):
            logger.warning(f"{layout.path}: the copy may lack its drawings, slicers, threads or macros.")


def _filled(cell: Any, value: Any, source: Source, line: int) -> Any:
    value = as_json_value(value)
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**EXCEL_DIGITS):
        cell.value = value
    elif text := as_cell(value):  # with the long numbers, such as ids, that Excel would round
        text = _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", without_surrogates(text))
        if len(text) > MAX_CELL_LENGTH:
            problem = (
                f"a cell of a workbook holds {MAX_CELL_LENGTH:,} characters, and this needs more. Write CSV."
            )
            raise UnlolError(source.describe(Record(line, (), [], problem)))
        cell.value = text
        cell.data_type = "s"
    return cell
