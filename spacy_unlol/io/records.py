"""Lines to records: plain text, CSV, TSV and JSON Lines, each with one column of text."""

import csv
import json
import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, tee
from pathlib import Path
from typing import NamedTuple

from ..errors import UnlolError
from .lines import MAX_LINE_LENGTH, Line, read_lines, source_name, without_surrogates

FORMATS = ("text", "csv", "tsv", "jsonl")
SUFFIXES = {
    ".txt": "text",
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}
TEXT_COLUMNS = ("text", "message", "tweet", "full_text", "body", "comment", "review", "content")
HEADER_SEARCH_LINES = 30

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class ReadOptions:
    """What a user can say about a file. None means: work it out."""

    format: str | None = None
    column: str | None = None
    encoding: str | None = None
    delimiter: str | None = None


class Record(NamedTuple):
    """One row of a file, with the line that it starts on. `problem` says why a bad row is bad."""

    line: int
    text: str
    fields: list[str]  # a table's cells; otherwise the line as written
    problem: str | None = None


@dataclass
class Source:
    """An open file of messages: its name, format and header, and a stream of its records."""

    name: str
    format: str
    header: list[str]
    records: Iterator[Record]

    def describe(self, record: Record) -> str:
        """A bad record's file, line and problem, for a message."""
        return f"{self.name}, line {record.line}: {record.problem}"

    def good_records(self, hint: str = "") -> Iterator[Record]:
        """Stream the records. A bad one raises UnlolError, with `hint` after its description."""
        for record in self.records:
            if record.problem:
                raise UnlolError(f"{self.describe(record)} {hint}".strip())
            yield record


def suffix_of(path: Path | None) -> str:
    """The lower-case suffix that tells a file's format, looking through `.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix if path else ""


def open_source(path: Path | None, options: ReadOptions) -> Source:
    """Start reading a file, or standard input for None. What `options` leaves open is worked out."""
    name = source_name(path)
    lines = read_lines(path, options.encoding)
    kind = options.format or {**SUFFIXES, ".json": "jsonl"}.get(suffix_of(path), "text")
    if kind == "text" and not options.format and (options.column or options.delimiter):
        head = list(islice(lines, HEADER_SEARCH_LINES))
        kind = "jsonl" if "".join(line.text for line in head).lstrip().startswith("{") else "csv"
        lines = chain(head, lines)
    if kind == "text":
        texts = ((line, line.text.removesuffix("\n")) for line in lines)
        return Source(name, kind, ["text"], (Record(ln.number, t, [t], ln.problem) for ln, t in texts))
    if kind == "jsonl":
        return Source(name, kind, [], (_json_record(ln, options.column) for ln in lines if ln.text.strip()))
    return _open_table(name, lines, kind, options)


def text_source(name: str, text: str) -> Source:
    """A string as a source of plain text, with one record for each line."""
    return Source(
        name, "text", ["text"], (Record(n, line, [line]) for n, line in enumerate(text.split("\n"), 1))
    )


def corpus_files(path: Path) -> list[Path]:
    """A file, or a folder's text, table and JSON Lines files in a fixed order."""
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
        raise UnlolError(f"{path} holds no {', '.join(SUFFIXES)} files, plain or gzipped. Check the path.")
    return files


def read_messages(path: Path, options: ReadOptions | None = None) -> Iterator[str]:
    """Stream the non-empty messages of a file or folder."""
    for file in corpus_files(path):
        for record in open_source(file, options or ReadOptions()).good_records():
            if record.text.strip():
                yield without_surrogates(record.text)


def read_authored(path: Path, author_column: str, options: ReadOptions) -> Iterator[tuple[str, str]]:
    """Stream (author, message) pairs from a table or JSON Lines."""
    source = open_source(path, options)
    if source.format == "text":
        raise UnlolError(
            f"{path} is read as plain text, which has no authors. Set --format csv, tsv or jsonl."
        )
    for record in source.good_records():
        row = json.loads(record.fields[0]) if source.format == "jsonl" else None
        names, cells = (list(row), list(row.values())) if row else (source.header, record.fields)
        try:
            author = cells[find_column(names, author_column, "--author-column")]
            if author is None or not str(author).strip():
                raise UnlolError("the author is empty. Fill it in, or remove the row.")
        except UnlolError as error:
            raise UnlolError(f"{path}, line {record.line}: {error}") from None
        yield without_surrogates(str(author).strip()), record.text


def find_column(names: Sequence[str], wanted: str | None, flag: str = "--column") -> int:
    """The index of `wanted`, or of the one usual name for text. An exact match beats one in another case."""
    exact = [i for i, name in enumerate(names) if name == (wanted or "text")]
    found = exact or _matching(names, wanted or "text") or _matching(names, wanted)
    if len(found) == 1:
        return found[0]
    if not wanted and len(names) == 1:
        return 0
    problem = "several columns could be" if found else "no column is"
    listing = ", ".join(repr(name[:40]) for name in names[:20])
    subject = repr(wanted) if wanted else "the text"
    raise UnlolError(f"{problem} {subject} among {listing}. Give one unique name with {flag}.")


def _matching(names: Sequence[str], wanted: str | None) -> list[int]:
    accepted = [wanted.strip().casefold()] if wanted else TEXT_COLUMNS
    return [i for i, name in enumerate(names) if name.strip().casefold() in accepted]


def _json_record(line: Line, column: str | None) -> Record:
    raw = line.text.strip()
    try:
        if line.problem:
            raise UnlolError(line.problem)
        try:
            row = json.loads(raw)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "too deep or too large")
            raise UnlolError(f"it is not valid JSON ({reason}). Write one object a line.") from None
        if not isinstance(row, dict):
            raise UnlolError('it is not a JSON object. Write one object a line: {"text": "..."}.')
        names = list(row)
        name = names[find_column(names, column or ("text" if not _matching(names, None) else None))]
        if isinstance(row[name], dict | list):
            raise UnlolError(f"{name!r} does not hold text. Name another field with --column.")
    except UnlolError as error:
        return Record(line.number, "", [raw], str(error))
    return Record(line.number, "" if row[name] is None else str(row[name]), [raw])


def _open_table(name: str, lines: Iterator[Line], kind: str, options: ReadOptions) -> Source:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))
    head = list(islice(lines, HEADER_SEARCH_LINES))
    delimiters = options.delimiter or ("\t,;|" if kind == "tsv" else ",;\t|")
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0].text, re.I)):
        delimiters, head = options.delimiter or declared[1], head[1:]
    head = [line for i, line in enumerate(head) if any(ln.text.strip() for ln in head[: i + 1])]
    if not head:
        return Source(name, kind, [], iter(()))
    start, delimiter = _find_header(head, delimiters, options.column)
    kind = "tsv" if delimiter == "\t" and not options.format and kind != "csv" else kind
    rows = _rows(name, chain(head[start:], lines), delimiter)
    first = next(rows, Record(head[start].number, "", [], "the table has no header row. Add one."))
    try:
        if first.problem:
            raise UnlolError(first.problem)
        column = find_column(first.fields, options.column)
    except UnlolError as error:
        raise UnlolError(f"{name}, line {first.line}: {error}") from None
    if any(line.text.strip(f'{delimiter}" \n') for line in head[:start]):
        logger.warning(f"{name}: the header is on line {first.line}; the title above it is left out.")
    elif not _matching(first.fields, options.column):
        logger.warning(f"{name}: line {first.line} is taken as the header. If there is none: --format text.")
    header = [cell.strip() for cell in first.fields]
    if len(header) > 1 and all(cell.startswith(" ") for cell in first.fields[1:]):  # typed as `id, text`
        rows = (row._replace(fields=[cell.removeprefix(" ") for cell in row.fields]) for row in rows)
    return Source(name, kind, header, (_table_record(row, len(header), column) for row in rows))


def _find_header(head: list[Line], delimiters: str, column: str | None) -> tuple[int, str]:
    """The first line that names the column, and the delimiter under which it does."""
    widest = []
    for line in head:
        splits = [(_cells(line.text, delimiter), delimiter) for delimiter in delimiters]
        widest.append(max(splits, key=lambda split: (bool(_matching(split[0], column)), len(split[0]))))
    naming = [i for i, (cells, _) in enumerate(widest) if _matching(cells, column)]
    # A title can be the column's name alone, so a line with more cells wins.
    start = next((i for i in naming if sum(map(bool, widest[i][0])) > 1), naming[0] if naming else 0)
    return start, widest[start][1]


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _rows(name: str, lines: Iterable[Line], delimiter: str) -> Iterator[Record]:
    remaining, peeking = tee(lines) if delimiter == "\t" else (iter(lines), iter(()))
    ahead, tabs = next(peeking, None), None
    for first in remaining:
        while ahead and ahead.number <= first.number:
            ahead = next(peeking, None)
        tabs = first.text.count("\t") if tabs is None else tabs
        used = [first]
        problem = None
        try:
            if '"' not in first.text or (delimiter == "\t" and not _quoted_as_tsv(first, ahead, tabs)):
                cells = first.text.removesuffix("\n").split(delimiter)
            else:
                padded = f'{delimiter} "' in first.text and delimiter != "\t"
                texts = _texts(used, remaining)
                cells = next(csv.reader(texts, delimiter=delimiter, strict=True, skipinitialspace=padded))
        except csv.Error as error:
            if "field limit" in str(error):
                raise UnlolError(
                    f"{name}, line {first.number}: a field is longer than the limit of "
                    f"{MAX_LINE_LENGTH:,} characters. Split it, or close its quotation mark."
                ) from None
            cells = ["".join(line.text for line in used).removesuffix("\n")]
            problem = f'its quotation marks do not pair up ({error}). Inside quotes, write " as "".'
        if problem or any(cell.strip() for cell in cells):
            yield Record(first.number, "", cells, next((ln.problem for ln in used if ln.problem), problem))


def _texts(used: list[Line], remaining: Iterator[Line]) -> Iterator[str]:
    """Feed the CSV parser as many lines as one row takes, noting them in `used`."""
    yield used[0].text
    for line in remaining:
        used.append(line)
        yield line.text


def _quoted_as_tsv(line: Line, following: Line | None, tabs: int) -> bool:
    """Many TSV files do not quote at all: `"hi" she said` is then a cell as it stands, and so is `"hi`."""
    if re.search(r'(?:^|\t)"(?:[^"]|"")*"[^"\t\n]', line.text):
        return False
    left_open = re.search(r'(?:^|\t)"(?:[^"]|"")*$', line.text)
    whole_rows = line.text.count("\t") == tabs and (
        following is None or following.text.count("\t") == tabs > 0
    )
    return not (left_open and whole_rows)


def _table_record(row: Record, width: int, column: int) -> Record:
    cells = row.fields + [""] * (width - len(row.fields))
    if row.problem:
        return row._replace(fields=cells)
    if any(cell.strip() for cell in cells[width:]):
        problem = f"it has {len(cells)} cells and the header has {width}. Quote the text, or set --delimiter."
        return row._replace(problem=problem)
    return Record(row.line, cells[column], cells[:width])
