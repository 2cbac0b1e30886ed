"""An open file of messages, whatever its format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import UnlolError

JSON_FORMATS = ("jsonl", "json")


class Record(NamedTuple):
    """One row of a file, with the line that it starts on. `problem` says why a bad row is bad."""

    line: int  # in Parquet and workbooks, the row's number
    texts: Sequence[str | None]  # one for each column asked for, None if missing; a bad row has none at all
    fields: list[str]  # a table's cells; the line or JSON object as written; in a typed row, the texts
    problem: str | None = None
    typed: Sequence[Any] | None = None  # a row of Parquet or a workbook, in the header's order
    verbatim: bool = False  # it is no message, and is only copied: code, or the JSON around the messages

    @property
    def text(self) -> str:
        """The first column's text, or "" if there is none."""
        return (self.texts[0] or "") if self.texts else ""


@dataclass
class Source:
    """An open file of messages: its name, format and header, and a stream of its records."""

    name: str
    format: str
    header: list[str]
    records: Iterator[Record]
    layout: Any = None  # what the writer of a Parquet file or workbook needs to know of the original
    enclosed: bool = False  # whether the records are lists inside other JSON, which comes as verbatim records
    titled: bool = False  # whether a title above the header is left out

    def describe(self, record: Record) -> str:
        """A bad record's file, line and problem, for a message."""
        return f"{self.name}, {'row' if self.layout else 'line'} {record.line}: {record.problem}"

    def good_records(self, hint: str = "") -> Iterator[Record]:
        """Stream the records. A bad one raises UnlolError, with `hint` after its description."""
        for record in self.records:
            if record.problem:
                raise UnlolError(f"{self.describe(record)} {hint}".strip())
            yield record


class NewColumn(NamedTuple):
    """A column that the output gains."""

    name: str
    text: int = 0  # the index in `Record.texts` that it is made from
    edits: bool = False  # whether it holds the edits, and not the normalized text
