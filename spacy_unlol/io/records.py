"""Opening a file or folder of messages: plain text, CSV, Markdown, tables, JSON, Parquet or workbooks."""

import json
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from .columns import find_column, find_field, matching
from .compression import COMPRESSIONS, suffix_of
from .fields import as_text
from .header import Header, read_header
from .json_records import open_json
from .lines import Line, read_pieces, source_name, whole_lines, without_surrogates
from .markdown import markdown_records, without_fence
from .parquet import is_parquet, open_parquet
from .source import JSON_FORMATS, Record, Source
from .tables import Row, RowReader, fits
from .workbooks import open_workbook

FORMATS = ("text", "csv", "tsv", "jsonl", "json", "parquet", "xlsx")
READ_FORMATS = (*FORMATS, "markdown")
# Without `.json`, since in a corpus's folder such a file is mostly a description of it.
SUFFIXES = {
    ".txt": "text",
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
NAMED_SUFFIXES = {**SUFFIXES, ".json": "json", ".xlsm": "xlsx"}
NAMED_SUFFIXES |= dict.fromkeys((".md", ".markdown", ".mdx", ".rmd", ".qmd"), "markdown")
SIDE_FOLDERS = ("_temporary", "_spark_metadata")

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class ReadOptions:
    """What a user can say about a file. None means: work it out."""

    format: str | None = None
    column: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    more_columns: tuple[str, ...] = ()  # of text, after `column`
    sheet: str | None = None
    quoted: bool | None = None  # whether quotation marks enclose a table's cells

    @property
    def columns(self) -> list[str | None]:
        """Every column of text."""
        return [self.column, *self.more_columns]


def open_source(path: Path | None, options: ReadOptions) -> Source:
    """Start reading a file, or standard input for None. What `options` leaves open is worked out."""
    name = source_name(path)
    kind = options.format or NAMED_SUFFIXES.get(suffix_of(path), "text")
    if kind == "parquet" or (not options.format and is_parquet(path)):
        return open_parquet(path, options.columns)
    if kind == "xlsx":
        return open_workbook(path, options.columns, options.sheet)
    pieces = read_pieces(path, options.encoding)
    says_table = bool(options.column or options.delimiter)
    if kind == "markdown":
        return Source(name, "text", ["text"], markdown_records(whole_lines(name, pieces)))
    if kind == "text" and not options.format and not says_table:
        first = list(islice(pieces, 1))
        kind, pieces = _kind_of_text(path, first[0].text) if first else kind, chain(first, pieces)
    if kind == "text" and (options.format or not says_table):
        return Source(name, kind, ["text"], map(_line_record, whole_lines(name, pieces)))
    start, pieces = _first_text(without_fence(pieces))
    is_array = start.startswith("[") and (kind == "json" or start[1:].lstrip()[:1] in ("", "{"))
    if kind in JSON_FORMATS or (kind == "text" and (is_array or start.startswith("{"))):
        return open_json(name, pieces, options.columns, is_array, suffix_of(path))
    return _open_table(name, whole_lines(name, pieces), "tsv" if kind == "tsv" else "csv", options)


def _line_record(line: Line) -> Record:
    text = line.text.removesuffix("\n")
    return Record(line.number, () if line.problem else [text], [text], line.problem)


def _kind_of_text(path: Path | None, first: str) -> str:
    """The format of a file whose name tells none, by its first line. Where that is in doubt, the user is told."""
    name, seems = source_name(path), None
    if _is_json_object(first):
        if _is_bare_dump(path):
            return "jsonl"
        seems = "JSON Lines", "jsonl"
    elif "\t" in first.strip():
        if matching(first.split("\t"), None):  # Excel gives its tables with tabs the suffix .txt
            logger.warning(
                f"{name} starts with a header, so it is read as TSV. For prose, set --format text."
            )
            return "tsv"
        seems = "a table", "tsv"
    elif re.fullmatch(r'[\w"]*(?:[,;][\w"]+)+\s*', first) and matching(re.findall(r"\w+", first), None):
        seems = "a table", "csv"
    if seems:
        logger.warning(
            f"{name} looks like {seems[0]}, but is read as plain text. Set --format {seems[1]} or text."
        )
    return "text"


def _is_bare_dump(path: Path | None) -> bool:
    """Whether a name tells the compression and no more, as Reddit's `RC_2019-04.zst` does."""
    return path is not None and path.suffix.lower() in COMPRESSIONS and not suffix_of(path)


def _is_json_object(text: str) -> bool:
    try:
        return text.startswith("{") and bool(json.loads(text))
    except (ValueError, RecursionError):
        return False


def _first_text(pieces: Iterator[Line]) -> tuple[str, Iterator[Line]]:
    """The first line that is not blank, and the lines from that one on."""
    first = next((piece for piece in pieces if piece.text.strip()), None)
    return (first.text.strip(), chain([first], pieces)) if first else ("", pieces)


def _open_table(name: str, lines: Iterator[Line], kind: str, options: ReadOptions) -> Source:
    reader = RowReader(name, lines, options.quoted)
    header = read_header(reader, options.delimiter or ("\t,;|" if kind == "tsv" else ",;\t|"), options.column)
    if header is None:
        return Source(name, kind, [], iter(()))
    try:
        indices = [header.column, *(find_column(header.cells, column) for column in options.more_columns)]
    except UnlolError as error:
        raise UnlolError(f"{name}: {error}") from None
    rows = reader.rows(header.delimiter, len(header.cells), header.padded)
    records = (_table_record(row, header, indices) for row in rows)
    return Source(name, kind, header.cells, records, titled=header.titled)


def _table_record(row: Row, header: Header, indices: list[int]) -> Record:
    width = len(header.cells)
    cells = row.cells + [""] * (width - len(row.cells))
    if not fits(row, width):
        problem = f"it has {len(cells)} cells and the header has {width}. Quote the text, or set --delimiter."
        # The surplus goes into the last column, or it would come to stand under the new ones.
        kept = [*cells[: width - 1], header.delimiter.join(cells[width - 1 :])]
        return Record(row.line, (), kept, row.problem or problem)
    texts = [cells[i].removeprefix(" ") if header.padded and i else cells[i] for i in indices]
    return Record(row.line, texts, cells[:width])


def text_source(name: str, text: str) -> Source:
    """A string as a source of plain text, with one record for each line."""
    return Source(
        name, "text", ["text"], (Record(n, [line], [line]) for n, line in enumerate(text.split("\n"), 1))
    )


def corpus_files(path: Path) -> list[Path]:
    """A file, or a folder's text, table, JSON Lines, Parquet and Excel files in a fixed order."""
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    skipped: list[Path] = []
    for file in sorted(path.rglob("*")):
        if file.is_file() and not _is_side_file(file.relative_to(path)):
            readable = suffix_of(file) in ("", *SUFFIXES) and file.stem.upper() not in ("README", "LICENSE")
            (files if readable else skipped).append(file)
    for file in skipped:
        logger.warning(f"Skipping {file}: not a file of messages ({', '.join(SUFFIXES)}).")
    if not files:
        raise UnlolError(f"{path} holds no {', '.join(SUFFIXES)} files, plain or compressed. Check the path.")
    return files


def _is_side_file(path: Path) -> bool:
    """Hidden files, Excel's locks, and what Spark and Dask put beside their parts, such as `_SUCCESS`."""
    hidden = any(part.startswith((".", "~$")) or part in SIDE_FOLDERS for part in path.parts)
    return hidden or (path.name.startswith("_") and suffix_of(path) not in SUFFIXES)


def read_messages(path: Path, options: ReadOptions | None = None) -> Iterator[str]:
    """Stream the non-empty messages of a file or folder."""
    for file in corpus_files(path):
        for record in open_source(file, options or ReadOptions()).good_records():
            yield from (without_surrogates(text) for text in record.texts if text and text.strip())


def read_authored(path: Path, author_column: str, options: ReadOptions) -> Iterator[tuple[str, str]]:
    """Stream (author, message) pairs from a table, JSON or Parquet."""
    source = open_source(path, options)
    if source.format == "text":
        raise UnlolError(
            f"{path} is read as plain text, which has no authors. Set --format csv, tsv or jsonl."
        )
    for record in source.good_records():
        if record.verbatim or (
            source.format in ("csv", "tsv") and not any(cell.strip() for cell in record.fields)
        ):
            continue
        try:
            author = _author(source, record, author_column)
            if author is None or not str(author).strip():
                raise UnlolError("the author is empty. Fill it in, or remove the row.")
        except UnlolError as error:
            raise UnlolError(source.describe(record._replace(problem=str(error)))) from None
        yield from ((without_surrogates(str(author).strip()), text or "") for text in record.texts)


def _author(source: Source, record: Record, column: str) -> Any:
    if source.format in JSON_FORMATS:
        row = json.loads(record.fields[0]) or {}
    elif record.typed is not None:
        row = dict(zip(source.header, record.typed))
    else:
        return record.fields[find_column(source.header, column, "--author-column")]
    return as_text(find_field(row, column, "--author-column"))
