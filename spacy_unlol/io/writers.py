"""Writing records back out with their normalized text."""

import csv
import gzip
import io
import json
import logging
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO

from ..errors import UnlolError
from .atomic import replacing
from .lines import SURROGATE
from .records import Record, Source

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:[eE][+-]?\d+)?%?")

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
            if path.suffix.lower() == ".gz":
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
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
        self._writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        self._escape, self._noticed = escape, False

    def write(self, cells: Sequence[str]) -> None:
        """Write one row."""
        self._writer.writerow(map(self._escaped, cells) if self._escape else cells)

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


class RecordWriter:
    """Keeps a record's fields and appends the new ones, whose names are given."""

    def __init__(
        self, stream: TextIO, source: Source, format: str, names: Sequence[str], escape: bool
    ) -> None:
        self.stream, self.source, self.format, self.names = stream, source, format, names
        if format == "text":
            return
        if format != "jsonl" and source.format == "jsonl":
            raise UnlolError(
                "JSON Lines have no fixed columns to write as a table. Write .jsonl, .txt or .html."
            )
        self._check_free(source.header)
        if format == "jsonl" and len(set(source.header)) < len(source.header):
            raise UnlolError(
                f"{source.name} has two columns of one name, which JSON cannot hold. Rename one."
            )
        if format != "jsonl" and source.header:
            self._table = TableWriter(stream, "\t" if format == "tsv" else ",", escape)
            self._table.write([*source.header, *names])

    def _check_free(self, existing: Sequence[str]) -> None:
        if taken := [name for name in self.names if name in existing]:
            raise UnlolError(
                f"{self.source.name} already has a field {taken[0]!r}. Choose another with --new-column."
            )

    def write(self, record: Record, values: Sequence[Any]) -> None:
        """A bad record goes out as it came in."""
        if self.format == "text":
            self.stream.write(
                ("\t".join(record.fields) if record.problem else values[0]).replace("\n", " ") + "\n"
            )
        elif self.format != "jsonl":
            added = [value if isinstance(value, str) else to_json(value) for value in values]
            self._table.write([*record.fields, *([""] * len(added) if record.problem else added)])
        elif self.source.format != "jsonl":
            header = self.source.header
            fields = {"fields": record.fields} if record.problem else dict(zip(header, record.fields))
            self.stream.write(to_json({**fields, **dict(zip(self.names, values))}) + "\n")
        elif record.problem:
            self.stream.write(record.fields[0] + "\n")
        else:
            # Spliced into the line as written, so that numbers keep their digits.
            line = record.fields[0]
            if any(name in line for name in self.names):
                self._check_free(json.loads(line))
            self.stream.write(f"{line[:-1].rstrip()}, {to_json(dict(zip(self.names, values)))[1:]}\n")
