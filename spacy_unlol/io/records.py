"""Opening a file or folder of messages: plain text, CSV, TSV, JSON or Parquet, each with one column of text."""

import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from .columns import find_column, find_field
from .compression import COMPRESSIONS, suffix_of
from .header import Header, read_header
from .json_records import array_items, json_record
from .lines import Line, read_pieces, source_name, whole_lines, without_surrogates
from .parquet import is_parquet, open_parquet
from .source import JSON_FORMATS, Record, Source
from .tables import Row, RowReader, fits

FORMATS = ("text", "csv", "tsv", "jsonl", "json", "parquet")
# Without `.json`, since in a corpus's folder such a file is mostly a description of it.
SUFFIXES = {
    ".txt": "text",
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".parquet": "parquet",
}

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class ReadOptions:
    """What a user can say about a file. None means: work it out."""

    format: str | None = None
    column: str | None = None
    encoding: str | None = None
    delimiter: str | None = None


def open_source(path: Path | None, options: ReadOptions) -> Source:
    """Start reading a file, or standard input for None. What `options` leaves open is worked out."""
    name = source_name(path)
    kind = options.format or {**SUFFIXES, ".json": "json"}.get(suffix_of(path), "text")
    if kind == "parquet" or (not options.format and is_parquet(path)):
        return open_parquet(path, options.column)
    pieces = read_pieces(path, options.encoding)
    if kind == "text" and not options.format and _is_bare_dump(path):
        first = list(islice(pieces, 1))
        kind, pieces = "jsonl" if first and _is_json_object(first[0].text) else kind, chain(first, pieces)
    if kind == "text" and not (options.format or options.column or options.delimiter):
        pieces = _noticing_json(name, pieces)
    if kind == "text" and (options.format or not (options.column or options.delimiter)):
        texts = ((line, line.text.removesuffix("\n")) for line in whole_lines(name, pieces))
        return Source(name, kind, ["text"], (Record(ln.number, t, [t], ln.problem) for ln, t in texts))
    start, pieces = _first_text(pieces)
    is_array = start.startswith("[") and (kind == "json" or start[1:].lstrip()[:1] in ("", "{"))
    if is_array and kind in ("text", *JSON_FORMATS):
        return Source(
            name, "json", [], (json_record(item, options.column) for item in array_items(name, pieces))
        )
    lines = whole_lines(name, pieces)
    if kind in JSON_FORMATS or (kind == "text" and start.startswith("{")):
        return Source(name, "jsonl", [], (json_record(ln, options.column) for ln in lines if ln.text.strip()))
    return _open_table(name, lines, "tsv" if kind == "tsv" else "csv", options)


def _is_bare_dump(path: Path | None) -> bool:
    """Whether a name tells the compression and no more, as Reddit's `RC_2019-04.zst` does."""
    return path is not None and path.suffix.lower() in COMPRESSIONS and not suffix_of(path)


def _is_json_object(text: str) -> bool:
    try:
        return text.startswith("{") and bool(json.loads(text))
    except (ValueError, RecursionError):
        return False


def _noticing_json(name: str, pieces: Iterator[Line]) -> Iterator[Line]:
    for first in islice(pieces, 1):
        if _is_json_object(first.text):
            logger.warning(
                f"{name} looks like JSON Lines, but is read as plain text. Set --format jsonl or text."
            )
        yield first
    yield from pieces


def _first_text(pieces: Iterator[Line]) -> tuple[str, Iterator[Line]]:
    """The first line that is not blank, and the lines from that one on."""
    first = next((piece for piece in pieces if piece.text.strip()), None)
    return (first.text.strip(), chain([first], pieces)) if first else ("", pieces)


def _open_table(name: str, lines: Iterator[Line], kind: str, options: ReadOptions) -> Source:
    reader = RowReader(name, lines)
    header = read_header(reader, options.delimiter or ("\t,;|" if kind == "tsv" else ",;\t|"), options.column)
    if header is None:
        return Source(name, kind, [], iter(()))
    rows = reader.rows(header.delimiter, len(header.cells), header.padded)
    return Source(name, kind, header.cells, (_table_record(row, header) for row in rows))


def _table_record(row: Row, header: Header) -> Record:
    width = len(header.cells)
    cells = row.cells + [""] * (width - len(row.cells))
    if not fits(row, width):
        problem = f"it has {len(cells)} cells and the header has {width}. Quote the text, or set --delimiter."
        return Record(row.line, "", cells, row.problem or problem)
    text = cells[header.column]
    return Record(
        row.line, text.removeprefix(" ") if header.padded and header.column else text, cells[:width]
    )


def text_source(name: str, text: str) -> Source:
    """A string as a source of plain text, with one record for each line."""
    return Source(
        name, "text", ["text"], (Record(n, line, [line]) for n, line in enumerate(text.split("\n"), 1))
    )


def corpus_files(path: Path) -> list[Path]:
    """A file, or a folder's text, table, JSON Lines and Parquet files in a fixed order."""
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    skipped: list[Path] = []
    for file in sorted(path.rglob("*")):
        if file.is_file() and not any(part.startswith(".") for part in file.relative_to(path).parts):
            readable = suffix_of(file) in ("", *SUFFIXES) and file.stem.upper() not in ("README", "LICENSE")
            (files if readable else skipped).append(file)
    for file in skipped:
        logger.warning(f"Skipping {file}: not a file of messages ({', '.join(SUFFIXES)}).")
    if not files:
        raise UnlolError(f"{path} holds no {', '.join(SUFFIXES)} files, plain or compressed. Check the path.")
    return files


def read_messages(path: Path, options: ReadOptions | None = None) -> Iterator[str]:
    """Stream the non-empty messages of a file or folder."""
    for file in corpus_files(path):
        for record in open_source(file, options or ReadOptions()).good_records():
            if record.text.strip():
                yield without_surrogates(record.text)


def read_authored(path: Path, author_column: str, options: ReadOptions) -> Iterator[tuple[str, str]]:
    """Stream (author, message) pairs from a table, JSON or Parquet."""
    source = open_source(path, options)
    if source.format == "text":
        raise UnlolError(
            f"{path} is read as plain text, which has no authors. Set --format csv, tsv or jsonl."
        )
    for record in source.good_records():
        if source.format in ("csv", "tsv") and not any(cell.strip() for cell in record.fields):
            continue
        try:
            author = _author(source, record, author_column)
            if author is None or not str(author).strip():
                raise UnlolError("the author is empty. Fill it in, or remove the row.")
        except UnlolError as error:
            raise UnlolError(source.describe(record._replace(problem=str(error)))) from None
        yield without_surrogates(str(author).strip()), record.text


def _author(source: Source, record: Record, column: str) -> Any:
    row = json.loads(record.fields[0]) if source.format in JSON_FORMATS else record.typed
    if row is None:
        return record.fields[find_column(source.header, column, "--author-column")]
    return find_field(row, column, "--author-column")
