"""The table of what adaptation learned, which a user may correct and pass back."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import UnlolError
from ..text.words import fold
from .compression import suffix_of
from .formulas import without_formula_guard
from .lines import Line, read_lines
from .review_table import Reviewed, column_names_of, is_review_header, is_total, reviewed_rows
from .tables import Row, RowReader
from .workbooks import read_sheet
from .writers import TableWriter, open_output

FILE = "learned.tsv"
HEADER = ["written", "standard", "uses"]
# A Markdown fence or the rule under a table's header, and Excel's note of the delimiter.
_NO_ROW = re.compile(r'(?:`{3,}|~{3,})\s*\w*|[-|:\s]*---[-|:\s]*|"?sep=."?', re.I).fullmatch

logger = logging.getLogger("spacy_unlol")


class Learned(NamedTuple):
    """A field's words with their uses, and its spellings with their form and uses."""

    words: dict[str, int]
    spellings: dict[str, tuple[str, int]]


def write_learned(path: Path, learned: Learned) -> None:
    """A word is a row whose standard form is itself."""
    with open_output(path) as stream:
        table = TableWriter(stream, "\t")
        table.write(HEADER)
        for word, uses in learned.words.items():
            table.write([word, word, str(uses)])
        for spelling, (form, uses) in learned.spellings.items():
            table.write([spelling, form, str(uses)])


def read_learned(path: Path) -> Learned | Reviewed:
    """Read such a table, or one of `unlol review`, as a spreadsheet or an editor saved it."""
    if suffix_of(path) in (".xlsx", ".xlsm", ".xls"):
        return _read_workbook(path)
    lines = [line for line in read_lines(path) if not _NO_ROW(line.text.strip())]
    if lines and re.match(r"\s*<(?:!doctype|html)", lines[0].text, re.I):
        raise UnlolError(
            f"{path} is a page, which cannot be taken back. Have `unlol review` write .csv or .tsv."
        )
    for number, line in enumerate(lines):
        # A column that the user added may have another delimiter in its name.
        readings = (_split(line, mark) for mark in "\t;,|" if mark in line.text)
        if header := next((reading for reading in readings if is_review_header(reading[1])), None):
            delimiter, cells = header
            below = lines[number + 1 :]
            if delimiter == "|":  # Markdown, which has no quotes and no cells of several lines
                return reviewed_rows(str(path), cells, map(_row, below))
            reader = RowReader(str(path), iter(below))
            return reviewed_rows(str(path), cells, reader.rows(delimiter, len(cells), True))
    return _learned_rows(str(path), [*map(_row, lines)])


def _read_workbook(path: Path) -> Learned | Reviewed:
    name, rows = read_sheet(path, HEADER[0])
    for number, row in enumerate(rows):
        if is_review_header(row.cells):
            # A sheet's row ends at its last filled cell, and a note beside the table shifts nothing.
            width = max(len(each.cells) for each in rows)
            header, *below = (
                r._replace(cells=r.cells + [""] * (width - len(r.cells))) for r in rows[number:]
            )
            return reviewed_rows(name, header.cells, below)
    if not any(HEADER[0] in column_names_of(row.cells) for row in rows):
        raise UnlolError(f"{name} has no column `written`. Add a header: `written`, then `standard`.")
    return _learned_rows(name, rows)


def _split(line: Line, delimiter: str = "") -> tuple[str, list[str]]:
    """A line's delimiter and its cells. Each line has its own, since users add rows by hand."""
    text = line.text.rstrip("\n")
    delimiter = delimiter or next((mark for mark in "\t;" if mark in text), "|" if "|" in text else ",")
    if delimiter == "|":
        cells = re.split(r"(?<!\\)\|", text.strip().removeprefix("|").removesuffix("|"))
        return delimiter, [cell.strip().strip('"') for cell in cells]
    row = RowReader("", iter([line])).row(0, delimiter)
    return delimiter, row.cells if row else []


def _row(line: Line) -> Row:
    return Row(line.number, _split(line)[1], 1, line.problem)


def _learned_rows(name: str, rows: list[Row]) -> Learned:
    """A word may stand alone on its line. A phrase may not, since it could be a row that lost its tab."""
    learned, order = Learned({}, {}), [0, 1]
    headers = [i for i, row in enumerate(rows) if {*HEADER[:2]} <= {*column_names_of(row.cells)}]
    for i, row in enumerate(rows):
        cells = [" ".join(fold(without_formula_guard(cell.strip())).split()) for cell in row.cells]
        if i in headers:
            order = [column_names_of(cells).index(column) for column in HEADER[:2]]
            continue
        written, form = ([*cells, *[""] * (max(order) + 1)][column] for column in order)
        is_above = bool(headers) and i < headers[0]
        # Where a row of data has its count, a further row of the header has a name or a unit.
        is_label = len(cells) == len(HEADER) and cells[-1] and not any(map(str.isdigit, cells[-1]))
        if is_label and (is_above or (i - 1 in headers and written in ("", HEADER[0]))):
            continue
        if (is_above and " " in written and not form) or is_total(written, form, cells):
            continue
        if is_above and written:
            logger.warning(
                f"{name}, line {row.line}: {written!r} stands above the header, and is read as a row."
            )
        if row.problem or (any(cells) and (not written or (" " in written and not form) or form.isdigit())):
            problem = row.problem or "expected a word, or `written TAB standard`. Mend the line."
            raise UnlolError(f"{name}, line {row.line}: {problem}")
        if form and (earlier := learned.spellings.get(written, (form, 0))[0]) != form:
            logger.warning(
                f"{name}, line {row.line}: {written!r} now always becomes {form!r}, and never {earlier!r}. Every row "
                "of this table always applies. If it came from `unlol review`, give it its column `proposed` back."
            )
        learned.words.pop(written, None)
        learned.spellings.pop(written, None)
        if written and form in ("", written):
            learned.words[written] = 0
        elif written:
            learned.spellings[written] = form, 0
    return learned
