import csv
import io

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from spacy_unlol import UnlolError
from spacy_unlol.io.compression import COMPRESSIONS
from spacy_unlol.io.records import ReadOptions, open_source, read_messages
from spacy_unlol.io.source import NewColumn
from spacy_unlol.io.writers import TableWriter, open_output, record_writer

CELLS = st.text('a ,"\r\n', max_size=5)


def copied(path, format):
    source, stream = open_source(path, ReadOptions()), io.StringIO(newline="")
    with record_writer(stream, source, format, [NewColumn("new")], escape=False) as write:
        for record in source.good_records():
            write(record, ["x"])
    return stream.getvalue()


@given(st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=5), st.sampled_from(["csv", "tsv"]))
@example([[" a", "a\ra", ', "a"'], ["", "", ""]], "csv")
def test_cells_come_out_as_they_went_in(tmp_path, rows, format):
    rows = [["the\r\nid ", "text", " note"], *rows]
    with (tmp_path / "in.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    output = io.StringIO(copied(tmp_path / "in.csv", format), newline="")
    assert [row[:-1] for row in csv.reader(output, delimiter="," if format == "csv" else "\t")] == rows


@pytest.mark.parametrize(
    ("format", "table", "expected"),
    [
        ("csv", "id, text\n1,  a\n", "id, text,new\n1,  a,x\n"),
        ("csv", 'id,n,text\n 1, 2, "a, b"\n', 'id,n,text,new\n 1, 2,"a, b",x\n'),
        ("tsv", 'id\ttext\n1\ta 5" nail\n', 'id\ttext\tnew\n1\ta 5" nail\tx\n'),
    ],
)
def test_typed_tables_keep_their_spaces_and_quotes(tmp_path, format, table, expected):
    (tmp_path / f"in.{format}").write_text(table)
    assert copied(tmp_path / f"in.{format}", format) == expected


@pytest.mark.parametrize("suffix", COMPRESSIONS)
def test_the_suffix_sets_the_compression(tmp_path, suffix):
    with open_output(path := tmp_path / f"out.csv{suffix}") as stream:
        stream.write("id,text\n" + "1,hello\n" * 99)
    assert path.stat().st_size < 200
    assert list(read_messages(tmp_path)) == ["hello"] * 99


def test_a_formula_behind_a_tab_or_line_break_is_escaped():
    stream = io.StringIO(newline="")
    TableWriter(stream).write(["\t=1+1", "\r\n @a", "\tplain", "\t-1"])
    assert stream.getvalue() == "'\t=1+1,\"'\r\n @a\",\tplain,\t-1\n"


def test_zstandard_output_has_a_checksum(tmp_path):
    with open_output(path := tmp_path / "out.txt.zst") as stream:
        stream.write("hello\n")
    path.write_bytes(path.read_bytes().replace(b"hello", b"jello"))
    with pytest.raises(UnlolError, match="damaged"):
        list(read_messages(path))
