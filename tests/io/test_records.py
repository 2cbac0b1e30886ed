import bz2
import gzip
import json
import lzma
import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol import UnlolError
from spacy_unlol.io import lines
from spacy_unlol.io.compression import zstd
from spacy_unlol.io.lines import MAX_LINE_LENGTH
from spacy_unlol.io.records import ReadOptions, open_source, read_authored, read_messages

TABLE = 'id,text\n1,"c u, café"\n2,"two\nlines"\n3,\n'
ROWS = [["1", "c u, café"], ["2", "two\nlines"], ["3", ""]]


@pytest.fixture
def read(tmp_path):
    def read(data, name="in.csv", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return list(open_source(tmp_path / name, ReadOptions(**options)).good_records())

    return read


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        *(
            TABLE.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        gzip.compress(TABLE.encode("utf-16")),
        *(TABLE.replace("\n", end).replace(f"two{end}", "two\n") for end in ("\r\n", "\r")),
        *(compress(TABLE.encode()) for compress in (bz2.compress, lzma.compress, zstd.compress)),
        TABLE.encode("utf-32-le"),
        TABLE.replace("id,", '"the\nid",'),
        'id;text\n1;c u, café\n2;"two\nlines"\n3;\n',
        'sep=|\nid|text\n1|c u, café\n2|"two\nlines"\n3\n',
        "Exported messages\n\n" + TABLE,
        "Text,\n" + TABLE,
        TABLE.replace("id,text", "id,TEXT "),
        'id, text\n1, "c u, café"\n2, "two\nlines"\n3,\n',
        TABLE.replace("\n2", "\n\n \n2"),
    ],
)
def test_a_table_as_people_save_it(read, data):
    records = read(data)
    assert [record.fields for record in records] == ROWS
    assert [record.text for record in records] == [row[1] for row in ROWS]


def test_tsv_with_and_without_quoting(read):
    records = read('id\ttext\n1\t"hi" she said\n2\t"a\tb ""c"""\n', "in.tsv")
    assert [record.text for record in records] == ['"hi" she said', 'a\tb "c"']
    records = read('id\ttext\n1\t"left open\n2\tshut"\n3\t"two\nlines"\n', "in.tsv")
    assert [record.text for record in records] == ['"left open', 'shut"', "two\nlines"]


def test_another_code_page_needs_its_name(read):
    data = "text\nпривет u\n".encode("cp1251")
    with pytest.raises(UnlolError, match=r"line 2.*--encoding"):
        read(data)
    assert read(data, encoding="cp1251")[0].text == "привет u"


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("in.csv", "a,b\n1,2\n", "no column is the text among 'a', 'b'.*--column"),
        ("in.csv", "tweet,body\n1,2\n", "several columns.*--column"),
        ("in.csv", "id,text\n1,a\n2,b,c\n", "line 3: it has 3 cells"),
        ("in.csv", 'id,text\n1,"open\n2,b\n', "line 2: its quotation marks"),
        ("in.csv", b"PK\x03\x04", "Save it as CSV"),
        ("in.jsonl", '{"text": "a"}\n{"text": \n', "line 2: it is not valid JSON"),
        ("in.jsonl", '{"id": 1}\n', "line 1: no column"),
        ("in.jsonl", "[1]\n", "not a JSON object"),
        ("in.csv", "id,type,msg\n1,post,hi\n2,comment,luv u\n3,post,ok\n", "line 1: no column.*--column"),
        ("in.csv", "id,msg,tags\n1,hi,a;review\n2,ok,b;c\n", "line 1: no column.*--column"),
        ("in.csv", "msg\nhi\ntext, me\nok, bye\n", "line 3: it has 2 cells"),
        ("in.txt", "déjà vu ".encode() + b"\xe9\n", "UTF-8 with stray bytes"),
        ("in.csv", ",msg\na,hi\nb,comment\nc,ok\n", "line 1: no column.*--column"),
        ("in.csv", "who,type,msg\n\nal,comment,luv u\nbo,post,ok\n", "line 1: no column.*--column"),
        ("in.csv", "2,comment,luv u\n3,post,ok\n", "line 1: it starts with a number.*--column"),
        ("in.json", '[{"text": "a"},\n{"text": }]', "line 2: it is not valid JSON"),
        ("in.json", '[{"text": "a"},\n{"text": "b"}', "never closed"),
        ("in.json", '[{"text": "a"}]\n[{"text": "b"}]', "line 2: text follows"),
        ("in.jsonl", '{"text": {"en": "a"}}', "data.text"),
        ("in.txt.bz2", bz2.compress(b"hello\n" * 99)[:-9], "damaged bzip2"),
        ("in.txt.xz", lzma.compress(b"hello\n" * 99)[:-9], "damaged xz"),
        ("in.txt.zst", zstd.compress(b"hello\n" * 99)[:-3], "damaged Zstandard"),
        ("in.txt.gz", gzip.compress(b"hello\n" * 99)[:-9], "damaged gzip"),
        ("in.txt", "é\n".encode() + b"caf\xe9\n", "line 2: it looks like Windows-1252 after UTF-8"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(read, name, data, message):
    with pytest.raises(UnlolError, match=message):
        read(data, name)


def test_an_oversized_line_or_field_names_the_limit(read):
    with pytest.raises(UnlolError, match=r"line 1: longer than the limit of 1,000,000"):
        read("a" * (MAX_LINE_LENGTH + 1), "in.txt")
    with pytest.raises(UnlolError, match=r"line 2: a field is longer than the limit of 1,000,000"):
        read('text\n"' + ("a" * 1000 + "\n") * 1001 + '"\n')


def test_a_corpus_folder_of_mixed_files(tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress(b"one\n\ntwo\n"))
    (tmp_path / "b.csv").write_text("id,Message\n1,three\n")
    (tmp_path / "c.jsonl").write_text('{"text": "four \\ud83d"}\n')
    (tmp_path / "README.md").write_text("not a message")
    assert list(read_messages(tmp_path)) == ["one", "two", "three", "four \ufffd"]


@pytest.mark.parametrize("encoding", [None, "cp1252"])
@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"SQLite format 3\0", "an SQLite database"),
        (pickle.dumps(["see u"]), "a Python pickle"),
        (gzip.compress(b"a.txt".ljust(257, b"\0") + b"ustar\0"), "a tar archive"),
        (gzip.compress(b"PAR1\x15\x04"), "a Parquet file"),
        (random.Random(0).randbytes(3000), "binary data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_binary_file_is_refused_as_what_it_seems(read, data, kind, encoding):
    with pytest.raises(UnlolError, match=kind):
        read(data, "in.txt", encoding=encoding)


@pytest.mark.parametrize(
    "text", ["BZh9 lol", "PAR1 is a gene", "ORC attack", "\x02bold\x02 \x034red\x0f", "a\0b c d e"]
)
def test_text_is_not_taken_for_binary(read, text):
    assert read(text, "in.txt")[0].text == text


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1251", "Привет, как твои дела? Увидимся завтра вечером возле нашего дома."),
        ("cp932", "こんにちは、今日はいい天気ですね。また明日会いましょう。"),
    ],
)
def test_a_refused_encoding_is_named(read, encoding, text):
    with pytest.raises(UnlolError, match=f"try --encoding {encoding}"):
        read(f"see u\n{text}\n".encode(encoding), "in.txt")


def test_no_row_is_taken_for_the_header_or_dropped(read):
    table = "id,type,msg\n1,post,hi\n2,comment,luv u\n,,\n3,msg,ok\n"
    assert [record.text for record in read(table, column="msg")] == ["hi", "luv u", "", "ok"]
    with pytest.raises(UnlolError, match="no column is 'comment'"):
        read(table, column="comment")
    assert [record.text for record in read('msg\nhi\ncomment\n""\nok\n')] == ["hi", "comment", "", "ok"]


def test_tsv_with_quoted_tabs(read):
    records = read('"the\tid"\t"text"\t"n"\n"1"\t"a\t"\t"b"\n2\t"c\td"\t3\n', "in.tsv")
    assert [record.fields for record in records] == [["1", "a\t", "b"], ["2", "c\td", "3"]]


def test_a_zstandard_file_with_a_long_window(read):
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 28})
    assert read(packer.compress(b'{"body": "hi"}\n') + packer.flush(), "RC.jsonl.zst")[0].text == "hi"


@given(st.lists(st.text('a"\\[]{},\n é', max_size=6), max_size=30), st.sampled_from([None, 2]))
def test_a_json_array_however_it_is_laid_out(tmp_path, monkeypatch, texts, indent):
    monkeypatch.setattr(lines, "MAX_LINE_LENGTH", 23)  # so that lines come in pieces
    rows = [{"n": [1, {}], "text": text} for text in texts]
    (tmp_path / "in.json").write_text(json.dumps(rows, indent=indent))
    records = list(open_source(tmp_path / "in.json", ReadOptions()).good_records())
    assert [(record.text, json.loads(record.fields[0])) for record in records] == list(zip(texts, rows))


def test_a_json_array_of_strings(read):
    assert [record.text for record in read('["a", "b"]', "in.json")] == ["a", "b"]


def test_nested_fields(read, tmp_path):
    rows = '{"data": {"text": "a"}, "by": [{"id": 7}]}\n{"data.text": "b", "by": [{"id": 8}]}\n'
    assert [record.text for record in read(rows + '{"data": null}', "in.jsonl", column="data.text")] == [
        "a",
        "b",
        "",
    ]
    with pytest.raises(UnlolError, match="line 1: no column is 'body' among 'text'"):
        read(rows, "in.jsonl", column="data.body")
    pairs = read_authored(tmp_path / "in.jsonl", "by.0.id", ReadOptions(column="data.text"))
    assert list(pairs) == [("7", "a"), ("8", "b")]


@pytest.mark.parametrize(
    ("table", "column", "texts"),
    [
        (",type,msg\r\r\na,comment,luv u\r\r\nb,post,ok\r\r\n", "msg", ["luv u", "ok"]),
        ("msg,,\nhi,,\nluv u,comment,x\nok,post,y\n", "msg", ["hi", "luv u", "ok"]),
        ("2024-01-01,comment,luv u\n2024-01-02,post,ok\n", "comment", ["post"]),
        ("Export\nof May\nid,text\n1,hi\n", "text", ["hi"]),
        ("Export,2024-01-01\nid,who,text\n1,al,hi\n", "text", ["hi"]),
    ],
)
def test_a_doubtful_header_needs_the_column(read, table, column, texts):
    with pytest.raises(UnlolError, match="--column"):
        read(table)
    assert [record.text for record in read(table, column=column)] == texts


@pytest.mark.parametrize(
    ("table", "texts"),
    [
        ("msg\n\ncomment\n\nluv u\n", ["comment", "luv u"]),
        ("text,\nnice,comment\nok,x\n", ["nice", "ok"]),
        ("text,\nhi,\nnice,text\nok,x\n", ["hi", "nice", "ok"]),
    ],
)
def test_a_header_of_one_name_is_no_title(read, table, texts):
    assert [record.text for record in read(table)] == texts


def test_an_open_quote_before_a_blank_line_swallows_no_tsv_rows(read):
    records = read('id\ttext\n1\t"open\n\n2\tshut"\n3\t"one\n\ncell"\n', "in.tsv")
    assert [record.text for record in records] == ['"open', 'shut"', "one\n\ncell"]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd.compress])
def test_damage_in_a_later_stream_is_not_the_end(read, compress):
    first, second = compress(b"one\n" * 20_000), compress(b"two\n")
    assert [record.text for record in read(first + second, "in.txt")] == ["one"] * 20_000 + ["two"]
    with pytest.raises(UnlolError, match="damaged"):
        read(first + b"?" + second[1:], "in.txt")


def test_xz_streams_with_padding(read):
    assert len(read((lzma.compress(b"one\n") + bytes(4)) * 2, "in.txt")) == 2


def test_json_lines_without_their_suffix(read, caplog):
    line = '{"body": "luv u", "ups": 1}'
    assert read(zstd.compress(line.encode()), "RC_2019-04.zst")[0].text == "luv u"
    assert read(zstd.compress(line.encode()), "RC_2019-04.zst", format="text")[0].text == line
    assert [record.text for record in read(gzip.compress(b"{hugs}\nu\n"), "chat.gz")] == ["{hugs}", "u"]
    assert not caplog.text
    assert read(line, "in.txt")[0].text == line
    assert "--format jsonl" in caplog.text


def test_utf16_under_another_name_is_not_called_binary(read):
    with pytest.raises(UnlolError, match="try --encoding utf-16"):
        read("see u\n".encode("utf-16"), "in.txt", encoding="utf-8")
