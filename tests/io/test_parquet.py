import json
import random
import subprocess
import sys
from datetime import datetime
from decimal import Decimal

import pandas
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io import parquet
from spacy_unlol.io.parquet_writer import SPARK_SCHEMA
from spacy_unlol.io.records import ReadOptions, open_source

TABLE = pa.table(
    {
        "id": pa.array([2**63 + 1, None, 3], pa.uint64()),
        "text": ["see u", None, "ok"],
        "at": pa.array([1, 2, None], pa.timestamp("ns", "UTC")),
        "price": [Decimal("1.10"), None, None],
        "kind": pa.array(["a", "b", "a"]).dictionary_encode(),
        "data": [{"body": "u", "raw": b"\xff"}, None, {"body": None, "raw": None}],
    }
).replace_schema_metadata({"made by": "test"})


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "BATCH_ROWS", 2)
    pq.write_table(TABLE, tmp_path / "export")  # known by its content
    return tmp_path / "export"


def test_the_other_columns_keep_their_types(unlol, path, tmp_path):
    assert unlol("normalize", path, "--override", "u=you", "--edits", "-o", tmp_path / "out")[0] == 0
    table = pq.read_table(tmp_path / "out")
    assert table.select(TABLE.column_names).equals(pq.read_table(path), check_metadata=True)
    assert table["normalized"].to_pylist() == ["see you", None, "ok"]
    assert table["norm_edits"][0][0]["original"].as_py() == "u"


def test_to_and_from_other_formats(unlol, path, tmp_path):
    row = json.loads(
        unlol("normalize", path, "--override", "u=you", "--column", "data.body")[1].splitlines()[0]
    )
    assert (row["id"], row["price"], row["normalized"]) == (2**63 + 1, "1.10", "you")
    assert unlol("normalize", path, "-o", tmp_path / "out.csv", "--override", "u=you")[0] == 0
    assert (
        unlol("normalize", tmp_path / "out.csv", "--new-column", "again", "-o", tmp_path / "out.parquet")[0]
        == 0
    )
    table = pq.read_table(tmp_path / "out.parquet")
    assert table["id"].to_pylist() == [str(2**63 + 1), "", "3"]
    assert table["normalized"].to_pylist() == ["see you", "", "ok"]


def test_a_file_without_rows(unlol, tmp_path):
    pq.write_table(TABLE.slice(0, 0), tmp_path / "in")
    assert unlol("normalize", tmp_path / "in", "-o", tmp_path / "out")[0] == 0
    assert pq.read_table(tmp_path / "out").column_names == [*TABLE.column_names, "normalized"]


def test_mistakes_get_a_message_and_no_output(unlol, path, tmp_path, monkeypatch):
    def message(*flags):
        status, _, messages = unlol("normalize", path, "-o", tmp_path / "out.parquet", *flags)
        assert (status, list(tmp_path.iterdir())) == (1, [path])
        return messages

    assert "no column is 'body'" in message("--column", "body")
    assert "row 1: 'data' does not hold text" in message("--column", "data")
    path.write_bytes(path.read_bytes()[:-20])
    assert "as Parquet" in message()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert '".[parquet]"' in message()


def test_dates_and_times_beyond_pythons_own(tmp_path):
    def first_row(**columns):
        pq.write_table(pa.table({"text": ["hi"], **columns}), tmp_path / "in.parquet")
        source = open_source(tmp_path / "in.parquet", ReadOptions())
        return dict(zip(source.header, next(source.records).typed))

    row = first_row(time=pa.array([1], pa.time64("ns")), day=pa.array([2_932_897], pa.date32()))
    assert (row["time"], row["day"]) == ("00:00:00.000000001", "10000-01-01")
    with pytest.raises(UnlolError, match=r"'days'.*Write .parquet"):
        first_row(days=pa.array([[2_932_897]], pa.list_(pa.date32())))


@pytest.mark.parametrize(
    ("unit", "times"),
    [
        ("us", ["9999-12-31 00:00:00.000000", "0001-01-02 03:04:05.000006"]),
        ("ns", ["2024-01-01 00:00:00.000000001"] * 2),
    ],
)
def test_a_file_from_spark(unlol, tmp_path, unit, times):
    at = pa.array(times).cast(pa.timestamp(unit))
    table = pa.table({"text": ["see u"] * 2, "at": at, "inner": pa.StructArray.from_arrays([at], ["at"])})
    with pq.ParquetWriter(
        tmp_path / "in", table.schema, use_deprecated_int96_timestamps=True, store_schema=False
    ) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({SPARK_SCHEMA: '{"type": "struct", "fields": [{"name": "text"}]}'})
    assert unlol("normalize", tmp_path / "in", "--edits", "-o", tmp_path / "out")[0] == 0
    with pq.ParquetFile(tmp_path / "out", coerce_int96_timestamp_unit=unit) as file:
        assert file.read(table.column_names).equals(table)
        assert file.schema.column(1).physical_type == "INT96"
        fields = json.loads(file.metadata.metadata[SPARK_SCHEMA])["fields"]
    assert [field["name"] for field in fields] == ["text", "normalized", "norm_edits"]
    pq.write_table(table.drop(["inner"]), tmp_path / "in", use_deprecated_int96_timestamps=True)
    assert [json.loads(line)["at"] for line in unlol("normalize", tmp_path / "in")[1].splitlines()] == times


def test_a_file_from_pandas(unlol, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "BATCH_ROWS", 2)
    frame = pandas.DataFrame([["see u"], ["thx"], ["ok"]], pandas.RangeIndex(101, 107, 2, name="id"))
    frame.to_parquet(path := tmp_path / "in.parquet.gz", compression="gzip")
    output = unlol("normalize", path, "--to", "csv")[1]
    assert output == "id,0,normalized\n101,see u,see you\n103,thx,thanks\n105,ok,ok\n"
    assert unlol("normalize", path, "-o", tmp_path / "out.parquet.gz")[0] == 0
    found = pandas.read_parquet(tmp_path / "out.parquet.gz")["normalized"]
    assert (found.index.name, found.to_dict()) == ("id", {101: "see you", 103: "thanks", 105: "ok"})


def test_a_map_is_a_nested_field(tmp_path):
    maps = pa.array([[], [("a", "b"), ("text", "see u")], None], pa.map_(pa.string(), pa.string()))
    pq.write_table(pa.table({"data": maps}), tmp_path / "in")
    records = open_source(tmp_path / "in", ReadOptions(column="data.text")).good_records()
    assert [record.texts for record in records] == [[None], ["see u"], [None]]


def test_what_has_been_read_is_freed(tmp_path):
    blobs = [random.Random(n).randbytes(10_000) for n in range(4000)]
    pq.write_table(pa.table({"text": ["a"] * 4000, "blob": blobs}), tmp_path / "in", row_group_size=100)
    before = pa.total_allocated_bytes()
    peak = max(pa.total_allocated_bytes() for _ in open_source(tmp_path / "in", ReadOptions()).records)
    assert peak - before < 15_000_000  # of 40 MB


def test_old_and_new_timestamps_in_one_file(unlol, tmp_path):
    path, far = tmp_path / "in.parquet", datetime(9999, 1, 1)
    table = pa.table({"text": ["ok"], "old": [far], "new": pa.array([1500], pa.time64("us"))})
    pq.write_table(table, path, use_deprecated_int96_timestamps=True, store_schema=False)
    # Arrow cannot write both kinds. In the footer, a time and a timestamp differ in one byte.
    start, name, rest = path.read_bytes().partition(b"\x18\x03new")
    path.write_bytes(start + name + rest.replace(b"\x7c", b"\x8c", 1))
    assert unlol("normalize", path, "-o", tmp_path / "out.parquet")[0] == 0
    (row,) = pq.read_table(tmp_path / "out.parquet").to_pylist()
    assert (row["old"], row["new"]) == (far, datetime(1970, 1, 1, microsecond=1500))
    assert pq.ParquetFile(tmp_path / "out.parquet").schema.column(2).physical_type == "INT64"


@pytest.fixture
def periods(tmp_path):
    months = pandas.PeriodIndex(["2024-05", None], freq="M")
    frame = pandas.DataFrame(
        {"text": ["a", "b"], "month": months, "share": pandas.array([0.1, None], "Float32")}
    )
    frame.index = pandas.period_range("2024Q1", periods=2, freq="Q", name="quarter")
    frame.to_parquet(tmp_path / "periods.parquet")
    return tmp_path / "periods.parquet"


def test_periods_and_short_floats_reach_csv_as_pandas_shows_them(unlol, periods):
    rows = ["text,month,share,quarter,normalized", "a,2024-05,0.1,2024Q1,a", "b,,,2024Q2,b"]
    assert unlol("normalize", periods, "--to", "csv")[1].splitlines() == rows


@pytest.mark.parametrize(
    ("frequency", "expected"), [("M", "1974-07"), ("A-DEC", "2024"), ("H", "1970-01-03 06:00")]
)
def test_periods_in_a_process_that_pandas_has_not_told_of_them(tmp_path, frequency, expected):
    metadata = {
        "ARROW:extension:name": "pandas.period",
        "ARROW:extension:metadata": json.dumps({"freq": frequency}),
    }
    schema = pa.schema([("text", pa.string()), pa.field("when", pa.int64(), metadata=metadata)])
    pq.write_table(pa.table([["a"], [54]], schema=schema), tmp_path / "in.parquet")
    code = (
        "import sys, pathlib; from spacy_unlol.io.parquet import open_parquet;"
        "print(next(open_parquet(pathlib.Path(sys.argv[1]), [None]).records).typed[1])"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "in.parquet"], capture_output=True, text=True
    )
    assert done.stdout.strip() == expected, done.stderr


def test_periods_without_pandas_name_the_remedy(periods, monkeypatch):
    record = next(open_source(periods, ReadOptions()).records)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(UnlolError, match=r"'month'.*pip install pandas"):
        list(record.typed)
