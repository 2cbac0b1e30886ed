"""Writing Parquet that the program which made the input can read back."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..errors import UnlolError, import_extra
from . import parquet
from .columns import column_names
from .lines import without_surrogates
from .parquet import ArrowRow, ParquetLayout
from .source import NewColumn, Record, Source
from .values import as_cell

CODECS = {".gz": "gzip", ".zst": "zstd"}  # Parquet is compressed inside, whatever its name ends in
SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"
AVRO_SCHEMAS = (b"parquet.avro.schema", b"avro.schema")
EDIT_FIELDS = {
    "start": "long",
    "end": "long",
    "original": "string",
    "normalized": "string",
    "confidence": "double",
    "type": "string",
}


class ParquetWriter:
    """Writes a source's rows with new columns."""

    def __init__(self, stream: Any, source: Source, added: Sequence[NewColumn], suffix: str = "") -> None:
        self._arrow = arrow = import_extra("pyarrow", "parquet")
        self._source, self._added = source, added
        kinds = {"string": arrow.string(), "long": arrow.int64(), "double": arrow.float64()}
        edits = arrow.list_(arrow.struct({name: kinds[kind] for name, kind in EDIT_FIELDS.items()}))
        self._fields = [arrow.field(new.name, edits if new.edits else arrow.string()) for new in added]
        if isinstance(source.layout, ParquetLayout):
            copied, int96 = source.layout.schema, source.layout.int96
        else:
            copied, int96 = (
                arrow.schema([(name, arrow.string()) for name in column_names(source.header)]),
                False,
            )
        self._schema = arrow.schema([*copied, *self._fields], _footer(dict(copied.metadata or {}), added))
        self._writer = import_extra("pyarrow.parquet", "parquet").ParquetWriter(
            stream,
            self._schema,
            compression=CODECS.get(suffix, "snappy"),
            use_deprecated_int96_timestamps=int96,
        )
        self._rows: list[tuple[Record, Sequence[Any]]] = []

    def write(self, record: Record, values: Sequence[Any]) -> None:
        """Add one record. A bad or missing text gets nulls."""
        row = record.typed
        if record.problem and row is None:
            raise UnlolError(
                f"{self._source.describe(record)} Parquet has no place for such a row: write CSV to keep it."
            )
        self._rows.append((record, values))
        if len(self._rows) == (row.batch.arrow.num_rows if isinstance(row, ArrowRow) else parquet.BATCH_ROWS):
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
        if isinstance(row := records[0].typed, ArrowRow):
            copied = row.batch.arrow.columns
        else:
            rows = (record.fields if record.typed is None else record.typed for record in records)
            copied = [
                [None if cell is None else without_surrogates(as_cell(cell)) for cell in cells]
                for cells in zip(*rows)
            ]
        added = [self._arrow.array(column, field.type) for column, field in zip(zip(*values), self._fields)]
        self._writer.write_table(self._arrow.table([*copied, *added], schema=self._schema))


def _footer(metadata: dict[bytes, bytes], added: Sequence[NewColumn]) -> dict[bytes, bytes]:
    """Other programs keep a schema of their own there, and trust it more than the file's."""
    with suppress(KeyError, TypeError, ValueError):
        spark = json.loads(metadata.pop(SPARK_SCHEMA))
        edit = {"type": "struct", "fields": [_spark_field(*field) for field in EDIT_FIELDS.items()]}
        edits = {"type": "array", "elementType": edit, "containsNull": True}
        spark["fields"] += [_spark_field(new.name, edits if new.edits else "string") for new in added]
        metadata[SPARK_SCHEMA] = json.dumps(spark).encode()
    with suppress(KeyError, TypeError, ValueError):
        pandas = json.loads(metadata[b"pandas"])
        # pandas would turn every name back into a number, date or tuple, and fail at ours.
        if [level["pandas_type"] for level in pandas["column_indexes"]] not in ([], ["unicode"], ["object"]):
            metadata[b"pandas"] = json.dumps({**pandas, "column_indexes": []}).encode()
    return {key: value for key, value in metadata.items() if key not in AVRO_SCHEMAS}


def _spark_field(name: str, kind: Any) -> dict[str, Any]:
    return {"name": name, "type": kind, "nullable": True, "metadata": {}}
