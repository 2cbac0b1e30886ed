"""Normalizing whole files as a stream: in order, in bounded memory, on one or more processes."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import UnlolError
from ..io.compression import suffix_of
from ..io.lines import without_surrogates
from ..io.records import SUFFIXES
from ..io.source import JSON_FORMATS, Record, Source
from ..io.writers import open_output, record_writer
from ..normalizer.results import normalized_text
from ..pipeline import display
from .spec import Edits
from .workers import Workers

BATCH_RECORDS, BATCH_CHARACTERS = 1000, 200_000

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class WriteOptions:
    """How to write normalized records. A `format` of None follows the output's suffix, or else the input."""

    format: str | None = None
    new_column: str = "normalized"  # the field that takes the normalized text
    edits: bool = False  # whether to add a `norm_edits` field
    escape: bool = True  # whether to guard cells that look like formulas
    keep_bad_rows: bool = False  # whether to copy a bad row instead of stopping


def outputs_in_folder(files: Sequence[Path], folder: Path | None, format: str | None) -> dict[Path, Path]:
    """Each input file's output in `folder`. Raises UnlolError if one would overwrite an input or another output."""
    if not files or not folder or folder.is_file():
        raise UnlolError(
            "With several files or --scheduler, name the input files and give --output a folder."
        )
    suffix = {None: "", "text": ".txt"}.get(format, f".{format}")
    outputs = {path: folder / (path.name + suffix) for path in files}
    if len(set(outputs.values())) < len(outputs):
        raise UnlolError("Two input files have the same name, so their outputs would too. Rename one.")
    if {output.resolve() for output in outputs.values()} & {path.resolve() for path in files}:
        raise UnlolError("The output would overwrite the input files. Give --output another folder.")
    return outputs


def normalize_source(
    source: Source,
    output: Path | None,
    workers: Workers,
    options: WriteOptions,
    *,
    batch_records: int = BATCH_RECORDS,
    watch: Callable[[Iterable], Iterable] = iter,
) -> None:
    """Write each record with its normalized text to `output`, or to standard output if that is None.

    `watch` wraps the stream of results, as a progress bar does.
    """
    format = _output_format(source, output, options)
    names = [options.new_column, *(["norm_edits"] if options.edits else [])]
    incoming = (
        _reported(source)
        if options.keep_bad_rows
        else source.good_records("--keep-bad-rows copies such rows unchanged.")
    )
    with open_output(output) as stream:
        results = watch(_in_order(_batches(incoming, batch_records), workers))
        if format == "html":
            stream.write(display.PAGE_START)
            for record, edits in results:
                text = " ".join(record.fields) if record.problem else record.text
                stream.write(display.render_text(without_surrogates(text), edits))
            stream.write(display.PAGE_END)
            return
        with record_writer(stream, source, format, names, options.escape) as write:
            for record, edits in results:
                text = record.text if format in JSON_FORMATS else without_surrogates(record.text)
                values = [normalized_text(text, edits), [edit.as_dict() for edit in edits if options.edits]]
                write(record, values[: len(names)])
                if batch_records == 1:
                    stream.flush()


def _output_format(source: Source, output: Path | None, options: WriteOptions) -> str:
    json = "json" if source.format == "json" else "jsonl"
    format = options.format or {**SUFFIXES, ".json": json, ".html": "html", ".htm": "html"}.get(
        suffix_of(output)
    )
    if format == "text" and options.edits:
        raise UnlolError("Plain text has no place for --edits. Write .jsonl, .csv, .tsv or .html.")
    needs_json = (options.edits and source.format == "text") or (
        source.format == "parquet" and output is None
    )
    return format or ("jsonl" if needs_json else source.format)


def _reported(source: Source) -> Iterator[Record]:
    for record in source.records:
        if record.problem:
            logger.warning(f"{source.describe(record)} The row is copied without normalizing.")
        yield record._replace(text="") if record.problem else record


def _batches(incoming: Iterable[Record], limit: int) -> Iterator[list[Record]]:
    batch: list[Record] = []
    size = 0
    for record in incoming:
        batch.append(record)
        size += sum(map(len, record.fields))
        if len(batch) >= limit or size >= BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _in_order(batches: Iterable[list[Record]], workers: Workers) -> Iterator[tuple[Record, Edits]]:
    pending: deque[tuple[list[Record], Callable[[], list[Edits]]]] = deque()
    for batch in batches:
        pending.append((batch, workers.submit([record.text for record in batch])))
        if len(pending) > workers.ahead:
            done, result = pending.popleft()
            yield from zip(done, result())
    for done, result in pending:
        yield from zip(done, result())
