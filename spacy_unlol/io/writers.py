"""Writing records back out with their normalized text."""

import json
import logging
import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, repeat
from typing import Any, TextIO

from ..errors import UnlolError
from .columns import column_names
from .output import open_output as open_output
from .parquet_writer import ParquetWriter
from .source import JSON_FORMATS, NewColumn, Record, Source
from .values import as_cell, as_json_value, to_json
from .workbook_writer import workbook_writer

# A spreadsheet drops a tab or line break at a cell's start, and runs what follows.
_FORMULA_START = re.compile(r"(?:[\t\r\n]\s*)?[-=+@]")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:[eE][+-]?\d+)?%?")
_LINE_BREAK = re.compile(r"\r\n?|\n")

Write = Callable[[Record, Sequence[Any]], object]

logger = logging.getLogger("spacy_unlol")


class TableWriter:
    """CSV or TSV in which no text cell can run as a spreadsheet formula."""

    def __init__(self, stream: TextIO, delimiter: str = ",", escape: bool = True) -> None:
        self._stream, self._delimiter = stream, delimiter
        # The csv module would leave a CR unquoted, and quote TSV cells that tools such as `cut` read as they are.
        self._needs_quotes = re.compile(
            '^"|[\t\r\n]' if delimiter == "\t" else f'["\r\n{re.escape(delimiter)}]'
        )
        self._escape, self._noticed = escape, False

    def write(self, cells: Sequence[str]) -> None:
        """Write one row."""
        quoted = map(self._quoted, map(self._escaped, cells) if self._escape else cells)
        self._stream.write((self._delimiter.join(quoted) or '""') + "\n")

    def _quoted(self, cell: str) -> str:
        return '"' + cell.replace('"', '""') + '"' if self._needs_quotes.search(cell) else cell

    def _escaped(self, cell: str) -> str:
        if not _FORMULA_START.match(cell) or _NUMBER.fullmatch(cell.lstrip()):
            return cell
        if not self._noticed:
            self._noticed = True
            logger.warning(
                "Cells that start with =, +, - or @ got a leading apostrophe, so that a spreadsheet "
                "does not run them. --no-escape turns that off."
            )
        return "'" + cell


@contextmanager
def record_writer(
    stream: TextIO, source: Source, format: str, added: Sequence[NewColumn], escape: bool, suffix: str = ""
) -> Iterator[Write]:
    """A function that writes a record with its fields kept and a value for each of the `added` columns.

    A value is None where there is no text. A bad record goes out as it came in. `suffix` is the output's last.
    """
    if format != "text":
        _check_columns(source, format, [new.name for new in added])
    if format == "text":
        yield lambda record, values: stream.write(_as_line(source, record, values))
    elif format in JSON_FORMATS:
        with _json_writer(stream, source, format, added) as write:
            yield write
    elif format == "parquet":
        with ParquetWriter(stream.buffer, source, added, suffix) as parquet:
            yield parquet.write
    elif format == "xlsx":
        with workbook_writer(stream.buffer, source, added, suffix) as write_row:
            yield write_row
    else:
        table = TableWriter(stream, "\t" if format == "tsv" else ",", escape)
        if source.header:
            table.write([*source.header, *(new.name for new in added)])
        yield lambda record, values: table.write(
            [*(record.fields if record.typed is None else map(as_cell, record.typed)), *map(as_cell, values)]
        )


@contextmanager
def _json_writer(stream: TextIO, source: Source, format: str, added: Sequence[NewColumn]) -> Iterator[Write]:
    names = column_names(source.header)
    as_it_was = source.enclosed and format == source.format
    is_array = format == "json" and not as_it_was
    separators = chain(["\n"], repeat(",\n")) if is_array else repeat("")
    ending = "" if is_array or as_it_was else "\n"

    def write(record: Record, values: Sequence[Any]) -> None:
        if record.verbatim and source.enclosed:
            stream.write(record.fields[0] if as_it_was else "")
            return
        new = {new.name: value or ([] if new.edits else "") for new, value in zip(added, values)}
        text = _as_json(source, names, record, new)
        if source.enclosed and not as_it_was:
            text = re.sub(r"\n\s*", " ", text)
        stream.write(next(separators) + text + ending)

    stream.write("[" if is_array else "")
    yield write
    stream.write("\n]\n" if is_array else "")


def _check_columns(source: Source, format: str, names: Sequence[str]) -> None:
    if format not in JSON_FORMATS and source.format in JSON_FORMATS:
        raise UnlolError("JSON has no fixed columns to write as a table. Write .jsonl, .json, .txt or .html.")
    header = column_names(source.header)
    _check_free(source, header, names)
    if format in (*JSON_FORMATS, "parquet") and len(set(header)) < len(header):
        raise UnlolError(
            f"{source.name} has two columns of one name, which only CSV, TSV and workbooks can hold. Rename one."
        )


def _check_free(source: Source, existing: Container[str], names: Iterable[str]) -> None:
    if taken := [name for name in names if name in existing]:
        raise UnlolError(f"{source.name} already has a field {taken[0]!r}. Choose another with --new-column.")


def _as_line(source: Source, record: Record, values: Sequence[str | None]) -> str:
    if record.verbatim and source.enclosed:
        return ""
    parts = (value or "" for value in values) if record.texts else record.fields
    return _LINE_BREAK.sub(" ", "\t".join(parts)) + "\n"


def _as_json(source: Source, names: list[str], record: Record, added: dict[str, Any]) -> str:
    if record.typed is not None:
        return to_json({**dict(zip(names, map(as_json_value, record.typed))), **added})
    if source.format not in JSON_FORMATS:
        return to_json(
            {**({"fields": record.fields} if record.problem else dict(zip(names, record.fields))), **added}
        )
    line = record.fields[0]
    if record.problem or line == "null":
        return line
    if any(name in line for name in added):
        _check_free(source, json.loads(line), added)
    # Spliced into the line as written, so that numbers keep their digits.
    start = line[:-1].rstrip()
    return f"{start}{'' if start == '{' else ', '}{to_json(added)[1:]}"
