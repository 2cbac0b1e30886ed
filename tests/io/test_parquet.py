import json
import sys
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io import parquet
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
        return dict(next(open_source(tmp_path / "in.parquet", ReadOptions()).records).typed)

    row = first_row(time=pa.array([1], pa.time64("ns")), day=pa.array([2_932_897], pa.date32()))
    assert (row["time"], row["day"]) == ("00:00:00.000000001", "10000-01-01")
    with pytest.raises(UnlolError, match=r"'days'.*Write .parquet"):
        first_row(days=pa.array([[2_932_897]], pa.list_(pa.date32())))
