"""Normalizing on Dask. Each worker loads the pipeline once, and again after it has been saved anew."""

import glob
import logging
from collections.abc import Collection, Iterable, Mapping
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import UnlolError, import_extra
from ..io.columns import find_field
from ..io.records import ReadOptions
from ..normalizer.settings import Settings
from .files import WriteOptions, normalize_file
from .spec import NormalizerSpec
from .streaming import BATCH_RECORDS
from .workers import Workers, local_workers

CONNECT_SECONDS = 15


def normalize_dask(
    collection: Any,
    column: str | None = None,
    *,
    new_column: str = "normalized",
    pipeline: str | Path | None = None,
    **settings: Any,
) -> Any:
    """Lazily normalize a Bag or Series of strings, or add `new_column` to a DataFrame or a Bag of dicts.

    Missing values stay missing.
    `pipeline` must be a path or package name that every worker can load. `settings` are the component's.
    """
    Settings.of(settings)  # fail here, not on a worker
    settings = deepcopy(settings)  # the caller may change a list before the work is done
    spec = NormalizerSpec(None if pipeline is None else str(pipeline), settings).current()
    if isinstance(collection, import_extra("dask.bag", "dask").Bag):
        return collection.map_partitions(
            partial(_normalize_items, spec=spec, column=column, new_column=new_column)
        )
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
    # Inside each partition: `assign` would match rows by their index, which Dask's optimizer may renumber.
    add = partial(_add_column, spec=spec, column=column, new_column=new_column)
    return collection.map_partitions(add, meta=add(collection._meta))


def _add_column(frame: Any, spec: NormalizerSpec, column: str | None, new_column: str) -> Any:
    return frame.assign(**{new_column: _normalize_series(frame[column], spec).array})


def _normalize_items(
    partition: Iterable[Any], spec: NormalizerSpec, column: str | None, new_column: str
) -> list[Any]:
    items = list(partition)
    values = [_text_of(item, column, new_column) if isinstance(item, Mapping) else item for item in items]
    return [
        {**item, new_column: value} if isinstance(item, Mapping) else value
        for item, value in zip(items, _normalize_values(values, spec))
    ]


def _text_of(item: Mapping[Any, Any], column: str | None, new_column: str) -> Any:
    if column is None or new_column in item:
        raise UnlolError(
            f"For a Bag of dicts, `column` must name the text, and `new_column` must be free. "
            f"Got {column!r} and {new_column!r}; the keys are {list(item)}."
        )
    return find_field(item, column, "`column`")


def _normalize_values(partition: Iterable[Any], spec: NormalizerSpec) -> list[Any]:
    values, spec = list(partition), spec.current()
    for value in values:
        if isinstance(value, Collection) and not isinstance(value, str):
            raise UnlolError(
                f"normalize_dask found a {type(value).__name__} in place of text. Map it to a string first."
            )
    batches = (values[start : start + BATCH_RECORDS] for start in range(0, len(values), BATCH_RECORDS))
    return [value for batch in batches for value in spec.normalized(batch)]


def _normalize_series(series: Any, spec: NormalizerSpec) -> Any:
    return type(series)(_normalize_values(series, spec), index=series.index, name=series.name, dtype="string")


def normalize_files(
    outputs: Mapping[Path, Path],
    scheduler: str,
    spec: NormalizerSpec,
    reading: ReadOptions,
    writing: WriteOptions,
) -> None:
    """Share the files out on a cluster, whose workers must see the same paths. A lost task runs again elsewhere.

    A file is one task, unless it is more than one worker's share: that is read here and sent out in batches.
    """
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UnlolError(
            f"Cannot reach a Dask scheduler at {scheduler} ({error}). Check the address."
        ) from None
    with client:
        threads = max(sum(client.nthreads().values()), 2)  # a cluster may still be starting
        large = _larger_than_a_share(outputs, threads)
        tasks = [
            client.submit(
                partial(_normalize_remotely, path.resolve(), output.resolve(), spec, reading, writing),
                pure=False,
            )
            for path, output in outputs.items()
            if path not in large
        ]
        workers = Workers(
            lambda texts: client.submit(partial(spec.edits, texts), pure=False, priority=1).result,
            2 * threads,
        )
        try:
            try:
                for path in large:
                    normalize_file(path, outputs[path], workers, reading, writing)
            except UnlolError:
                _finish(tasks, outputs.values())  # one bad file does not cost the others
                raise
            _finish(tasks, outputs.values())
            notices = [notice for task in tasks for notice in task.result()]
        except distributed.KilledWorker as error:
            raise UnlolError(f"Workers keep dying on one file ({error}). Give them more memory.") from None
    for notice in dict.fromkeys(notices):
        logging.getLogger("spacy_unlol").warning(notice)


def _larger_than_a_share(paths: Collection[Path], threads: int) -> list[Path]:
    sizes = {path: path.stat().st_size for path in paths if path.is_file()}
    total = sum(sizes.values())
    return [path for path, size in sizes.items() if size * threads > total]


def _finish(tasks: Iterable[Any], outputs: Iterable[Path]) -> None:
    """Wait for every task, and remove what killed workers left behind."""
    for task in tasks:
        task.exception()  # `distributed.wait` would need a default client
    for output in outputs:
        for scratch in output.parent.glob(f".{glob.escape(output.name)}.*.partial"):
            scratch.unlink(missing_ok=True)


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
        with local_workers(spec.current()) as workers:
            normalize_file(path, output, workers, reading, writing)
    finally:
        logger.removeHandler(notices)
    return notices.messages
