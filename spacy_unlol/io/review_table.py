"""The table that `unlol review` writes, and the same table as a spreadsheet has saved it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TextIO

from ..errors import UnlolError
from ..text.edit_types import CAPITALS
from ..text.words import fold
from .formulas import without_formula_guard
from .tables import Row
from .writers import TableWriter

# `proposed` repeats `standard`, so that the rows which the user changed can be told from the others.
REVIEW_COLUMNS = ("written", "standard", "uses", "suggestion", "example", "type", "confidence", "proposed")
_TRUTH_VALUES = ("TRUE", "FALSE")  # what a spreadsheet makes of `true` and `false`


class Excerpt(NamedTuple):
    """A word as it was written, between its neighbours."""

    before: str
    word: str
    after: str


class ReviewRow(NamedTuple):
    """An edit; or a word that was left alone, whose `standard` is itself and which has a `suggestion`."""

    written: str
    standard: str
    uses: int
    suggestion: str
    example: Excerpt
    type: str
    confidence: float | None  # the mean over an edit's uses


class ReviewedRow(NamedTuple):
    """A row as it came back. `proposed` is "" in one that the user added, and None if that column is gone."""

    line: int
    written: str  # in lower case
    standard: str
    proposed: str | None
    suggestion: str = ""
    type: str = ""


class Reviewed(NamedTuple):
    """A table that came back, and what messages call it."""

    name: str
    rows: list[ReviewedRow]


def write_review_table(
    stream: TextIO, rows: Iterable[ReviewRow], delimiter: str, escape: bool = True
) -> None:
    """With `escape`, no cell can run as a formula."""
    table = TableWriter(stream, delimiter, escape)
    table.write(REVIEW_COLUMNS)
    for written, standard, uses, suggestion, example, kind, confidence in rows:
        rounded = "" if confidence is None else f"{confidence:.2f}"
        table.write([written, standard, str(uses), suggestion, "".join(example), kind, rounded, standard])


def column_names_of(cells: Sequence[str]) -> list[str]:
    """A row's cells as they are compared with the names of columns."""
    return [fold(cell).strip(" \t\xa0*_`") for cell in cells]


def is_review_header(cells: Sequence[str]) -> bool:
    """Whether a row names columns that only this table has, beside the two that it needs.

    A lone `type` or `example` may be a user's note in a `learned.tsv`.
    """
    names = set(column_names_of(cells))
    return {*REVIEW_COLUMNS[:2]} <= names and (
        bool(names & {"suggestion", "proposed"}) or len(names.intersection(REVIEW_COLUMNS[3:])) > 1
    )


def is_total(written: str, standard: str, cells: Sequence[str]) -> bool:
    """Whether a row is a spreadsheet's sum of the uses. The word `total` would have its form beside it."""
    has_sum = any(cell.strip()[:1].isdigit() for cell in cells)
    return fold(written).rstrip(":") in ("total", "totals", "grand total", "sum") and not standard and has_sum


def reviewed_rows(name: str, header: Sequence[str], rows: Iterable[Row]) -> Reviewed:
    """The rows below the header, in any order of columns. An emptied `standard` means that the word stays."""
    names, found = column_names_of(header), []
    if twice := [column for column in REVIEW_COLUMNS if names.count(column) > 1]:
        raise UnlolError(f"{name} has two columns named `{twice[0]}`. Rename or remove one.")
    for row in rows:
        if row.problem:
            raise UnlolError(f"{name}, line {row.line}: {row.problem}")
        if is_review_header(row.cells):  # of a second table, pasted below the first
            names = column_names_of(row.cells)
            continue
        if any(cell.strip() for cell in row.cells[len(names) :]):
            raise UnlolError(
                f"{name}, line {row.line}: it has more cells than the header. Quote the cell that holds the delimiter."
            )
        cells = dict.fromkeys(REVIEW_COLUMNS, "") | dict(zip(names, map(_as_typed, row.cells)))
        written, standard, proposed = cells["written"], cells["standard"], cells["proposed"]
        if not written and standard != proposed:
            raise UnlolError(f"{name}, line {row.line}: `written` is empty. Fill it in, or remove the row.")
        if len(row.cells) == 1 and " " in written:
            raise UnlolError(
                f"{name}, line {row.line}: expected `written` and `standard` in cells of their own, as in the "
                "header. Mend the line."
            )
        if is_total(written, standard or proposed or cells["type"], row.cells):
            continue
        # An edit that only drops an invisible mark has an empty form from the start.
        if written and (standard or proposed or not cells["type"]):
            reference = proposed if "proposed" in names else None
            form = standard or fold(written)
            # `RAW` to `raw`: compared in lower case, stopping this edit would look like accepting it.
            if (
                cells["type"] == CAPITALS
                and proposed == fold(written) != written
                and standard in ("", written)
            ):
                form, reference = proposed, ""
            found.append(
                ReviewedRow(row.line, fold(written), form, reference, cells["suggestion"], cells["type"])
            )
    return Reviewed(name, found)


def _as_typed(cell: str) -> str:
    """A cell without what spreadsheets add: spaces, a guard against formulas, curly apostrophes and capitals."""
    text = " ".join(without_formula_guard(cell.strip()).split()).replace("’", "'")
    return text.lower() if text in _TRUTH_VALUES else text
