"""Normalizing whole files as a stream: in order, in bounded memory, on one or more processes."""

import json
import logging
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any

from ..errors import UnlolError
from ..io.lines import without_surrogates
from ..io.records import SUFFIXES, ReadOptions, Record, Source, open_source, suffix_of
from ..io.writers import RecordWriter, open_output
from ..normalizer.normalizer import Normalizer
from ..normalizer.results import WordResult, normalized_text
from ..pipeline import display
from ..pipeline.loading import load_normalizer

BATCH_RECORDS, BATCH_CHARACTERS = 1000, 200_000

Edits = list[WordResult]

logger = logging.getLogger("spacy_unlol")
_loading = Lock()


@dataclass(frozen=True)
class NormalizerSpec:
    """How to get a normalizer. It is small enough to send to workers, which each load it once."""

    pipeline: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)

    def load(self) -> Normalizer:
        """The normalizer with its method loaded, built once in each process."""
        with _loading:
            return _load(self.pipeline, json.dumps(self.settings))

    def edits(self, texts: Sequence[str]) -> list[Edits]:
        """For each text, the words that change."""
        results = self.load().normalize_texts([without_surrogates(text) for text in texts])
        return [[WordResult.of(*result) for result in own if result.decision.type] for own in results]


@lru_cache(2)
def _load(pipeline: str | None, settings: str) -> Normalizer:
    normalizer = load_normalizer(pipeline, json.loads(settings))
    normalizer.method  # noqa: B018  Fail now if the method is missing, and load it before any fork.
    return normalizer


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


def normalize_file(
    path: Path, output: Path, spec: NormalizerSpec, reading: ReadOptions, writing: WriteOptions
) -> None:
    """Normalize the file at `path` into `output`, in this process."""
    normalize_source(open_source(path, reading), output, spec, writing)


def normalize_source(
    source: Source,
    output: Path | None,
    spec: NormalizerSpec,
    options: WriteOptions,
    *,
    jobs: int = 1,
    batch_records: int = BATCH_RECORDS,
    watch: Callable[[Iterable], Iterable] = iter,
) -> None:
    """Write each record with its normalized text to `output`, or to standard output if that is None.

    `jobs` is the number of processes. `watch` wraps the stream of results, as a progress bar does.
    """
    format = _output_format(source, output, options)
    names = [options.new_column, *(["norm_edits"] if options.edits else [])]
    incoming = (
        _reported(source)
        if options.keep_bad_rows
        else source.good_records("--keep-bad-rows copies such rows unchanged.")
    )
    spec.load()
    with open_output(output) as stream:
        results = watch(_in_order(_batches(incoming, batch_records), spec, jobs))
        if format == "html":
            stream.write(display.PAGE_START)
            for record, edits in results:
                text = " ".join(record.fields) if record.problem else record.text
                stream.write(display.render_text(without_surrogates(text), edits))
            stream.write(display.PAGE_END)
            return
        writer = RecordWriter(stream, source, format, names, options.escape)
        for record, edits in results:
            text = record.text if format == "jsonl" else without_surrogates(record.text)
            values = [
                normalized_text(text, edits),
                [edit.as_dict() for edit in edits if options.edits],
            ]
            writer.write(record, values[: len(names)])
            if batch_records == 1:
                stream.flush()


def _output_format(source: Source, output: Path | None, options: WriteOptions) -> str:
    format = options.format or {**SUFFIXES, ".json": "jsonl", ".html": "html", ".htm": "html"}.get(
        suffix_of(output)
    )
    if format == "text" and options.edits:
        raise UnlolError("Plain text has no place for --edits. Write .jsonl, .csv, .tsv or .html.")
    return format or ("jsonl" if options.edits and source.format == "text" else source.format)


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


def _in_order(
    batches: Iterable[list[Record]], spec: NormalizerSpec, jobs: int
) -> Iterator[tuple[Record, Edits]]:
    if jobs == 1:
        for batch in batches:
            yield from zip(batch, spec.edits([record.text for record in batch]))
        return
    pending: deque[tuple[list[Record], Future]] = deque()
    # Ctrl-C is the parent's to handle.
    with ProcessPoolExecutor(
        jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    ) as pool:
        try:
            for batch in batches:
                pending.append((batch, pool.submit(spec.edits, [record.text for record in batch])))
                if len(pending) > 2 * jobs:
                    done, future = pending.popleft()
                    yield from zip(done, future.result())
            for done, future in pending:
                yield from zip(done, future.result())
        except BrokenProcessPool:
            raise UnlolError("A worker process died, perhaps for lack of memory. Try fewer --jobs.") from None
