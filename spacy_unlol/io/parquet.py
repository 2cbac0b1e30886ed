"""Reading Parquet. The columns that are only copied never leave Arrow, so they keep their types."""

import importlib
import json
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError, import_extra
from .columns import inner_field, split_path
from .fields import Found, allowing_absences, with_texts
from .source import Record, Source

BATCH_ROWS, BATCH_BYTES = 20_000, 2**25
PERIOD_TYPE = "pandas.period"
_OLD_FREQUENCIES = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}

logger = logging.getLogger("spacy_unlol")


class ParquetLayout(NamedTuple):
    """A file's Arrow schema, and what that does not tell."""

    schema: Any
    int96: bool  # whether its timestamps have the old type that Spark, Hive and Impala write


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
    def __init__(self, arrow: Any, index: range | None) -> None:
        self.arrow, self._index = arrow, index

    @cached_property
    def columns(self) -> list[Sequence[Any]]:
        """Python values, for other formats."""
        stored = map(_values, self.arrow.schema, self.arrow.columns)
        return [*stored] if self._index is None else [self._index, *stored]


def _values(field: Any, column: Any) -> list[Any]:
    """Dates and times become text, as Python's own have no nanoseconds and end in the year 9999."""
    types = import_extra("pyarrow", "parquet").types
    as_text = any(check(column.type) for check in (types.is_timestamp, types.is_date, types.is_time))
    try:
        if frequency := _period_frequency(field):
            return _periods(getattr(column, "storage", column).to_pylist(), frequency)
        if types.is_float32(column.type):  # by its digits, or 0.1 would become 0.10000000149011612
            column = column.cast("string").cast("float64")
        return (column.cast("string") if as_text else column).to_pylist()
    except (OverflowError, ValueError) as error:
        raise UnlolError(
            f"The Parquet column {field.name!r} cannot be written as text ({error}). Write .parquet to keep it."
        ) from None


def _period_frequency(field: Any) -> str | None:
    """pandas stores a Period as a count since 1970. Arrow knows that type only once pandas has told it."""
    if getattr(field.type, "extension_name", None) == PERIOD_TYPE:
        return field.type.freq
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == PERIOD_TYPE.encode():
        return json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    return None


def _periods(ordinals: list[int | None], frequency: str) -> list[str | None]:
    try:
        pandas = importlib.import_module("pandas")
    except ImportError:
        raise ValueError("its periods need `pip install pandas`") from None
    # pandas 2.2 renamed these frequencies, and pandas 3 refuses the old names.
    renamed = re.sub(r"[A-Z]+", lambda name: _OLD_FREQUENCIES.get(name[0], name[0]), frequency, count=1)
    texts = {n: str(pandas.Period(ordinal=n, freq=renamed)) for n in set(ordinals) if n is not None}
    return [None if n is None else texts[n] for n in ordinals]


class ArrowRow(Sequence[Any]):
    """A row of a batch. Its values are made only if they are asked for."""

    def __init__(self, batch: _Batch, number: int) -> None:
        self.batch, self.number = batch, number

    def __getitem__(self, column: Any) -> Any:
        return self.batch.columns[column][self.number]

    def __len__(self) -> int:
        return len(self.batch.columns)


def open_parquet(path: Path | None, columns: Sequence[str | None]) -> Source:
    """Start reading a Parquet file, a batch of rows at a time."""
    if path is None:
        raise UnlolError("Parquet cannot be read from standard input. Give the file's name.")
    with _reading(path):
        with _opened(path) as file:
            int96 = [column.path for column in file.schema if column.physical_type == "INT96"]
            mixed = any(column.logical_type.type == "TIMESTAMP" for column in file.schema)
        unit = _int96_unit(path, int96, "us" if mixed else "ns") if int96 else "ns"
        with _opened(path, unit) as file:
            schema, rows = file.schema_arrow, file.metadata.num_rows
        starts = [split_path(schema.names, column) for column in columns]
    index_name, index = _range_index(schema, rows)
    layout = ParquetLayout(schema, bool(int96) and not mixed)  # Arrow writes all timestamps so, or none
    targets = [(i, rest, column or schema.names[i]) for (i, rest), column in zip(starts, columns)]
    records = allowing_absences(str(path), _found(path, unit, index, targets), columns)
    return Source(str(path), "parquet", [*index_name, *schema.names], records, layout)


def _opened(path: Path, unit: str = "ns") -> Any:
    # With `pre_buffer`, all that has been read stays in memory.
    return import_extra("pyarrow.parquet", "parquet").ParquetFile(
        path, pre_buffer=False, buffer_size=2**20, coerce_int96_timestamp_unit=unit
    )


def _int96_unit(path: Path, columns: list[str], usual: str) -> str:
    """INT96 has nanoseconds in any year. Arrow has them from 1677 to 2262 only, and wraps around beyond that."""
    too_far = too_fine = False
    with _opened(path, "ns") as fine, _opened(path, "us") as coarse:
        for batches in zip(*(file.iter_batches(BATCH_ROWS, columns=columns) for file in (fine, coarse))):
            for nano, micro in zip(*(_leaves(batch.columns) for batch in batches)):
                near = nano // 1000 == micro
                too_far, too_fine = too_far or not near.all(), too_fine or (nano[near] % 1000).any()
    if too_far and too_fine:
        logger.warning(f"{path} has times before 1677 or after 2262, so its times are cut to microseconds.")
    return "us" if too_far else "ns" if too_fine else usual


def _leaves(arrays: Sequence[Any]) -> Iterator[Any]:
    """The timestamps at any depth, as NumPy arrays of whole numbers."""
    types = import_extra("pyarrow", "parquet").types
    for array in arrays:
        if types.is_timestamp(array.type):
            yield array.drop_null().cast("int64").to_numpy()
        elif types.is_nested(array.type):
            yield from _leaves(array.flatten() if types.is_struct(array.type) else [array.values])


def _range_index(schema: Any, rows: int) -> tuple[list[str], range | None]:
    """The name and values of a named index of pandas that is stored as its bounds alone."""
    with suppress(KeyError, TypeError, ValueError):
        (index,) = json.loads(schema.metadata[b"pandas"])["index_columns"]
        values = range(index["start"], index["stop"], index["step"])
        if index["name"] is not None and str(index["name"]) not in schema.names and len(values) == rows:
            return [str(index["name"])], values
    return [], None


def _batches(file: Any) -> Iterator[Any]:
    for number in range(file.num_row_groups):
        group = file.metadata.row_group(number)
        fitting = BATCH_BYTES * group.num_rows // max(group.total_byte_size, 1)
        yield from file.iter_batches(min(max(fitting, 1), BATCH_ROWS), [number])


def _found(
    path: Path, unit: str, index: range | None, targets: list[tuple[int, str, str]]
) -> Iterator[Found]:
    done = 0
    with _reading(path), _opened(path, unit) as file:
        for arrow in _batches(file):
            batch = _Batch(arrow, None if index is None else index[done:])
            values = {column: arrow.column(column).to_pylist() for column, _, _ in targets}
            for i in range(arrow.num_rows):
                row = Record(done + i + 1, (), [], None, ArrowRow(batch, i))
                record, absences = with_texts(row, partial(_value, values, i), targets)
                record.fields.extend(filter(None, record.texts))
                yield record, absences
            done += arrow.num_rows


def _value(values: dict[int, list[Any]], row: int, target: tuple[int, str, str]) -> Any:
    column, rest, name = target
    return inner_field(values[column][row], rest, name)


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
