"""Normalizing on Dask. Each worker loads the pipeline once."""

import glob
import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..errors import UnlolError, import_extra
from ..io.records import ReadOptions
from ..normalizer.results import normalized_text
from ..normalizer.settings import Settings
from .files import BATCH_RECORDS, NormalizerSpec, WriteOptions, normalize_file

CONNECT_SECONDS = 15


def normalize_dask(
    collection: Any,
    column: str | None = None,
    *,
    new_column: str = "normalized",
    pipeline: str | Path | None = None,
    **settings: Any,
) -> Any:
    """Lazily normalize a Bag or Series of strings, or add `new_column` to a DataFrame. Missing values stay missing.

    `pipeline` must be a path or package name that every worker can load. `settings` are the component's.
    """
    Settings(**settings)  # fail here, not on a worker
    spec = NormalizerSpec(None if pipeline is None else str(pipeline), settings)
    if isinstance(collection, import_extra("dask.bag", "dask").Bag):
        return collection.map_partitions(_normalize_values, spec)
    frames = import_extra("dask.dataframe", "dask")
    if isinstance(collection, frames.Series):
        return collection.map_partitions(_normalize_series, spec, meta=(collection.name, "string"))
    if not isinstance(collection, frames.DataFrame):
        raise UnlolError(
            f"normalize_dask takes a Dask DataFrame, Series or Bag. Got {type(collection).__name__}."
        )
    if column not in collection.columns or new_column in collection.columns:
        raise UnlolError(
            f"`column` must be among the DataFrame's columns, and `new_column` must not. "
            f"Got {column!r} and {new_column!r}; the columns are {list(collection.columns)}."
        )
    return collection.assign(
        **{new_column: normalize_dask(collection[column], pipeline=pipeline, **settings)}
    )


def _normalize_values(partition: Iterable[Any], spec: NormalizerSpec) -> list[Any]:
    values = list(partition)
    positions = [i for i, value in enumerate(values) if isinstance(value, str)]
    for start in range(0, len(positions), BATCH_RECORDS):
        batch = positions[start : start + BATCH_RECORDS]
        for i, edits in zip(batch, spec.edits([values[i] for i in batch])):
            values[i] = normalized_text(values[i], edits)
    return values


def _normalize_series(series: Any, spec: NormalizerSpec) -> Any:
    return type(series)(_normalize_values(series, spec), index=series.index, name=series.name, dtype="string")


def normalize_files(
    outputs: Mapping[Path, Path],
    scheduler: str,
    spec: NormalizerSpec,
    reading: ReadOptions,
    writing: WriteOptions,
) -> None:
    """One task for each input file. Workers must see the same paths. A lost task runs again elsewhere."""
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UnlolError(
            f"Cannot reach a Dask scheduler at {scheduler} ({error}). Check the address."
        ) from None
    with client:
        tasks = [
            client.submit(
                _normalize_remotely, path.resolve(), output.resolve(), spec, reading, writing, pure=False
            )
            for path, output in outputs.items()
        ]
        distributed.wait(tasks)
        for output in outputs.values():  # what a killed worker left behind
            for scratch in output.parent.glob(f".{glob.escape(output.name)}.*.partial"):
                scratch.unlink(missing_ok=True)
        try:
            notices = [notice for task in tasks for notice in task.result()]
        except distributed.KilledWorker as error:
            raise UnlolError(f"Workers keep dying on one file ({error}). Give them more memory.") from None
    for notice in dict.fromkeys(notices):
        logging.getLogger("spacy_unlol").warning(notice)


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


def _normalize_remotely(
    path: Path, output: Path, spec: NormalizerSpec, reading: ReadOptions, writing: WriteOptions
) -> list[str]:
    """Returns the notices, such as bad rows, which would otherwise stay in a worker's log."""
    logger, notices = logging.getLogger("spacy_unlol"), _Notices()
    logger.addHandler(notices)
    try:
        normalize_file(path, output, spec, reading, writing)
    finally:
        logger.removeHandler(notices)
    return notices.messages
