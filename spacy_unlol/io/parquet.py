"""Reading and writing Parquet. The columns that are only copied never leave Arrow, so they keep their types."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import UnlolError, import_extra
from .columns import inner_field, split_path
from .lines import without_surrogates
from .source import Record, Source

BATCH_ROWS = 20_000


def is_parquet(path: Path | None) -> bool:
    """Whether a file begins as Parquet does. A pipe is never looked at, since that would use it up."""
    try:
        if path is None or not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(5) == b"PAR1\x15"
    except OSError:
        return False  # reading it as text reports the cause


class _Batch:
    def __init__(self, arrow: Any) -> None:
        self.arrow = arrow

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """Python values, for other formats."""
        return {
            name: _values(name, column) for name, column in zip(self.arrow.schema.names, self.arrow.columns)
        }


def _values(name: str, column: Any) -> list[Any]:
    """Dates and times become text, as Python's own have no nanoseconds and end in the year 9999."""
    types = import_extra("pyarrow", "parquet").types
    as_text = any(check(column.type) for check in (types.is_timestamp, types.is_date, types.is_time))
    try:
        return (column.cast("string") if as_text else column).to_pylist()
    except (OverflowError, ValueError) as error:
        raise UnlolError(
            f"The Parquet column {name!r} cannot be written as text ({error}). Write .parquet to keep it."
        ) from None


class _Row(Mapping[str, Any]):
    def __init__(self, batch: _Batch, index: int) -> None:
        self.batch, self.index = batch, index

    def __getitem__(self, name: str) -> Any:
        return self.batch.columns[name][self.index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.batch.columns)

    def __len__(self) -> int:
        return len(self.batch.columns)


def open_parquet(path: Path | None, column: str | None) -> Source:
    """Start reading a Parquet file, a batch of rows at a time."""
    if path is None:
        raise UnlolError("Parquet cannot be read from standard input. Give the file's name.")
    with _reading(path):
        schema = import_extra("pyarrow.parquet", "parquet").read_schema(path)
        index, rest = split_path(schema.names, column)
    return Source(str(path), "parquet", schema.names, _records(path, index, rest, column), schema)


def _records(path: Path, index: int, rest: str, column: str | None) -> Iterator[Record]:
    number = 0
    with _reading(path), import_extra("pyarrow.parquet", "parquet").ParquetFile(path) as file:
        for arrow in file.iter_batches(BATCH_ROWS):
            batch, name = _Batch(arrow), column or arrow.schema.names[index]
            for i, value in enumerate(arrow.column(index).to_pylist()):
                number += 1
                try:
                    value, problem = inner_field(value, rest, name), None
                except UnlolError as error:
                    value, problem = None, str(error)
                text = "" if value is None else str(value)
                yield Record(number, text, [] if value is None else [text], problem, _Row(batch, i))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    arrow = import_extra("pyarrow", "parquet")
    try:
        yield
    except UnlolError as error:
        raise type(error)(f"{path}: {error}") from None
    except (OSError, UnicodeError, arrow.ArrowException) as error:
        raise UnlolError(
            f"Cannot read {path} as Parquet ({error}). Check the path, or copy it again."
        ) from None


class ParquetWriter:
    """Writes a source's rows with new columns: the normalized text, and the edits if there are two `names`."""

    def __init__(self, stream: Any, source: Source, names: Sequence[str]) -> None:
        self._arrow = arrow = import_extra("pyarrow", "parquet")
        self._source = source
        text, whole = arrow.string(), arrow.int64()
        edit = {"start": whole, "end": whole, "original": text, "normalized": text}
        edits = arrow.list_(arrow.struct({**edit, "confidence": arrow.float64(), "type": text}))
        self._added = [arrow.field(name, kind) for name, kind in zip(names, (text, edits))]
        copied = source.schema or arrow.schema([(name.strip(), text) for name in source.header])
        self._schema = arrow.schema([*copied, *self._added], copied.metadata)
        self._writer = import_extra("pyarrow.parquet", "parquet").ParquetWriter(stream, self._schema)
        self._rows: list[tuple[Record, Sequence[Any]]] = []

    def write(self, record: Record, values: Sequence[Any]) -> None:
        """Add one record. A bad or missing text gets nulls."""
        row = record.typed
        if record.problem and row is None:
            raise UnlolError(
                f"{self._source.describe(record)} Parquet has no place for such a row: write CSV to keep it."
            )
        self._rows.append((record, values if record.fields else [None] * len(values)))
        if len(self._rows) == (row.batch.arrow.num_rows if isinstance(row, _Row) else BATCH_ROWS):
            self._flush()

    def __enter__(self) -> "ParquetWriter":
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        with self._writer:
            if self._rows and not failure:
                self._flush()

    def _flush(self) -> None:
        records, values = zip(*self._rows)
        self._rows = []
        if isinstance(row := records[0].typed, _Row):
            copied = row.batch.arrow.columns
        else:
            copied = [
                [*map(without_surrogates, cells)] for cells in zip(*(record.fields for record in records))
            ]
        added = [self._arrow.array(column, field.type) for column, field in zip(zip(*values), self._added)]
        self._writer.write_table(self._arrow.table([*copied, *added], schema=self._schema))
