"""An open file of messages, whatever its format."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import UnlolError

JSON_FORMATS = ("jsonl", "json")


class Record(NamedTuple):
    """One row of a file, with the line that it starts on. `problem` says why a bad row is bad."""

    line: int  # in Parquet, the row's number
    text: str
    fields: list[str]  # a table's cells; the line or JSON object as written; in Parquet, the text alone
    problem: str | None = None
    typed: Mapping[str, Any] | None = None  # a Parquet row


@dataclass
class Source:
    """An open file of messages: its name, format and header, and a stream of its records."""

    name: str
    format: str
    header: list[str]
    records: Iterator[Record]
    schema: Any = None  # a Parquet file's

    def describe(self, record: Record) -> str:
        """A bad record's file, line and problem, for a message."""
        return f"{self.name}, {'row' if self.format == 'parquet' else 'line'} {record.line}: {record.problem}"

    def good_records(self, hint: str = "") -> Iterator[Record]:
        """Stream the records. A bad one raises UnlolError, with `hint` after its description."""
        for record in self.records:
            if record.problem:
                raise UnlolError(f"{self.describe(record)} {hint}".strip())
            yield record
