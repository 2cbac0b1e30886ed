"""Writing records back out with their normalized text."""

import base64
import io
import json
import logging
import math
import re
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, repeat
from pathlib import Path
from typing import Any, TextIO

from ..errors import UnlolError
from .atomic import replacing
from .compression import COMPRESSIONS
from .lines import SURROGATE
from .parquet import ParquetWriter
from .source import JSON_FORMATS, Record, Source

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:[eE][+-]?\d+)?%?")
_LINE_BREAK = re.compile(r"\r\n?|\n")

Write = Callable[[Record, Sequence[Any]], object]

logger = logging.getLogger("spacy_unlol")


@contextmanager
def open_output(path: Path | None) -> Iterator[TextIO]:
    """UTF-8, to standard output or to a file that is replaced only when the block completes."""
    with ExitStack() as stack:
        stream: Any
        if path is None:
            sys.stdout.flush()
            stream = sys.stdout.buffer
        elif path.is_dir():
            raise UnlolError(f"{path} is a folder. Give --output a file name.")
        else:
            special = path.exists() and not path.is_file()  # /dev/null or a pipe must not be replaced
            stream = stack.enter_context(
                (path if special else stack.enter_context(replacing(path))).open("wb")
            )
            if compression := COMPRESSIONS.get(path.suffix.lower()):
                stream = stack.enter_context(compression.writer(stream))
        # A bad row that is kept goes out byte for byte.
        text = io.TextIOWrapper(stream, "utf-8", "surrogateescape", newline="", write_through=True)
        stack.callback(text.detach)
        yield text


def to_json(value: Any) -> str:
    """One line of JSON that UTF-8 can hold: only lone surrogates are written as escapes."""
    return SURROGATE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))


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
        if not cell.startswith(("=", "+", "-", "@")) or _NUMBER.fullmatch(cell):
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
    stream: TextIO, source: Source, format: str, names: Sequence[str], escape: bool
) -> Iterator[Write]:
    """A function that writes a record with its fields kept and new ones, called `names`, appended.

    A bad record goes out as it came in.
    """
    if format != "text":
        _check_columns(source, format, names)
    if format == "text":
        yield lambda record, values: stream.write(_as_line(record, values[0]))
    elif format == "jsonl":
        yield lambda record, values: stream.write(_as_json(source, record, dict(zip(names, values))) + "\n")
    elif format == "json":
        separators = chain(["\n"], repeat(",\n"))
        stream.write("[")
        yield lambda record, values: stream.write(
            next(separators) + _as_json(source, record, dict(zip(names, values)))
        )
        stream.write("\n]\n")
    elif format == "parquet":
        with ParquetWriter(stream.buffer, source, names) as parquet:
            yield parquet.write
    else:
        table = TableWriter(stream, "\t" if format == "tsv" else ",", escape)
        if source.header:
            table.write([*source.header, *names])
        yield lambda record, values: table.write(_as_cells(record, values))


def _check_columns(source: Source, format: str, names: Sequence[str]) -> None:
    if format not in JSON_FORMATS and source.format in JSON_FORMATS:
        raise UnlolError("JSON has no fixed columns to write as a table. Write .jsonl, .json, .txt or .html.")
    header = [name.strip() for name in source.header]
    _check_free(source, header, names)
    if (format in (*JSON_FORMATS, "parquet") or source.format == "parquet") and len(set(header)) < len(
        header
    ):
        raise UnlolError(
            f"{source.name} has two columns of one name, which only CSV and TSV can hold. Rename one."
        )


def _check_free(source: Source, existing: Container[str], names: Iterable[str]) -> None:
    if taken := [name for name in names if name in existing]:
        raise UnlolError(f"{source.name} already has a field {taken[0]!r}. Choose another with --new-column.")


def _as_line(record: Record, normalized: str) -> str:
    return _LINE_BREAK.sub(" ", "\t".join(record.fields) if record.problem else normalized) + "\n"


def _as_cells(record: Record, values: Sequence[Any]) -> list[str]:
    copied = record.fields if record.typed is None else map(_as_cell, map(_plain, record.typed.values()))
    return [*copied, *("" if record.problem else _as_cell(value) for value in values)]


def _as_cell(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else to_json(value)


def _as_json(source: Source, record: Record, added: dict[str, Any]) -> str:
    if record.typed is not None:
        return to_json({**_plain(record.typed), **added})
    if source.format not in JSON_FORMATS:
        fields = dict(zip(map(str.strip, source.header), record.fields))
        return to_json({**({"fields": record.fields} if record.problem else fields), **added})
    line = record.fields[0]
    if record.problem:
        return line
    if any(name in line for name in added):
        _check_free(source, json.loads(line), added)
    # Spliced into the line as written, so that numbers keep their digits.
    return f"{line[:-1].rstrip()}, {to_json(added)[1:]}"


def _plain(value: Any) -> Any:
    """A Parquet value as one that JSON can hold."""
    if isinstance(value, Mapping):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float | None) else str(value)
