"""Normalizing whole files as a stream: in order, in bounded memory, on one or more processes."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.compression import suffix_of
from ..io.lines import without_surrogates
from ..io.output import open_output
from ..io.records import SUFFIXES, ReadOptions, open_source
from ..io.source import JSON_FORMATS, NewColumn, Record, Source
from ..io.writers import record_writer
from ..normalizer.results import normalized_text
from ..pipeline import display
from .outputs import check_input_is_safe
from .spec import Edits
from .streaming import BATCH_RECORDS, with_edits
from .workers import Workers

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class WriteOptions:
    """How to write normalized records. A `format` of None follows the output's suffix, or else the input."""

    format: str | None = None
    new_column: str = "normalized"  # the field that takes the normalized text
    edits: bool = False  # whether to add a `norm_edits` field
    escape: bool = True  # whether to guard cells that look like formulas
    keep_bad_rows: bool = False  # whether to copy a bad row instead of stopping


def normalize_file(
    path: Path | None,
    output: Path | None,
    workers: Workers,
    reading: ReadOptions,
    options: WriteOptions,
    **running: Any,
) -> None:
    """As `normalize_source`, for a file or for standard input. An output that would harm it is refused."""
    source = open_source(path, reading)
    # Excel names its tables .txt, so there that suffix is no request to drop the other columns.
    unasked = not (reading.format or reading.column or reading.delimiter or options.format)
    if unasked and source.format == "tsv" and suffix_of(path) == suffix_of(output) == ".txt":
        options = replace(options, format="tsv")
    same_format = _output_format(source, output, options) == source.format
    check_input_is_safe(
        path, output, keeps_everything=same_format and source.format != "xlsx" and not source.titled
    )
    normalize_source(source, output, workers, options, reading.columns, **running)


def normalize_source(
    source: Source,
    output: Path | None,
    workers: Workers,
    options: WriteOptions,
    columns: Sequence[str | None] = (None,),
    *,
    batch_records: int = BATCH_RECORDS,
    watch: Callable[[Iterable], Iterable] = iter,
) -> None:
    """Write each record with its normalized text to `output`, or to standard output if that is None.

    `columns` are those that the source was opened with. `watch` wraps the stream of results, as a progress bar does.
    """
    format = _output_format(source, output, options)
    added = _new_columns([None] if source.format == "text" else columns, options)
    if source.enclosed and format in JSON_FORMATS and format != source.format:
        logger.warning(f"{source.name}: only the messages are written, without the JSON around them.")
    incoming = (
        _reported(source)
        if options.keep_bad_rows
        else source.good_records("--keep-bad-rows copies such rows unchanged.")
    )
    with open_output(output, compress=format != "parquet") as stream:
        results = watch(with_edits(incoming, workers, batch_records))
        if format == "html":
            stream.write(display.PAGE_START)
            for record, edits in results:
                stream.write(_as_html(source, record, edits))
            stream.write(display.PAGE_END)
            return
        suffix = output.suffix.lower() if output else ""
        with record_writer(stream, source, format, added, options.escape, suffix) as write:
            for record, edits in results:
                write(record, [_value(new, record, edits, format) for new in added])
                if batch_records == 1:
                    stream.flush()


def _new_columns(columns: Sequence[str | None], options: WriteOptions) -> list[NewColumn]:
    """With several columns, each new name starts with its column's."""
    added = []
    for i, column in enumerate(columns):
        prefix = f"{column}_" if len(columns) > 1 else ""
        added.append(NewColumn(prefix + options.new_column, i))
        if options.edits:
            added.append(NewColumn(prefix + "norm_edits", i, edits=True))
    if len({new.name for new in added}) < len(added):
        raise UnlolError("Two new columns would have one name. Choose another with --new-column.")
    return added


def _value(new: NewColumn, record: Record, edits: list[Edits], format: str) -> Any:
    if not record.texts:
        return record.fields[0] if record.verbatim and not record.problem and not new.edits else None
    if (text := record.texts[new.text]) is None:
        return None
    if new.edits:
        return [edit.as_dict() for edit in edits[new.text]]
    return normalized_text(text if format in JSON_FORMATS else without_surrogates(text), edits[new.text])


def _as_html(source: Source, record: Record, edits: list[Edits]) -> str:
    if record.verbatim and source.enclosed:
        return ""
    texts = zip(record.texts, edits) if record.texts else [(" ".join(record.fields), [])]
    return "".join(display.render_text(without_surrogates(text or ""), own) for text, own in texts)


def _output_format(source: Source, output: Path | None, options: WriteOptions) -> str:
    json = source.format if source.format in JSON_FORMATS else "jsonl"
    format = options.format or {**SUFFIXES, ".json": json, ".html": "html", ".htm": "html"}.get(
        suffix_of(output)
    )
    if format == "text" and options.edits:
        raise UnlolError("Plain text has no place for --edits. Write .jsonl, .csv, .tsv or .html.")
    if format:
        return format
    if options.edits and source.format == "text":
        return "jsonl"
    printed = {"parquet": "jsonl", "xlsx": "csv"} if output is None else {}
    return printed.get(source.format, source.format)


def _reported(source: Source) -> Iterator[Record]:
    for record in source.records:
        if record.problem:
            logger.warning(f"{source.describe(record)} The row is copied without normalizing.")
        yield record
